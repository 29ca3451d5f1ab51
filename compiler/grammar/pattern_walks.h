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

// Counts how often a content can hold elements or attributes of one name: for `a, (a | b)`, the
// element a occurs 1 to 2 times. Without a name, it counts all the leaves of the kind.
class OccurrenceCounter {
 public:
  struct Range {
    std::uint64_t min;
    std::uint64_t max;
  };

  OccurrenceCounter(const Grammar& grammar, PatternKind kind, NameId name)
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

// Divides all names into the sets that the classes cannot tell apart, and returns one name for each
// set. For `a` and `* - b` these are a, b and *, where * represents all names but a and b.
std::vector<NameId> representative_names(const Grammar& grammar,
                                         std::span<const NameClassId> classes);
// The set that `key` stands for, where `keys` is the result of representative_names.
NameClass names_represented_by(NameId key, std::span<const NameId> keys, const Names& names);

std::vector<NameClassId> names_of(const Grammar& grammar,
                                  std::span<const DefinitionId> definitions);
// The classes of an element or an attribute leaf.
NameClassId names_of_leaf(const Grammar& grammar, PatternId leaf);
bool mentions_attribute(const Grammar& grammar, PatternId content, NameId name);
bool has_name(const Grammar& grammar, NameClassId names, NameId name);

}  // namespace hedge::compiler
