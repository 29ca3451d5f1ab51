#include "compiler/automata/hedge/hedge_automaton.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "compiler/automata/hedge/attribute_variants.h"

namespace hedge::compiler {

HedgeAutomaton build_hedge_automaton(const Grammar& grammar, TypeSharing sharing) {
  HedgeAutomaton hedge;
  hedge.contents = grammar.patterns;  // so a pattern without attributes keeps its id
  const auto add_type = [&](const auto& source, Spacing spacing) {
    const TypeId type = hedge.types.add({.source = source.content,
                                         .spacing = spacing,
                                         .assertions = source.assertions,
                                         .inheritable = source.inheritable});
    split_attributes(grammar, type, hedge);
    return type;
  };
  // A selector hides some attributes from the content, so it is part of what a type is.
  std::map<std::tuple<PatternId, Spacing, bool, std::vector<AssertionId>, std::vector<NameId>>,
           TypeId>
      shared;
  const auto share_type = [&](const auto& source, Spacing spacing, bool has_selector) {
    const auto [entry, added] = shared.try_emplace(
        {source.content, spacing, has_selector, source.assertions, source.inheritable});
    if (added) entry->second = add_type(source, spacing);
    return entry->second;
  };

  hedge.document = add_type(NamedContent{none<NameId>, grammar.start}, Spacing::any);
  for (const Definition& definition : grammar.definitions) {
    const bool has_selector = definition.selector != none<SelectorId>;
    hedge.type_of.add(sharing == TypeSharing::per_definition
                          ? add_type(definition, definition.spacing)
                          : share_type(definition, definition.spacing, has_selector));
  }
  for (const std::vector<NamedContent>& selector : grammar.selectors) {
    std::vector<NamedType> types;
    types.reserve(selector.size());
    for (const NamedContent& named : selector) {
      types.push_back({named.type_name, share_type(named, Spacing::any, true)});
    }
    std::ranges::sort(types, {}, &NamedType::name);
    hedge.selectors.add(std::move(types));
  }
  return hedge;
}

}  // namespace hedge::compiler
