// Answers questions about the texts of value types, such as "is there a text of this type that
// those types reject?", and remembers the answers.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "compiler/analysis/documents/document.h"

namespace hedge::compiler {

// What the tokens of a type's texts may be.
struct Roles {
  bool id = false;
  bool reference = false;
  bool entity = false;
  bool other_than_entity = false;
  bool qualified_name = false;
  bool plain = false;  // neither an ID nor a reference
};

Roles roles_of(const ValueTypes& values, ValueTypeId type);

// The values that an empty text, or a part of it, is read as.
std::set<std::string> defaults_of(const ValueTypes& values, ValueTypeId type);

// Types with the same signature agree on which of their common texts are equal as keys.
std::string key_signature(const ValueTypes& values, ValueTypeId type);
// Types with the same signature give their common texts the same value and type in XPath.
std::string typed_value_signature(const ValueTypes& values, ValueTypeId type);

struct FoundText {
  Cost cost;  // `impossible` if there is provably none, `doubtful` if none was found
  Literal literal = {};

  bool exists() const { return cost < doubtful; }
};

// A cell of a Venn diagram: the texts of one type that exactly the marked other types accept.
struct Region {
  std::vector<bool> inside;
  FoundText example;
};

// `exact` asks for all the regions. `least_accepted` is enough to find a text that the other types
// reject: it may leave out a region if another lies inside only some of the same types.
enum class Detail : std::uint8_t { least_accepted, exact };

class TextSolver {
 public:
  explicit TextSolver(ValueTypes& values) : values_(values) {}

  ValueTypes& values() { return values_; }
  // For all later questions together. Past that, each gets only a short search.
  void limit_steps(std::size_t steps) { steps_left_ = steps; }

  const FoundText& find(std::vector<ValueTypeId> inside, std::vector<ValueTypeId> outside);
  const FoundText& smallest(ValueTypeId type) { return find({type}, {}); }
  // True only if that is proved.
  bool includes(ValueTypeId wide, ValueTypeId narrow);
  bool accepts(ValueTypeId type, const Literal& literal) const;
  std::vector<Region> regions(ValueTypeId type, const std::vector<ValueTypeId>& others,
                              Detail detail);
  // The type whose texts are those of the region.
  ValueTypeId type_of(ValueTypeId type, const std::vector<ValueTypeId>& others,
                      const Region& region);

  ValueTypeId any_of(std::vector<ValueTypeId> types);
  ValueTypeId not_blank() { return values_.except(values_.any_text(), values_.blank_text()); }

  // The last question on values that had no answer, in words.
  const std::string& open_question() const { return open_question_; }

 private:
  using Question = std::pair<std::vector<ValueTypeId>, std::vector<ValueTypeId>>;

  FoundText answer(const Question& question);
  std::vector<Region> least_regions(ValueTypeId type, const std::vector<ValueTypeId>& others);
  FoundText split(ValueTypeId type, const std::vector<ValueTypeId>& others, const Region& region,
                  bool is_inside);
  std::vector<Region> all_regions(ValueTypeId type, const std::vector<ValueTypeId>& others);

  ValueTypes& values_;
  std::map<Question, FoundText> answers_;
  std::string open_question_;
  std::size_t steps_left_ = SIZE_MAX;
};

}  // namespace hedge::compiler
