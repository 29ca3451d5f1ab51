// Texts that are likely to tell types apart: the types' own constants, and the values just beside
// each limit. The caller has to check which types accept them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "compiler/values/value_types.h"

namespace hedge::compiler {

// Shortest first.
std::vector<Literal> likely_texts(const ValueTypes& types, std::span<const ValueTypeId> ids);

// The strings and the numbers that an XPath test mentions, and the numbers next to those.
std::vector<std::string> constants_in(std::string_view test);

// A text of a string or binary form with this length, made of the letters in turn.
std::string text_of_length(values::Form form, std::uint64_t length, std::string_view letters);

// Longer texts than this are never made.
inline constexpr std::uint64_t longest_text = 4'000'000;

}  // namespace hedge::compiler
