// Walks over patterns, which share operands and so must be visited once each, and the division of
// all names into the few sets that some name classes tell apart.
#pragma once

#include <functional>
#include <span>
#include <unordered_map>
#include <vector>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

// The operands at any depth that have none themselves. Elements are not entered.
std::vector<PatternId> leaves_of(const Patterns& patterns, std::span<const PatternId> roots);
std::vector<PatternId> leaves_of(const Patterns& patterns, PatternId root, PatternKind kind);
std::vector<DefinitionId> all_definitions(const Grammar& grammar);
// The definitions of the element leaves, sorted.
std::vector<DefinitionId> children_of(const Patterns& patterns, std::span<const PatternId> roots);

// Copies patterns with each leaf replaced. `from` and `to` may be the same.
class PatternMap {
 public:
  using Replace = std::function<PatternId(const Pattern& leaf)>;

  PatternMap(const Patterns& from, Patterns& to, Replace replace)
      : from_(from), to_(to), replace_(std::move(replace)) {}

  PatternId operator()(PatternId id);

 private:
  const Patterns& from_;
  Patterns& to_;
  Replace replace_;
  std::unordered_map<PatternId, PatternId> copies_;
};

// In all the contents of a grammar.
void replace_leaves(Grammar& grammar, PatternMap::Replace replace);

// How often a content can hold leaves of one kind and one name, or without a name, of any.
class Counter {
 public:
  struct Range {
    std::uint64_t min;
    std::uint64_t max;
  };

  Counter(const Grammar& grammar, PatternKind kind, NameId name)
      : grammar_(grammar), kind_(kind), name_(name) {}

  Range operator()(PatternId id);
  Range of_any(const std::vector<PatternId>& contents);

 private:
  Range of_leaf(PatternId leaf) const;
  Range of_operands(const Pattern& pattern);

  const Grammar& grammar_;
  PatternKind kind_;
  NameId name_;
  std::unordered_map<PatternId, Range> known_;
};

// In a reduced grammar, the definitions that have a bound on the number of their descendants.
IndexVector<DefinitionId, bool> find_bounded(const Grammar& grammar);

// One key for each set of names that the classes cannot tell apart. A wildcard among the keys
// stands for its names but for those that narrower keys stand for.
std::vector<NameId> keys_of(const Grammar& grammar, std::span<const NameClassId> classes);
NameClass names_of_key(NameId key, std::span<const NameId> keys, const Names& names);

std::vector<NameClassId> names_of(const Grammar& grammar,
                                  std::span<const DefinitionId> definitions);
// The classes of an element or an attribute leaf.
NameClassId names_of_leaf(const Grammar& grammar, PatternId leaf);
bool mentions_attribute(const Grammar& grammar, PatternId content, NameId name);
bool has_name(const Grammar& grammar, NameClassId names, NameId name);

}  // namespace hedge::compiler
