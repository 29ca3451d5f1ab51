#include "compiler/analysis/documents/derived_grammars.h"

#include <llvm/ADT/StringRef.h>

#include <algorithm>

#include "compiler/analysis/documents/generator.h"
#include "compiler/grammar/pattern_walks.h"

namespace hedge::compiler {
namespace {

PatternId erase_values(const Pattern& leaf, Grammar& grammar, TextSolver& texts, Parts parts) {
  if (leaf.kind == PatternKind::element) return grammar.patterns.element(leaf.definition);
  const bool has_type = leaf.value != none<ValueTypeId>;
  if (has_type && texts.smallest(leaf.value).cost == impossible) return not_allowed_pattern;
  if (parts == Parts::elements) return empty_pattern;
  if (leaf.kind == PatternKind::attribute) {
    const bool declares = leaf.names == grammar.name_class(grammar.names.intern("", "xmlns"));
    return declares ? empty_pattern
                    : grammar.patterns.attribute(leaf.names, grammar.values.any_text());
  }
  if (!has_type) return grammar.patterns.rebuild(leaf, {});
  return texts.includes(grammar.values.blank_text(), leaf.value) ? empty_pattern : text_pattern;
}

// The definitions that some parents can hold by name, at any depth. Wildcards and ANY do not count.
IndexVector<DefinitionId, bool> held_by(const Grammar& grammar, std::vector<DefinitionId> parents) {
  IndexVector<DefinitionId, bool> is_held(grammar.definitions.size());
  IndexVector<PatternId, bool> is_seen(grammar.patterns.size());
  IndexVector<SelectorId, bool> is_selected(grammar.selectors.size());
  is_seen[grammar.start] = !grammar.patterns[grammar.start].operands.empty();
  std::vector<PatternId> work;
  while (!parents.empty() || !work.empty()) {
    for (const DefinitionId id : std::exchange(parents, {})) {
      const Definition& parent = grammar.definitions[id];
      work.push_back(parent.content);
      if (parent.selector == none<SelectorId> || is_selected[parent.selector]) continue;
      is_selected[parent.selector] = true;
      for (const NamedContent& named : grammar.selectors[parent.selector])
        work.push_back(named.content);
    }
    const PatternId id = work.back();
    work.pop_back();
    if (is_seen[id]) continue;
    is_seen[id] = true;
    const Pattern& pattern = grammar.patterns[id];
    if (undeclared_operands(grammar, id).empty()) append_all(work, pattern.operands);
    if (pattern.kind != PatternKind::element) continue;
    is_held[pattern.definition] = true;
    parents.push_back(pattern.definition);
  }
  return is_held;
}

}  // namespace

std::vector<DefinitionId> undeclared_operands(const Grammar& grammar, PatternId choice) {
  std::vector<DefinitionId> found;
  if (grammar.patterns[choice].kind != PatternKind::choice) return found;
  for (const PatternId operand : grammar.patterns[choice].operands) {
    const DefinitionId id = grammar.patterns[operand].definition;
    if (id != none<DefinitionId> && grammar.definitions[id].is_undeclared) found.push_back(id);
  }
  return found;
}

std::vector<DefinitionId> find_main_roots(const Grammar& grammar) {
  std::vector<DefinitionId> roots = children_of(grammar.patterns, {&grammar.start, 1});
  if (grammar.selectors.empty() && grammar.naming == Naming::expanded) return roots;
  std::erase_if(roots, [&](DefinitionId id) { return grammar.definitions[id].is_undeclared; });
  const auto is_elsewhere = [&](DefinitionId id) {
    return grammar.definitions[id].location.file != FileId{0};
  };
  if (!std::ranges::all_of(roots, is_elsewhere)) std::erase_if(roots, is_elsewhere);
  // Those that only hold each other are main ones too, unless a main one holds them.
  const IndexVector<DefinitionId, bool> is_held = held_by(grammar, all_definitions(grammar));
  std::vector<DefinitionId> free = roots;
  std::erase_if(free, [&](DefinitionId id) { return is_held[id]; });
  const IndexVector<DefinitionId, bool> is_covered = held_by(grammar, std::move(free));
  std::erase_if(roots, [&](DefinitionId id) { return is_covered[id]; });
  return roots;
}

NameClass names_written(Grammar& grammar, std::string_view written) {
  llvm::StringRef name = written;
  Names& names = grammar.names;
  if (grammar.naming == Naming::literal) return NameClass::of(names.intern_literal(name));
  if (name.consume_front("{")) {
    const auto [uri, local] = name.rsplit('}');
    return NameClass::of(names.intern(uri, local));
  }
  NameClass found;
  for (const NamespaceId space : names.namespaces()) {
    found = unite(found, NameClass::of(names.intern(space, name)), names);
  }
  return found;
}

Grammar with_roots(Grammar grammar, std::span<const std::string> root_names) {
  grammar = with_declared_roots(std::move(grammar));
  NameClass wanted;
  for (const std::string& name : root_names)
    wanted = unite(wanted, names_written(grammar, name), grammar.names);
  std::vector<PatternId> roots;
  for (const DefinitionId id : children_of(grammar.patterns, {&grammar.start, 1})) {
    Definition root = grammar.definitions[id];
    const NameClassId names = grammar.name_classes.intern(
        intersect(grammar.name_classes[root.names], wanted, grammar.names));
    if (grammar.name_classes[names].empty()) continue;
    const bool is_whole = std::exchange(root.names, names) == names;
    roots.push_back(
        grammar.patterns.element(is_whole ? id : grammar.definitions.add(std::move(root))));
  }
  grammar.start = grammar.patterns.choice(std::move(roots));
  return grammar;
}

PatternId declared_roots(Grammar& grammar, PatternId start) {
  std::vector<PatternId> roots = leaves_of(grammar.patterns, start, PatternKind::element);
  std::erase_if(roots, [&](PatternId root) {
    return grammar.definitions[grammar.patterns[root].definition].is_undeclared;
  });
  return grammar.patterns.choice(std::move(roots));
}

Grammar with_declared_roots(Grammar grammar) {
  grammar.start = declared_roots(grammar, grammar.start);
  return grammar;
}

Grammar without_keys(Grammar grammar) {
  replace_leaves(grammar, [&](Pattern leaf) {
    if (leaf.value != none<ValueTypeId>) leaf.value = grammar.values.without_ids(leaf.value);
    return grammar.patterns.rebuild(leaf, {});
  });
  for (Definition& definition : grammar.definitions) {
    definition.constraints.clear();
    definition.assertions.clear();
    definition.inheritable.clear();
    definition.alternative = none<AlternativeId>;
  }
  for (std::vector<NamedContent>& selector : grammar.selectors) {
    for (NamedContent& named : selector) named = {named.type_name, named.content};
  }
  grammar.constraints = {};
  grammar.assertions = {};
  grammar.alternatives = {};
  return grammar;
}

Grammar skeleton(const Grammar& grammar, Parts parts) {
  Grammar result;
  result.names = grammar.names;
  result.name_classes = grammar.name_classes;
  result.values = grammar.values;
  TextSolver texts(result.values);
  PatternMap erase(grammar.patterns, result.patterns,
                   [&](const Pattern& leaf) { return erase_values(leaf, result, texts, parts); });
  for (const DefinitionId id : grammar.definitions.ids()) {
    const Definition& definition = grammar.definitions[id];
    std::vector<PatternId> contents{erase(definition.content)};
    if (definition.content == not_allowed_pattern && !definition.is_undeclared) {
      for (const ContentModel& model : models_of(grammar, id))
        contents.push_back(erase(model.content));
    }
    result.definitions.add(
        {definition.label, definition.names, result.patterns.choice(std::move(contents))});
  }
  result.start = erase(grammar.start);
  return reduce(std::move(result));
}

}  // namespace hedge::compiler
