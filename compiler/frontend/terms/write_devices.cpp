// Grammars and automata on terms as text.
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/MathExtras.h>

#include <algorithm>
#include <map>
#include <set>

#include "compiler/frontend/terms/term_formats.h"
#include "compiler/frontend/terms/term_parser.h"
#include "compiler/grammar/writing.h"

namespace hedge::compiler::terms {
namespace {

using HeadLabels = IndexVector<HeadId, std::string>;

std::string applied(const std::string& head, const std::vector<std::string>& arguments) {
  return arguments.empty() ? head : head + "(" + llvm::join(arguments, ", ") + ")";
}

std::string left_side(const std::string& head, std::uint32_t rank) {
  std::vector<std::string> parameters;
  for (std::uint32_t i = 1; i <= rank; ++i) parameters.push_back(format("$x{0}", i));
  return applied(head, parameters);
}

// Names for the heads that differ from each other and from those of the symbols.
HeadLabels labels_for(const IndexVector<HeadId, Head>& heads, const Terms& terms) {
  std::set<std::string> taken;
  for (const SymbolId id : terms.symbols.ids()) taken.insert(terms.symbols[id].local);
  Labels labels;
  HeadLabels result;
  for (const Head& head : heads) {
    std::string label = labels.fresh(head.name);
    while (taken.contains(label) || label.ends_with('-') || label.ends_with('.')) {
      label = labels.numbered(head.name);
    }
    result.add(std::move(label));
  }
  return result;
}

llvm::Error check_size(const Terms& terms, std::span<const TermId> sides) {
  std::uint64_t size = 0;
  for (const TermId side : sides) size = llvm::SaturatingAdd(size, terms.tree_size(side));
  if (size <= largest_tree) return llvm::Error::success();
  return limit_error({}, format("the rules would have more than {0} symbols", largest_tree));
}

class DeviceWriter {
 public:
  DeviceWriter(const Terms& terms, const IndexVector<HeadId, Head>& nonterminals,
               const IndexVector<HeadId, Head>& states = {})
      : nonterminals(labels_for(nonterminals, terms)),
        states(labels_for(states, terms)),
        terms_(terms) {}

  std::string name(SymbolId id) {
    const Symbol& symbol = terms_.symbols[id];
    if (symbol.uri.empty()) return symbol.local;
    const auto entry = prefixes_.try_emplace(symbol.uri, format("n{0}", prefixes_.size() + 1));
    return entry.first->second + ":" + symbol.local;
  }

  // A state reads the next input subtree. With `is_input`, that subtree stands in its place.
  std::string term(TermId id, std::uint32_t& inputs, bool is_input = false) {
    const Term& node = terms_[id];
    if (node.kind == TermKind::parameter) return format("$x{0}", node.index + 1);
    if (node.kind == TermKind::state && is_input) return format("${0}", ++inputs);
    std::string head = node.kind == TermKind::symbol ? name(node.symbol())
                       : node.kind == TermKind::state
                           ? format("{0}[${1}]", states[node.head()], ++inputs)
                           : nonterminals[node.head()];
    if (node.kind == TermKind::symbol && node.arguments.empty() && llvm::isUpper(head[0])) {
      return head + "()";
    }
    std::vector<std::string> arguments;
    for (const TermId argument : node.arguments)
      arguments.push_back(term(argument, inputs, is_input));
    return applied(head, arguments);
  }

  std::string term(TermId id, bool is_input = false) {
    std::uint32_t inputs = 0;
    return term(id, inputs, is_input);
  }

  // With the namespaces of all that has been written.
  std::string file(const char* suffix, const std::string& rest) const {
    std::string text = format("{0} {1}\n", suffix, format_version);
    for (const auto& [uri, prefix] : prefixes_) {
      text += format("namespace {0} = {1}\n", prefix, trees::quoted(uri));
    }
    return text + rest;
  }

  const HeadLabels nonterminals;
  const HeadLabels states;

 private:
  const Terms& terms_;
  std::map<std::string, std::string> prefixes_;
};

// The leaves of a term as a word. `other` spells what is not a symbol.
void add_yield(const Terms& terms, TermId id, std::vector<std::string>& words,
               llvm::function_ref<std::string(const Term&)> other) {
  const Term& term = terms[id];
  if (term.kind != TermKind::symbol) return words.push_back(other(term));
  const Symbol& symbol = terms.symbols[term.symbol()];
  if (symbol.rank == 0 && symbol.local != empty_word) words.push_back(symbol.local);
  for (const TermId child : term.arguments) add_yield(terms, child, words, other);
}

std::string yield_of(const Terms& terms, TermId id,
                     llvm::function_ref<std::string(const Term&)> other) {
  std::vector<std::string> words;
  add_yield(terms, id, words, other);
  return words.empty() ? "()" : llvm::join(words, " ");
}

// A rule `A -> A` gives no tree, and keeps A a nonterminal.
std::string rule_text(const std::string& left, const std::vector<std::string>& sides) {
  return left + " -> " + (sides.empty() ? left : llvm::join(sides, " | ")) + "\n";
}

}  // namespace

llvm::Expected<std::string> write_cftg(const TreeGrammar& grammar) {
  std::vector<TermId> all;
  for (const std::vector<TermId>& sides : grammar.right_sides) llvm::append_range(all, sides);
  HEDGE_CHECK(check_size(grammar.terms, all));
  DeviceWriter writer(grammar.terms, grammar.nonterminals);
  std::string text = grammar.evaluation == Evaluation::inside_out ? "evaluation inside-out\n"
                                                                  : "evaluation outside-in\n";
  for (const HeadId head : grammar.nonterminals.ids()) {
    std::vector<std::string> sides;
    for (const TermId side : grammar.right_sides[head]) sides.push_back(writer.term(side));
    text += rule_text(left_side(writer.nonterminals[head], grammar.nonterminals[head].rank), sides);
  }
  return writer.file("cftg", text);
}

llvm::Expected<std::string> write_pdta(const PushdownAutomaton& automaton) {
  std::vector<TermId> all;
  for (const PushdownRule& rule : automaton.rules) all.push_back(rule.right_side);
  HEDGE_CHECK(check_size(automaton.terms, all));
  DeviceWriter writer(automaton.terms, automaton.store_symbols, automaton.states);
  std::string text = format("start {0}({1})\n", writer.states[automaton.start],
                            writer.term(automaton.first_store));
  for (const PushdownRule& rule : automaton.rules) {
    const std::string top =
        rule.top == none<HeadId>
            ? "$x1"
            : left_side(writer.nonterminals[rule.top], automaton.store_symbols[rule.top].rank);
    text += format("{0}[{1}]({2}) -> {3}\n", writer.states[rule.state],
                   writer.term(rule.right_side, true), top, writer.term(rule.right_side));
  }
  return writer.file("pdta", text);
}

// Guessarian's Proposition 8: a state is a nonterminal, and its store the string of its indexes.
std::string write_indexed(const PushdownAutomaton& automaton) {
  const Terms& terms = automaton.terms;
  const DeviceWriter writer(terms, automaton.store_symbols, automaton.states);
  const auto indexed = [&](HeadId state, const std::vector<std::string>& indexes) {
    return writer.states[state] + (indexes.empty() ? "" : "[" + llvm::join(indexes, " ") + "]");
  };
  const auto call = [&](const Term& state) {
    std::vector<std::string> indexes;
    for (const Term* store = &terms[state.arguments[0]]; store->kind == TermKind::nonterminal;
         store = &terms[store->arguments[0]]) {
      indexes.push_back(writer.nonterminals[store->head()]);
    }
    return indexed(state.head(), indexes);
  };
  std::string text = "start " + writer.states[automaton.start] + "\n";
  for (const PushdownRule& rule : automaton.rules) {
    std::vector<std::string> top;
    if (rule.top != none<HeadId>) top.push_back(writer.nonterminals[rule.top]);
    text += rule_text(indexed(rule.state, top), {yield_of(terms, rule.right_side, call)});
  }
  return writer.file("indexed", text);
}

std::string write_cfg(const TreeGrammar& grammar) {
  const DeviceWriter writer(grammar.terms, grammar.nonterminals);
  const auto label = [&](const Term& term) { return writer.nonterminals[term.head()]; };
  std::string text;
  for (const HeadId head : grammar.nonterminals.ids()) {
    std::vector<std::string> sides;
    std::set<std::string> seen;
    for (const TermId side : grammar.right_sides[head]) {
      std::string word = yield_of(grammar.terms, side, label);
      if (seen.insert(word).second) sides.push_back(std::move(word));
    }
    text += rule_text(writer.nonterminals[head], sides);
  }
  return writer.file("cfg", text);
}

}  // namespace hedge::compiler::terms
