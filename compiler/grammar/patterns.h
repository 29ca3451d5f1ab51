// Regular expressions over attributes, text and child elements. They are simplified as they are
// built and then interned, so comparing patterns is comparing ids, and an operand's id is below
// that of its pattern.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "compiler/grammar/names.h"
#include "compiler/support/index_vector.h"

namespace hedge::compiler {

enum class PatternId : std::uint32_t {};

inline constexpr PatternId not_allowed_pattern{0};
inline constexpr PatternId empty_pattern{1};
inline constexpr PatternId text_pattern{2};  // any text, or none
// Text that is not all white space, which a complement needs. An element must stand between any two
// of these, because a document cannot tell one text from two.
inline constexpr PatternId some_text_pattern{3};
inline constexpr std::uint64_t unbounded = UINT64_MAX;

enum class PatternKind : std::uint8_t {
  not_allowed,
  empty,
  text,
  some_text,
  value,
  attribute,
  element,
  choice,
  group,
  interleave,
  repeat,
  condition,  // only in a hedge automaton: empty if a formula held of the start tag
};

struct Pattern {
  PatternKind kind;
  std::vector<PatternId> operands = {};
  DefinitionId definition = none<DefinitionId>;  // element
  ValueTypeId value = none<ValueTypeId>;         // value, attribute
  NameClassId names = none<NameClassId>;         // attribute
  FormulaId formula = none<FormulaId>;           // condition
  std::uint64_t min = 0;                         // repeat
  std::uint64_t max = 0;
  std::optional<std::string> default_value = {};  // attribute
  auto operator<=>(const Pattern&) const = default;
};

// Front ends keep to RELAX NG's restrictions, which hold in the other languages anyway:
// - A value is an element's whole text, so it is grouped only with attributes and not repeated.
// - The attributes of a group's or an interleave's operands have disjoint names.
// - A repeated attribute is reached only through choices and repeats, whose bounds are 0, 1 or
//   unbounded. An attribute with infinitely many names is repeated.
class Patterns {
 public:
  Patterns();

  PatternId value(ValueTypeId type);
  // The default counts only for IDs and keys: it does not make the attribute optional.
  PatternId attribute(NameClassId names, ValueTypeId type,
                      std::optional<std::string> default_value = {});
  PatternId element(DefinitionId definition);
  PatternId condition(FormulaId formula);
  PatternId choice(std::vector<PatternId> operands);
  PatternId group(std::vector<PatternId> operands);
  PatternId interleave(std::vector<PatternId> operands);
  PatternId repeat(PatternId body, std::uint64_t min, std::uint64_t max);
  PatternId optional(PatternId body) { return choice({empty_pattern, body}); }
  PatternId mixed(PatternId body) { return interleave({text_pattern, body}); }
  // A pattern of the kind and the bounds of `like`, on other operands.
  PatternId rebuild(const Pattern& like, std::vector<PatternId> operands);

  const Pattern& operator[](PatternId id) const { return patterns_[index_of(id)]; }
  std::size_t size() const { return patterns_.size(); }
  IdRange<PatternId> ids() const { return facts_.ids(); }
  // Matches an element without attributes, text or children. A value or a condition does not count.
  bool is_nullable(PatternId id) const { return facts_[id].nullable; }
  bool has_attributes(PatternId id) const { return facts_[id].has_attributes; }
  bool has_value(PatternId id) const { return facts_[id].has_value; }
  // How many parts it has when shared ones are written out, up to UINT32_MAX.
  std::uint32_t written_size(PatternId id) const { return facts_[id].written_size; }

 private:
  struct Facts {
    bool nullable;
    bool has_attributes;
    bool has_value;
    std::uint32_t written_size;
  };
  PatternId intern(Pattern pattern);
  PatternId join(PatternKind kind, std::vector<PatternId> operands);
  void count_equal_neighbours(std::vector<PatternId>& group);
  PatternId repeat_of_repeat(const Pattern& inner, std::uint64_t min, std::uint64_t max);

  std::deque<Pattern> patterns_;  // so that references stay good while it grows
  std::unordered_multimap<std::size_t, PatternId> by_hash_;
  IndexVector<PatternId, Facts> facts_;
};

}  // namespace hedge::compiler
