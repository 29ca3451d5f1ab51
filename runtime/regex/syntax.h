// The one parser of regular expressions: XSD's (part 2, appendix F), and XPath's, which add
// anchors, groups, reluctant repeats, back-references and flags (Functions and Operators 3.1,
// section 5.6.1). It is in the runtime because a rule may compute its pattern.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "runtime/regex/range_stack.h"
#include "runtime/support/message.h"

namespace hedge::regex {

// XSD 1.1 lets a hyphen stand anywhere in a class, and an unknown block matches every character.
enum class Dialect : std::uint8_t { xsd10, xsd11, xpath };

struct Flags {
  bool dot_matches_all = false;  // s
  bool multiline = false;        // m
  bool ignores_case = false;     // i
  bool ignores_spaces = false;   // x
  bool is_literal = false;       // q
};

std::optional<Flags> parse_flags(std::string_view letters);

enum class TermId : std::uint32_t {};

inline constexpr std::uint64_t unbounded = UINT64_MAX;
inline constexpr int deepest_nesting = 200;
inline constexpr std::size_t most_ranges = 4'000'000;

struct Term {
  enum class Kind : std::uint8_t {
    set,
    sequence,
    choice,
    repeat,
    group,
    back_reference,
    text_start,
    text_end,
    line_start,
    line_end
  };

  Kind kind;
  bool is_reluctant = false;
  std::uint32_t group = 0;
  TermId child = none<TermId>;
  TermId sibling = none<TermId>;
  Slice set = {};
  std::uint64_t min = 0;
  std::uint64_t max = 0;
};

struct Syntax {
  const Term& operator[](TermId term) const { return terms[index_of(term)]; }

  Buffer<Term> terms;
  RangeStack sets;
  TermId root = none<TermId>;
  Buffer<std::uint32_t> group_parents;  // group 0 is the whole expression
  bool has_back_references = false;
};

struct SyntaxError {
  Message message;
  bool is_limit = false;
};

[[nodiscard]] bool parse(std::string_view pattern, Dialect dialect, Flags flags, Syntax& syntax,
                         SyntaxError& error);

}  // namespace hedge::regex
