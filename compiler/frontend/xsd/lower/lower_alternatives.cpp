// Type alternatives. Where the tests compare attributes with constants, each type gets a definition
// whose attribute patterns hold only where that type is selected. Otherwise each alternative gets
// one that is marked with it, and the tests run at the start tag.
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SetVector.h>

#include "compiler/frontend/xsd/lower/lowering.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler::xsd {

void Lowering::find_type_tables() {
  // A pattern cannot see what is inherited, and does not have the last word on the others.
  std::set<NameId> untestable;
  for (const Attribute* xsi : schema_.xsi.all()) untestable.insert(xsi->name);
  for (const Attribute& attribute : schema_.attributes) {
    if (attribute.is_inheritable || values_.record(attribute.type->values).holds_ids)
      untestable.insert(attribute.name);
  }
  for (const AttributeUse& use : schema_.attribute_uses) {
    if (use.is_inheritable) untestable.insert(use.attribute->name);
  }
  for (const Element& element : schema_.elements) {
    if (element.alternatives.empty()) continue;
    std::vector<Literal> tests;
    for (const Alternative& alternative : llvm::drop_end(element.alternatives))
      tests.push_back(*alternative.test);
    TypeTable& table = type_tables_[&element] = {find_attribute_cases(
        tests, grammar_.names, [&](NameId name) { return !untestable.contains(name); })};
    if (table.cases) continue;
    table.first = static_cast<AlternativeId>(grammar_.alternatives.size());
    for (const Alternative& alternative : element.alternatives)
      grammar_.alternatives.add({table.first, alternative.test});
  }
}

std::vector<NameId> Lowering::inheritable_attributes(const Type& type) const {
  if (grammar_.alternatives.empty()) return {};
  std::map<NameId, bool> is_inheritable;
  for (const AttributeUse* use : type.attributes.uses)
    is_inheritable[use->attribute->name] = use->is_inheritable;
  const std::optional<Wildcard>& wildcard = type.attributes.wildcard;
  if (wildcard && wildcard->processing != Processing::skip) {
    for (const Attribute* global : schema_.global_attributes)
      is_inheritable.try_emplace(global->name, global->is_inheritable);
  }
  std::vector<NameId> names;
  for (const auto& [name, is_so] : is_inheritable) {
    if (is_so) names.push_back(name);
  }
  return names;
}

PatternId Lowering::declare_alternatives(const Element& element, const Type* bound) {
  const TypeTable& table = type_tables_.at(&element);
  std::vector<PatternId> choices;
  TypeSet declared;
  for (const auto [index, alternative] : llvm::enumerate(element.alternatives)) {
    if (table.cases && !declared.insert(alternative.type).second) continue;
    choices.push_back(declare(element, *alternative.type, bound));
    if (table.cases) continue;
    grammar_.definitions[patterns_[choices.back()].definition].alternative =
        static_cast<AlternativeId>(index_of(table.first) + index);
  }
  return patterns_.choice(std::move(choices));
}

// With one selector for all its definitions, an element needs no set of threads at its start tag.
SelectorId Lowering::shared_selector(const Element& element, const Type* bound) {
  const auto [entry, added] = type_tables_.at(&element).selectors.try_emplace(bound);
  if (!added) return entry->second;
  llvm::SetVector<const Type*> named;
  std::map<const Type*, TypeSet> overridden;
  for (const Alternative& alternative : element.alternatives) {
    for (const Type* actual :
         derived_types(*alternative.type, blocked_for(element, *alternative.type))) {
      if (!can_be_named(*actual) || (bound != nullptr && !is_derived(*actual, *bound))) continue;
      named.insert(actual);
      overridden[actual].insert(alternative.type);
    }
  }
  std::vector<NamedContent> contents;
  for (const Type* actual : named)
    contents.push_back(named_content(*actual, content_where(element, *actual, overridden[actual])));
  return entry->second = grammar_.selectors.add(std::move(contents));
}

PatternId Lowering::content_where(const Element& element, const Type& type,
                                  const TypeSet& selected) {
  const AttributeCases& table = *type_tables_.at(&element).cases;
  if (!afford(table.selected.size() + type.attributes.size(), element.location))
    return not_allowed_pattern;
  // One attribute after another, from the last, turns each run of its cases into one pattern.
  std::vector<PatternId> conditions;
  conditions.reserve(table.selected.size());
  for (const std::size_t index : table.selected) {
    conditions.push_back(selected.contains(element.alternatives[index].type) ? empty_pattern
                                                                             : not_allowed_pattern);
  }
  NameClass tested_names;
  for (const TestedAttribute& tested : llvm::reverse(table.attributes)) {
    tested_names.flips.push_back(tested.name);
    const std::size_t count = tested.case_count();
    for (std::size_t run = 0; run < conditions.size() / count; ++run) {
      std::map<PatternId, std::vector<bool>> cases_by_rest;
      for (std::size_t i = 0; i < count; ++i) {
        const PatternId rest = conditions[run * count + i];
        if (rest != not_allowed_pattern)
          cases_by_rest.try_emplace(rest, count).first->second[i] = true;
      }
      std::vector<PatternId> ways;
      for (const auto& [rest, cases] : cases_by_rest)
        ways.push_back(patterns_.group({attribute_in_cases(type, tested, cases), rest}));
      conditions[run] = patterns_.choice(std::move(ways));
    }
    conditions.resize(conditions.size() / count);
  }
  sort_unique(tested_names.flips);
  PatternMap without_tested(patterns_, patterns_, [&](const Pattern& leaf) {
    if (leaf.kind != PatternKind::attribute) return patterns_.rebuild(leaf, {});
    NameClass names = subtract(grammar_.name_classes[leaf.names], tested_names, grammar_.names);
    if (names.empty()) return empty_pattern;
    return patterns_.attribute(grammar_.name_classes.intern(std::move(names)), leaf.value,
                               leaf.default_value);
  });
  const PatternId rest = body(type, extras_of(element));
  return patterns_.group({conditions[0], without_tested(attributes(type)), rest});
}

// What `type` says of the attribute, for these of its cases only.
PatternId Lowering::attribute_in_cases(const Type& type, const TestedAttribute& tested,
                                       const std::vector<bool>& cases) {
  const bool is_required = llvm::any_of(type.attributes.uses, [&](const AttributeUse* use) {
    return use->required && use->attribute->name == tested.name;
  });
  const bool may_lack = cases[TestedAttribute::absent] && !is_required;
  const bool may_have = llvm::is_contained(llvm::drop_begin(cases), true);
  std::vector<PatternId> ways;
  if (may_lack) ways.push_back(empty_pattern);
  for (const PatternId id : leaves_of(patterns_, attributes(type), PatternKind::attribute)) {
    const Pattern& leaf = patterns_[id];
    // One that cannot be there is still needed for its default.
    if (!has_name(grammar_, leaf.names, tested.name) ||
        !(may_have || (may_lack && leaf.default_value)))
      continue;
    ways.push_back(patterns_.attribute(grammar_.name_class(tested.name),
                                       tested.texts_of(leaf.value, cases, values_),
                                       leaf.default_value));
  }
  return patterns_.choice(std::move(ways));
}

}  // namespace hedge::compiler::xsd
