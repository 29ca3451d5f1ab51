#include "compiler/grammar/pattern_walks.h"

#include <llvm/Support/MathExtras.h>

#include <algorithm>
#include <unordered_set>

#include "compiler/support/sorted.h"

namespace hedge::compiler {

std::vector<PatternId> leaves_of(const Patterns& patterns, std::span<const PatternId> roots) {
  std::vector<PatternId> leaves;
  std::vector<PatternId> work(roots.rbegin(), roots.rend());
  std::unordered_set<PatternId> seen;
  while (!work.empty()) {
    const PatternId id = work.back();
    work.pop_back();
    if (!seen.insert(id).second) continue;
    const std::vector<PatternId>& operands = patterns[id].operands;
    if (operands.empty()) leaves.push_back(id);
    work.insert(work.end(), operands.rbegin(), operands.rend());
  }
  return leaves;
}

std::vector<PatternId> leaves_of(const Patterns& patterns, PatternId root, PatternKind kind) {
  std::vector<PatternId> leaves = leaves_of(patterns, {&root, 1});
  std::erase_if(leaves, [&](PatternId leaf) { return patterns[leaf].kind != kind; });
  return leaves;
}

std::vector<DefinitionId> all_definitions(const Grammar& grammar) {
  std::vector<DefinitionId> all;
  for (const DefinitionId id : grammar.definitions.ids()) all.push_back(id);
  return all;
}

std::vector<DefinitionId> children_of(const Patterns& patterns, std::span<const PatternId> roots) {
  std::vector<DefinitionId> children;
  for (const PatternId leaf : leaves_of(patterns, roots)) {
    if (patterns[leaf].kind == PatternKind::element) children.push_back(patterns[leaf].definition);
  }
  sort_unique(children);
  return children;
}

PatternId PatternMap::operator()(PatternId id) {
  if (id == not_allowed_pattern || id == empty_pattern) return id;
  if (const auto known = copies_.find(id); known != copies_.end()) return known->second;
  const Pattern& pattern = from_[id];
  std::vector<PatternId> operands = pattern.operands;
  for (PatternId& operand : operands) operand = (*this)(operand);
  const PatternId copy =
      operands.empty() ? replace_(pattern) : to_.rebuild(pattern, std::move(operands));
  return copies_[id] = copy;
}

void replace_leaves(Grammar& grammar, PatternMap::Replace replace) {
  PatternMap replaced(grammar.patterns, grammar.patterns, std::move(replace));
  for (Definition& definition : grammar.definitions)
    definition.content = replaced(definition.content);
  for (std::vector<NamedContent>& selector : grammar.selectors) {
    for (NamedContent& named : selector) named.content = replaced(named.content);
  }
}

OccurrenceCounter::Range OccurrenceCounter::operator()(PatternId id) {
  const Pattern& pattern = grammar_.patterns[id];
  if (pattern.operands.empty()) return pattern.kind == kind_ ? of_leaf(id) : Range{0, 0};
  if (kind_ == PatternKind::attribute && !grammar_.patterns.has_attributes(id)) return {0, 0};
  if (const auto known = known_.find(id); known != known_.end()) return known->second;
  return known_[id] = of_operands(pattern);
}

OccurrenceCounter::Range OccurrenceCounter::of_any(const std::vector<PatternId>& contents) {
  Range range{unbounded, 0};
  for (const PatternId content : contents) {
    const Range part = (*this)(content);
    range = {std::min(range.min, part.min), std::max(range.max, part.max)};
  }
  return range;
}

OccurrenceCounter::Range OccurrenceCounter::of_leaf(PatternId leaf) const {
  if (name_ == none<NameId>) return {1, 1};
  const NameClassId names = names_of_leaf(grammar_, leaf);
  if (!has_name(grammar_, names, name_)) return {0, 0};
  const bool is_only =
      grammar_.name_classes[names].flips.size() == 1 && !grammar_.names.is_wildcard(name_);
  return {is_only ? 1U : 0U, 1};
}

OccurrenceCounter::Range OccurrenceCounter::of_operands(const Pattern& pattern) {
  if (pattern.kind == PatternKind::choice) return of_any(pattern.operands);
  Range range{0, 0};
  for (const PatternId operand : pattern.operands) {
    const Range part = (*this)(operand);
    range = {llvm::SaturatingAdd(range.min, part.min), llvm::SaturatingAdd(range.max, part.max)};
  }
  if (pattern.kind != PatternKind::repeat) return range;
  return {llvm::SaturatingMultiply(range.min, pattern.min),
          llvm::SaturatingMultiply(range.max, pattern.max)};
}

IndexVector<DefinitionId, bool> find_bounded(const Grammar& grammar) {
  OccurrenceCounter children(grammar, PatternKind::element, none<NameId>);
  IndexVector<DefinitionId, std::vector<DefinitionId>> parents(grammar.definitions.size());
  IndexVector<DefinitionId, std::size_t> missing;
  std::vector<DefinitionId> work;
  for (const DefinitionId id : grammar.definitions.ids()) {
    const PatternId content = grammar.definitions[id].content;
    missing.add(children(content).max == unbounded ? 1 : 0);
    for (const DefinitionId child : children_of(grammar.patterns, {&content, 1})) {
      parents[child].push_back(id);
      ++missing[id];
    }
    if (missing[id] == 0) work.push_back(id);
  }
  IndexVector<DefinitionId, bool> is_bounded(grammar.definitions.size());
  while (!work.empty()) {
    const DefinitionId id = work.back();
    work.pop_back();
    is_bounded[id] = true;
    for (const DefinitionId parent : parents[id]) {
      if (--missing[parent] == 0) work.push_back(parent);
    }
  }
  return is_bounded;
}

std::vector<NameId> representative_names(const Grammar& grammar,
                                         std::span<const NameClassId> classes) {
  std::vector<NameId> keys;
  for (const NameClassId id : classes) {
    const std::vector<NameId>& flips = grammar.name_classes[id].flips;
    keys.insert(keys.end(), flips.begin(), flips.end());
  }
  sort_unique(keys);
  return keys;
}

NameClass names_represented_by(NameId key, std::span<const NameId> keys, const Names& names) {
  NameClass rest = NameClass::of(key);
  if (!names.is_wildcard(key)) return rest;
  for (const NameId other : keys) {
    if (other == foreign_name) continue;
    const NameId wildcard = names.others(names.space(other));
    const bool has_wildcard = other != wildcard && std::ranges::binary_search(keys, wildcard);
    if ((has_wildcard ? wildcard : foreign_name) == key) rest.flips.push_back(other);
  }
  sort_unique(rest.flips);
  return rest;
}

std::vector<NameClassId> names_of(const Grammar& grammar,
                                  std::span<const DefinitionId> definitions) {
  std::vector<NameClassId> classes;
  for (const DefinitionId id : definitions) classes.push_back(grammar.definitions[id].names);
  return classes;
}

NameClassId names_of_leaf(const Grammar& grammar, PatternId leaf) {
  const Pattern& pattern = grammar.patterns[leaf];
  return pattern.kind == PatternKind::element ? grammar.definitions[pattern.definition].names
                                              : pattern.names;
}

bool mentions_attribute(const Grammar& grammar, PatternId content, NameId name) {
  return std::ranges::any_of(
      leaves_of(grammar.patterns, content, PatternKind::attribute),
      [&](PatternId leaf) { return has_name(grammar, grammar.patterns[leaf].names, name); });
}

bool has_name(const Grammar& grammar, NameClassId names, NameId name) {
  return grammar.name_classes[names].contains(name, grammar.names);
}

}  // namespace hedge::compiler
