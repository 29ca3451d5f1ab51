#include "compiler/terms/term_automaton.h"

#include <algorithm>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler::terms {

bool depends_on_prefixes(const Grammar& grammar, const Terms& terms) {
  if (grammar.naming != Naming::literal) return false;
  for (const SymbolId id : terms.symbols.ids()) {
    if (!terms.symbols[id].uri.empty()) return true;
  }
  for (const NamespaceId space : grammar.names.namespaces()) {
    const std::string& prefix = grammar.names.uri(space);
    if (!prefix.empty() && prefix != "xml") return true;
  }
  return !grammar.names.is_wildcard(grammar.names.find("", "xmlns"));
}

TermAutomaton::TermAutomaton(const Grammar& grammar, AcceptsLeaf accepts_leaf) : grammar_(grammar) {
  PatternMap elements_only(grammar.patterns, patterns, [&](const Pattern& leaf) {
    switch (leaf.kind) {
      case PatternKind::element: return patterns.element(leaf.definition);
      case PatternKind::empty:
      case PatternKind::text: return empty_pattern;
      case PatternKind::value:
        return accepts_leaf(leaf.value) ? empty_pattern : not_allowed_pattern;
      default: return not_allowed_pattern;
    }
  });
  for (const Definition& definition : grammar.definitions) {
    contents_.add(elements_only(definition.content));
  }
  start_ = elements_only(grammar.start);
}

TermAutomaton::TermAutomaton(const Grammar& grammar)
    : TermAutomaton(grammar,
                    [&](ValueTypeId type) { return !grammar.values.why_invalid(type, {}); }) {}

bool TermAutomaton::has_name(DefinitionId id, const Symbol& symbol) const {
  return compiler::has_name(grammar_, grammar_.definitions[id].names,
                            grammar_.names.find(symbol.uri, symbol.local));
}

TermAutomaton::State TermAutomaton::step(const Symbol& symbol, std::span<const State> children) {
  const auto [named, is_new] = by_name_.try_emplace(grammar_.names.find(symbol.uri, symbol.local));
  if (is_new) {
    for (const DefinitionId id : contents_.ids()) {
      if (has_name(id, symbol)) named->second.push_back(id);
    }
  }
  std::vector<DefinitionId> satisfied;
  for (const DefinitionId id : named->second) {
    PatternId rest = contents_[id];
    for (const State child : children) rest = derivatives.after(rest, states_[child]);
    if (patterns.is_nullable(rest)) satisfied.push_back(id);
  }
  return states_.intern(std::move(satisfied));
}

bool TermAutomaton::is_final(State state) {
  return std::ranges::any_of(states_[state],
                             [&](DefinitionId id) { return sorted_contains(roots(), id); });
}

}  // namespace hedge::compiler::terms
