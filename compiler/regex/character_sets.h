// Sets of characters, and those that patterns can name. Categories and blocks come from ICU.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace hedge::compiler {

inline constexpr char32_t last_character = 0x10ffff;

struct CharacterRange {
  char32_t first;
  char32_t last;
  auto operator<=>(const CharacterRange&) const = default;
};

// Sorted, with gaps between the ranges.
using CharacterSet = std::vector<CharacterRange>;

// Of any ranges, in any order.
CharacterSet set_of(std::vector<CharacterRange> ranges);
CharacterSet complement(const CharacterSet& set);
CharacterSet difference(const CharacterSet& set, const CharacterSet& removed);

// What stands in the braces of \p{Lu} or \p{IsGreek}.
std::optional<CharacterSet> property_set(std::string_view name);
// The letter of \d, \S and the like.
std::optional<CharacterSet> escape_set(char32_t letter);

}  // namespace hedge::compiler
