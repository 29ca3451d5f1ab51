#include "compiler/transducers/transducers.h"

#include <llvm/Support/MathExtras.h>

#include <algorithm>
#include <map>
#include <set>

#include "compiler/context_free/derivations.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler::terms {
namespace {

constexpr std::size_t most_outputs = 1'000'000;

class OutputGrammarBuilder {
 public:
  OutputGrammarBuilder(const Transducer& transducer, const Terms& trees)
      : transducer_(transducer), trees_(trees) {
    for (const TransducerRule& rule : transducer.rules)
      rules_[{rule.state, rule.symbol}].push_back(&rule);
    grammar_.terms.symbols = transducer.terms.symbols;
    // Bottom-up, the outputs of the children are there before a rule copies or drops them.
    grammar_.evaluation = transducer.is_bottom_up ? Evaluation::inside_out : transducer.evaluation;
  }

  TreeGrammar run(TermId input) {
    grammar_.add({"Start"});
    for (const HeadId root : transducer_.roots) add_side(start_nonterminal, call(root, input, {}));
    for (std::size_t i = 0; i < pending_.size(); ++i) {
      const auto [state, tree] = pending_[i];
      const SymbolId symbol = transducer_.terms.symbols.find(trees_.symbols[trees_[tree].symbol()]);
      for (const TransducerRule* rule : rules_[{state, symbol}]) {
        const TermId side = right_side(*rule, trees_[tree].arguments);
        add_side(heads_[{state, tree}], side);
      }
    }
    return std::move(grammar_);
  }

 private:
  void add_side(HeadId head, TermId side) { grammar_.right_sides[head].push_back(side); }

  TermId call(HeadId state, TermId tree, std::vector<TermId> arguments) {
    const auto [entry, is_new] = heads_.try_emplace({state, tree});
    if (is_new) {
      entry->second = grammar_.add(transducer_.states[state]);
      pending_.emplace_back(state, tree);
    }
    return grammar_.terms.nonterminal(entry->second, std::move(arguments));
  }

  TermId instantiate(TermId side, const std::vector<TermId>& children) {
    return transducer_.terms.rewrite(side, [&](const Term& term, std::vector<TermId> arguments) {
      if (term.kind == TermKind::state)
        return call(term.head(), children[term.input], std::move(arguments));
      return grammar_.terms.intern({term.kind, term.index, std::move(arguments)});
    });
  }

  TermId right_side(const TransducerRule& rule, const std::vector<TermId>& children) {
    if (rule.below.empty()) return instantiate(rule.right_side, children);
    const auto [entry, is_new] = rule_heads_.try_emplace(&rule);
    if (is_new) {
      entry->second = grammar_.add({"Rule", static_cast<std::uint32_t>(children.size())});
      add_side(entry->second, instantiate(rule.right_side, children));
    }
    std::vector<TermId> outputs;
    for (const HeadId state : rule.below)
      outputs.push_back(call(state, children[outputs.size()], {}));
    return grammar_.terms.nonterminal(entry->second, std::move(outputs));
  }

  const Transducer& transducer_;
  const Terms& trees_;
  std::map<std::pair<HeadId, SymbolId>, std::vector<const TransducerRule*>> rules_;
  TreeGrammar grammar_;
  std::map<std::pair<HeadId, TermId>, HeadId> heads_;
  std::map<const TransducerRule*, HeadId> rule_heads_;
  std::vector<std::pair<HeadId, TermId>> pending_;
};

// All the outputs are the values of the grammar in the algebra of terms.
llvm::Error add_outputs(const Transducer& transducer, Terms& trees, TermId input, Wanted wanted,
                        std::uint64_t budget, std::vector<TermId>& outputs) {
  const TreeGrammar grammar = grammar_of_outputs(transducer, trees, input);
  HEDGE_TRY(const TermId first, find_tree(grammar, trivial_algebra(), trees, budget));
  if (first == none<TermId>) return llvm::Error::success();
  outputs.push_back(first);
  if (wanted == Wanted::one) return llvm::Error::success();
  const std::size_t most_terms = trees.size() + 4 * most_outputs;
  const auto is_too_much = [&] {
    return trees.size() > most_terms || outputs.size() > most_outputs;
  };
  const auto apply = [&](const Symbol& symbol, std::span<const std::uint32_t> operands) {
    if (is_too_much()) return index_of(first);
    std::vector<TermId> children;
    for (const std::uint32_t value : operands) children.push_back(TermId{value});
    return index_of(trees.tree(trees.symbols.intern(symbol), std::move(children)));
  };
  const auto collect = [&](std::uint32_t value) {
    if (!is_too_much()) outputs.push_back(TermId{value});
    return false;
  };
  HEDGE_CHECK(find_tree(grammar, {apply, collect}, trees, budget).takeError());
  if (!is_too_much()) return llvm::Error::success();
  return limit_error({}, format("the limit is {0} outputs, with {1} different subtrees",
                                most_outputs, 4 * most_outputs));
}

// How often each input subtree and then each parameter stands in a right side.
void count_uses(const Terms& terms, TermId id, std::size_t inputs, std::vector<std::size_t>& uses) {
  const Term& term = terms[id];
  if (term.kind == TermKind::state) ++uses[term.input];
  if (term.kind == TermKind::parameter) ++uses[inputs + term.index];
  for (const TermId argument : term.arguments) count_uses(terms, argument, inputs, uses);
}

}  // namespace

TreeGrammar grammar_of_outputs(const Transducer& transducer, const Terms& trees, TermId input) {
  return OutputGrammarBuilder(transducer, trees).run(input);
}

llvm::Expected<std::vector<TermId>> run_transducers(std::span<const Transducer> transducers,
                                                    Terms& trees, TermId input, Wanted wanted,
                                                    std::uint64_t budget) {
  std::vector<TermId> current{input};
  for (const Transducer& transducer : transducers) {
    std::vector<TermId> next;
    for (const TermId tree : current)
      HEDGE_CHECK(add_outputs(transducer, trees, tree, wanted, budget, next));
    sort_unique(next);
    current = std::move(next);
    // Another choice by an earlier transducer might have suited this one.
    if (current.empty() && wanted == Wanted::one && &transducer != transducers.data()) {
      HEDGE_TRY(current, run_transducers(transducers, trees, input, Wanted::all, budget));
      current.resize(std::min<std::size_t>(current.size(), 1));
      break;
    }
  }
  return current;
}

TransducerProperties properties_of(const Transducer& transducer) {
  const bool is_bottom_up = transducer.is_bottom_up;
  const bool is_macro =
      std::ranges::any_of(transducer.states, [](const Head& state) { return state.rank != 0; });
  TransducerProperties result{is_bottom_up ? "bottom-up" : is_macro ? "macro" : "top-down"};
  result.deterministic =
      is_bottom_up || std::set(transducer.roots.begin(), transducer.roots.end()).size() == 1;
  // By symbol and the states on the left side.
  std::map<SymbolId, std::map<std::vector<HeadId>, std::set<std::pair<HeadId, TermId>>>> rules;
  for (const TransducerRule& rule : transducer.rules) {
    auto& right_sides = rules[rule.symbol][is_bottom_up ? rule.below : std::vector{rule.state}];
    right_sides.emplace(rule.state, rule.right_side);
    result.deterministic &= right_sides.size() == 1;
    const std::size_t rank = transducer.terms.symbols[rule.symbol].rank;
    std::vector<std::size_t> uses(rank + transducer.states[rule.state].rank);
    count_uses(transducer.terms, rule.right_side, is_bottom_up ? 0 : rank, uses);
    for (const std::size_t count : uses) {
      result.linear &= count <= 1;
      result.non_deleting &= count >= 1;
    }
  }
  for (const auto& [symbol, left_sides] : rules) {
    std::uint64_t possible = 1;
    for (std::uint32_t i = is_bottom_up ? transducer.terms.symbols[symbol].rank : 1; i > 0; --i) {
      possible = llvm::SaturatingMultiply<std::uint64_t>(possible, transducer.states.size());
    }
    result.total &= left_sides.size() == possible;
  }
  return result;
}

}  // namespace hedge::compiler::terms
