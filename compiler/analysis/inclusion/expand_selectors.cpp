#include "compiler/analysis/inclusion/expand_selectors.h"

#include <map>
#include <tuple>

#include "compiler/analysis/documents/document.h"
#include "compiler/grammar/pattern_walks.h"

namespace hedge::compiler {
namespace {

// For the contents of definitions that hide the same attributes.
class ContentExpander {
 public:
  ContentExpander(Grammar& grammar, bool hides_nil)
      : grammar_(grammar),
        xsi_type_(grammar.names.intern(xsi_uri, "type")),
        hidden_(NameClass::of(xsi_type_)),
        without_hidden_(grammar.patterns, grammar.patterns,
                        [this](const Pattern& leaf) { return without_hidden(leaf); }) {
    std::vector<tables::GlobalAttribute> attributes = grammar.global_attributes;
    if (hides_nil)
      attributes.push_back(
          {grammar.names.intern(xsi_uri, "nil"), *grammar.values.builtin("boolean")});
    for (const auto& [name, type] : attributes) {
      hidden_ = unite(hidden_, NameClass::of(name), grammar.names);
      optional_.push_back(
          grammar.patterns.optional(grammar.patterns.attribute(grammar.name_class(name), type)));
    }
  }

  PatternId expand(PatternId content, NameId type = none<NameId>) {
    std::vector<PatternId> parts = optional_;
    if (type != none<NameId>)
      parts.push_back(grammar_.patterns.attribute(grammar_.name_class(xsi_type_), naming(type)));
    parts.push_back(without_hidden_(content));
    return grammar_.patterns.group(std::move(parts));
  }

 private:
  ValueTypeId naming(NameId type) {
    const std::string& uri = grammar_.names.uri(grammar_.names.space(type));
    const std::string prefix = uri.empty() ? "" : "t";
    const Literal name{prefix + (uri.empty() ? "" : ":") + grammar_.names.local(type),
                       {{prefix, uri}}};
    return llvm::cantFail(grammar_.values.equal_to(*grammar_.values.builtin("QName"), name));
  }

  PatternId without_hidden(Pattern leaf) {
    if (leaf.kind == PatternKind::attribute) {
      leaf.names = grammar_.name_classes.intern(
          subtract(grammar_.name_classes[leaf.names], hidden_, grammar_.names));
      if (grammar_.name_classes[leaf.names].empty()) return not_allowed_pattern;
    }
    return grammar_.patterns.rebuild(leaf, {});
  }

  Grammar& grammar_;
  NameId xsi_type_;
  NameClass hidden_;
  std::vector<PatternId> optional_;
  PatternMap without_hidden_;
};

bool is_xsi_type(const Grammar& grammar, const Pattern& leaf) {
  const NameId name = grammar.names.find(xsi_uri, "type");
  return leaf.kind == PatternKind::attribute && !grammar.names.is_wildcard(name) &&
         grammar.name_classes[leaf.names] == NameClass::of(name);
}

bool has_expanded_selectors(const Grammar& grammar) {
  const NameId hint = grammar.names.find(xsi_uri, "noNamespaceSchemaLocation");
  return grammar.selectors.empty() && !grammar.names.is_wildcard(hint);
}

using Tests = std::pair<std::vector<AssertionId>, std::vector<NameId>>;

std::map<Tests, SelectorId> split_selector(Grammar& grammar, SelectorId id) {
  std::map<Tests, std::vector<NamedContent>> parts;
  for (const NamedContent& named : grammar.selectors[id])
    parts[{named.assertions, named.inheritable}].push_back(named);
  std::map<Tests, SelectorId> selectors;
  for (auto& [tests, part] : parts)
    selectors[tests] = parts.size() == 1 ? id : grammar.selectors.add(std::move(part));
  return selectors;
}

}  // namespace

Grammar split_by_assertions(Grammar grammar) {
  if (grammar.selectors.empty() || (grammar.assertions.empty() && grammar.alternatives.empty()))
    return grammar;
  const SelectorId no_types = grammar.selectors.add({});
  std::map<SelectorId, std::map<Tests, SelectorId>> parts;
  IndexVector<DefinitionId, PatternId> replacements;
  for (const DefinitionId id : grammar.definitions.ids()) {
    Definition definition = grammar.definitions[id];
    std::vector<PatternId> choices{grammar.patterns.element(id)};
    if (definition.selector != none<SelectorId>) {
      const auto [entry, added] = parts.try_emplace(definition.selector);
      if (added) entry->second = split_selector(grammar, definition.selector);
      const Tests own(definition.assertions, definition.inheritable);
      grammar.definitions[id].selector =
          entry->second.contains(own) ? entry->second[own] : no_types;
      definition.content = not_allowed_pattern;
      for (const auto& [tests, selector] : entry->second) {
        if (tests == own) continue;
        std::tie(definition.assertions, definition.inheritable) = tests;
        definition.selector = selector;
        choices.push_back(grammar.patterns.element(grammar.definitions.add(definition)));
      }
    }
    replacements.add(grammar.patterns.choice(std::move(choices)));
  }
  const auto replace = [&](const Pattern& leaf) {
    return leaf.kind == PatternKind::element ? replacements[leaf.definition]
                                             : grammar.patterns.rebuild(leaf, {});
  };
  replace_leaves(grammar, replace);
  grammar.start = PatternMap(grammar.patterns, grammar.patterns, replace)(grammar.start);
  return grammar;
}

ExpandedSelectors::ExpandedSelectors(Grammar& grammar, bool xsi_types)
    : list_of_(grammar.definitions.size(), none<ListId>) {
  if (grammar.selectors.empty()) return;
  ContentExpander declared(grammar, false);
  ContentExpander undeclared(grammar, true);
  std::map<std::pair<SelectorId, bool>, ListId> known;
  for (const DefinitionId id : grammar.definitions.ids()) {
    Definition& definition = grammar.definitions[id];
    const SelectorId selector = std::exchange(definition.selector, none<SelectorId>);
    if (selector == none<SelectorId>) continue;
    ContentExpander& expander =
        std::exchange(definition.is_undeclared, false) ? undeclared : declared;
    definition.content = expander.expand(definition.content);
    const auto [entry, added] = known.try_emplace({selector, &expander == &declared});
    if (added) {
      std::vector<NamedContent> list =
          xsi_types ? grammar.selectors[selector] : std::vector<NamedContent>();
      for (NamedContent& named : list)
        named.content = expander.expand(named.content, named.type_name);
      entry->second = lists_.add(std::move(list));
    }
    list_of_[id] = entry->second;
  }
  grammar.selectors = {};
  grammar.global_attributes.clear();
  // A definition without names, which no element has, gives each content a type in the automata.
  for (const std::vector<NamedContent>& list : lists_) {
    for (const NamedContent& named : list)
      grammar.definitions.add({"typed", grammar.name_classes.intern({}), named.content});
  }
}

const std::vector<NamedContent>& ExpandedSelectors::typed(DefinitionId id) const {
  static const std::vector<NamedContent> no_contents;
  return had_selector(id) ? lists_[list_of_[id]] : no_contents;
}

PatternId ExpandedSelectors::all_contents(Grammar& grammar, DefinitionId id) const {
  std::vector<PatternId> contents{grammar.definitions[id].content};
  for (const NamedContent& named : typed(id)) contents.push_back(named.content);
  return grammar.patterns.choice(std::move(contents));
}

void ExpandedSelectors::join_contents(Grammar& grammar) const {
  for (const DefinitionId id : list_of_.ids())
    grammar.definitions[id].content = all_contents(grammar, id);
}

Grammar without_selectors(Grammar grammar, bool xsi_types) {
  if (xsi_types) grammar = split_by_assertions(std::move(grammar));
  ExpandedSelectors(grammar, xsi_types).join_contents(grammar);
  return reduce(std::move(grammar));
}

Grammar expand_selectors_to_match(Grammar grammar, const Grammar& other, bool xsi_types) {
  if (has_expanded_selectors(other)) grammar = without_selectors(std::move(grammar), xsi_types);
  if (xsi_types || !has_expanded_selectors(grammar)) return grammar;
  replace_leaves(grammar, [&](const Pattern& leaf) {
    return is_xsi_type(grammar, leaf) ? not_allowed_pattern : grammar.patterns.rebuild(leaf, {});
  });
  return grammar;
}

}  // namespace hedge::compiler
