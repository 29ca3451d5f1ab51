#include "compiler/context_free/pushdown.h"

#include <algorithm>
#include <map>
#include <set>

namespace hedge::compiler::terms {
namespace {

constexpr std::size_t most_conversion_steps = 20'000'000;

// A nonterminal is a state with the top of the store. The paper gives it a parameter for each state
// and each subtree of the store; here it has only those in which a run can come to that subtree.
class GrammarOfAutomaton {
 public:
  explicit GrammarOfAutomaton(const PushdownAutomaton& automaton)
      : automaton_(automaton), terms_(automaton.terms) {
    for (const PushdownRule& rule : automaton.rules) {
      rules_[{rule.state, rule.top}].push_back(rule.right_side);
    }
  }

  llvm::Expected<TreeGrammar> run() {
    nonterminals_.add({{terms_.state(automaton_.start, 0, {automaton_.first_store})}});
    grammar_.add({"Start"});
    work_.insert(start_nonterminal);
    // A right side is written again whenever a nonterminal in it gains a parameter.
    while (!work_.empty()) {
      current_ = work_.extract(std::prev(work_.end())).value();
      translated_.clear();
      const std::size_t rank = nonterminals_[current_].parameters.size();
      std::vector<TermId> sides;
      for (const TermId side : std::vector(nonterminals_[current_].sides))
        sides.push_back(translate(side));
      grammar_.right_sides[current_] = std::move(sides);
      const Nonterminal& done = nonterminals_[current_];
      grammar_.nonterminals[current_].rank = static_cast<std::uint32_t>(done.parameters.size());
      if (done.parameters.size() != rank) work_.insert(done.callers.begin(), done.callers.end());
      if (steps_ > most_conversion_steps) {
        return limit_error({}, format("the automaton's grammar takes more than {0} steps to build",
                                      most_conversion_steps));
      }
    }
    return std::move(grammar_);
  }

 private:
  using Parameter = std::pair<HeadId, std::uint32_t>;  // a state, and a subtree of the store

  struct Nonterminal {
    std::vector<TermId> sides;  // of the automaton
    std::vector<Parameter> parameters = {};
    std::set<HeadId> callers = {};
  };

  HeadId nonterminal_for(HeadId state, HeadId top) {
    const auto [entry, is_new] = heads_.try_emplace({state, top});
    if (!is_new) return entry->second;
    const Head& symbol = automaton_.store_symbols[top];
    std::vector<TermId> sides = rules_[{state, top}];
    const TermId whole = terms_.nonterminal(top, terms_.parameters(symbol.rank));
    for (const TermId side : rules_[{state, none<HeadId>}]) {
      sides.push_back(terms_.substitute(side, {&whole, 1}));
    }
    nonterminals_.add({std::move(sides)});
    entry->second = grammar_.add({symbol.name + "-" + automaton_.states[state].name});
    return *work_.insert(entry->second).first;
  }

  TermId translate(TermId side) {
    const Term& term = terms_[side];
    if (term.kind == TermKind::state) return in_state(term.head(), term.arguments[0]);
    std::vector<TermId> children;
    for (const TermId child : term.arguments) children.push_back(translate(child));
    return grammar_.terms.tree(grammar_.terms.symbols.intern(terms_.symbols[term.symbol()]),
                               children);
  }

  TermId in_state(HeadId state, TermId store) {
    ++steps_;
    if (const auto known = translated_.find({state, store}); known != translated_.end()) {
      return known->second;
    }
    const Term& term = terms_[store];
    if (term.kind == TermKind::parameter) {
      std::vector<Parameter>& all = nonterminals_[current_].parameters;
      const auto place = std::ranges::find(all, Parameter{state, term.index}) - all.begin();
      if (place == std::ssize(all)) all.emplace_back(state, term.index);
      return translated_[{state, store}] =
                 grammar_.terms.parameter(static_cast<std::uint32_t>(place));
    }
    const HeadId head = nonterminal_for(state, term.head());
    nonterminals_[head].callers.insert(current_);
    std::vector<TermId> arguments;
    for (const auto& [next, place] : std::vector(nonterminals_[head].parameters)) {
      arguments.push_back(in_state(next, term.arguments[place]));
    }
    return translated_[{state, store}] = grammar_.terms.nonterminal(head, std::move(arguments));
  }

  const PushdownAutomaton& automaton_;
  Terms terms_;
  std::map<std::pair<HeadId, HeadId>, std::vector<TermId>> rules_;  // by state and top
  std::map<std::pair<HeadId, HeadId>, HeadId> heads_;
  IndexVector<HeadId, Nonterminal> nonterminals_;
  TreeGrammar grammar_;
  std::set<HeadId> work_;
  HeadId current_ = start_nonterminal;
  std::map<std::pair<HeadId, TermId>, TermId> translated_;
  std::size_t steps_ = 0;
};

// A state is a place in the right sides of a nonterminal. A call pushes its place, and a parameter
// pops that and goes on at the call's argument.
class RestrictedAutomatonBuilder {
 public:
  explicit RestrictedAutomatonBuilder(const TreeGrammar& grammar)
      : grammar_(grammar), calls_(grammar.nonterminals.size()) {}

  PushdownAutomaton run() {
    for (const Head& head : grammar_.nonterminals) result_.states.add({head.name, 1});
    result_.start = start_nonterminal;
    result_.first_store = result_.terms.nonterminal(result_.store_symbols.add({"Z"}));
    for (const HeadId owner : grammar_.nonterminals.ids()) {
      for (const TermId side : grammar_.right_sides[owner]) add_rule(owner, owner, side);
    }
    // An argument gets a state only if its parameter is used, which may find more of both.
    std::size_t done = 0;
    do {
      for (; done < pending_.size(); ++done) {
        const auto [owner, id] = pending_[done];
        add_rule(states_[{owner, id}], owner, id);
      }
    } while (add_pops());
    return std::move(result_);
  }

 private:
  using Place = std::pair<HeadId, TermId>;  // a nonterminal, and a subterm of its right sides

  struct Pop {
    HeadId state;
    Place parameter;
    std::size_t calls_done = 0;
  };

  TermId go_to(HeadId owner, TermId id) {
    const auto [entry, is_new] = states_.try_emplace({owner, id});
    if (is_new) {
      entry->second = result_.states.add({format("q{0}", states_.size()), 1});
      pending_.emplace_back(owner, id);
    }
    return result_.terms.state(entry->second, 0, result_.terms.parameters(1));
  }

  void add_rule(HeadId state, HeadId owner, TermId id) {
    const Term& term = grammar_.terms[id];
    Terms& terms = result_.terms;
    if (term.kind == TermKind::parameter) return pops_.push_back({state, {owner, id}});
    if (term.kind == TermKind::symbol) {
      std::vector<TermId> children;
      for (const TermId child : term.arguments) children.push_back(go_to(owner, child));
      const SymbolId symbol = terms.symbols.intern(grammar_.terms.symbols[term.symbol()]);
      return result_.rules.push_back(
          {state, none<HeadId>, terms.tree(symbol, std::move(children))});
    }
    TermId store = terms.parameter(0);
    if (!term.arguments.empty()) {
      const HeadId address =
          result_.store_symbols.add({format("R{0}", result_.store_symbols.size()), 1});
      calls_[term.head()].emplace_back(address, Place{owner, id});
      store = terms.nonterminal(address, {store});
    }
    result_.rules.push_back({state, none<HeadId>, terms.state(term.head(), 0, {store})});
  }

  bool add_pops() {
    const std::size_t before = result_.rules.size();
    for (Pop& pop : pops_) {
      const auto& calls = calls_[pop.parameter.first];
      for (; pop.calls_done < calls.size(); ++pop.calls_done) {
        const auto& [address, call] = calls[pop.calls_done];
        const TermId argument =
            grammar_.terms[call.second].arguments[grammar_.terms[pop.parameter.second].index];
        result_.rules.push_back({pop.state, address, go_to(call.first, argument)});
      }
    }
    return result_.rules.size() != before;
  }

  const TreeGrammar& grammar_;
  PushdownAutomaton result_;
  std::map<Place, HeadId> states_;
  std::vector<Place> pending_;
  std::vector<Pop> pops_;
  IndexVector<HeadId, std::vector<std::pair<HeadId, Place>>> calls_;  // by callee, with the address
};

bool can_read_the_same(const Terms& terms, TermId first, TermId second) {
  const Term& a = terms[first];
  const Term& b = terms[second];
  if (a.kind == TermKind::state || b.kind == TermKind::state) return true;
  return a.symbol() == b.symbol() &&
         std::ranges::equal(a.arguments, b.arguments,
                            [&](TermId x, TermId y) { return can_read_the_same(terms, x, y); });
}

}  // namespace

llvm::Expected<TreeGrammar> to_grammar(const PushdownAutomaton& automaton) {
  return GrammarOfAutomaton(automaton).run();
}

// There is one state, and the store holds what is left to derive. A terminal goes onto the store
// only where it stands in an argument.
PushdownAutomaton to_pushdown(const TreeGrammar& grammar) {
  PushdownAutomaton result;
  result.store_symbols = grammar.nonterminals;
  Terms& terms = result.terms;
  terms.symbols = grammar.terms.symbols;
  result.start = result.states.add({"q", 1});
  result.first_store = terms.nonterminal(start_nonterminal);
  const auto in_state = [&](TermId store) { return terms.state(result.start, 0, {store}); };
  std::map<SymbolId, HeadId> stored;
  const auto to_store = [&](const Term& term, std::vector<TermId> arguments) {
    if (term.kind != TermKind::symbol)
      return terms.intern({term.kind, term.index, std::move(arguments)});
    const auto [entry, is_new] = stored.try_emplace(term.symbol());
    const Symbol& symbol = terms.symbols[term.symbol()];
    if (is_new) entry->second = result.store_symbols.add({"T-" + symbol.local, symbol.rank});
    return terms.nonterminal(entry->second, std::move(arguments));
  };
  const auto read = [&](const auto& self, TermId id) -> TermId {
    const Term& term = grammar.terms[id];
    if (term.kind != TermKind::symbol) return in_state(grammar.terms.rewrite(id, to_store));
    std::vector<TermId> children;
    for (const TermId child : term.arguments) children.push_back(self(self, child));
    return terms.tree(term.symbol(), std::move(children));
  };
  for (const HeadId head : grammar.nonterminals.ids()) {
    for (const TermId side : grammar.right_sides[head]) {
      result.rules.push_back({result.start, head, read(read, side)});
    }
  }
  for (const auto& [symbol, top] : stored) {
    std::vector<TermId> children = terms.parameters(terms.symbols[symbol].rank);
    std::ranges::transform(children, children.begin(), in_state);
    result.rules.push_back({result.start, top, terms.tree(symbol, std::move(children))});
  }
  return result;
}

PushdownAutomaton to_restricted(const TreeGrammar& grammar) {
  return RestrictedAutomatonBuilder(grammar).run();
}

bool is_deterministic(const PushdownAutomaton& automaton) {
  std::map<std::pair<HeadId, HeadId>, std::set<TermId>> sides;
  for (const PushdownRule& rule : automaton.rules)
    sides[{rule.state, rule.top}].insert(rule.right_side);
  for (const auto& [key, own] : sides) {
    std::vector<TermId> others;
    const auto on_any = sides.find({key.first, none<HeadId>});
    if (key.second != none<HeadId> && on_any != sides.end()) append_all(others, on_any->second);
    for (const TermId side : own) {
      for (const TermId other : others) {
        if (can_read_the_same(automaton.terms, side, other)) return false;
      }
      others.push_back(side);
    }
  }
  return true;
}

bool is_real_time(const PushdownAutomaton& automaton) {
  return std::ranges::all_of(automaton.rules, [&](const PushdownRule& rule) {
    return automaton.terms[rule.right_side].kind == TermKind::symbol;
  });
}

bool is_restricted(const PushdownAutomaton& automaton) {
  return std::ranges::all_of(automaton.store_symbols,
                             [](const Head& head) { return head.rank < 2; });
}

}  // namespace hedge::compiler::terms
