#include "compiler/analysis/documents/derived_grammars.h"

#include <llvm/ADT/StringRef.h>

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

}  // namespace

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

Grammar with_root(Grammar grammar, std::string_view name) {
  grammar = with_declared_roots(std::move(grammar));
  const NameClass wanted = names_written(grammar, name);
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
  for (Definition& definition : grammar.definitions) definition.constraints.clear();
  grammar.constraints = {};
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
