// How often some contents can hold the elements or the attributes of each name. OccurrenceCounter
// answers that for one name, and this for all at once, in one pass over the patterns.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "compiler/grammar/pattern_walks.h"

namespace hedge::compiler {

class Occurrences {
 public:
  using Range = OccurrenceCounter::Range;
  // True of the parts that are to be taken as matching nothing.
  using Filter = std::function<bool(PatternId)>;

  // `names` are those that the contents tell apart, as from representative_names.
  Occurrences(const Grammar& grammar, PatternKind kind, std::span<const NameId> names,
              std::span<const PatternId> contents, Filter is_left_out);

  bool matches_nothing() const { return !all_.has_value(); }
  Range operator[](NameId name) const;

 private:
  struct Count {
    NameId name;
    Range range;
  };
  // Sorted by name, without the names that never occur. Nothing if the pattern matches nothing.
  using Counts = std::optional<std::vector<Count>>;

  const Counts& counts_of(PatternId id);
  Counts of_leaf(PatternId id) const;
  Counts of_operands(std::span<const PatternId> operands, bool is_choice);

  const Grammar& grammar_;
  PatternKind kind_;
  std::span<const NameId> names_;
  Filter is_left_out_;
  std::unordered_map<PatternId, Counts> known_;
  Counts all_;
};

// Those of `names`, as from representative_names, that are in the class.
std::vector<NameId> names_within(const Grammar& grammar, NameClassId id,
                                 std::span<const NameId> names);

// Whether the content can have a child named `first` somewhere before one named `second`.
bool may_precede(const Grammar& grammar, PatternId content, NameId first, NameId second);

}  // namespace hedge::compiler
