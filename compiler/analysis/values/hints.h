// Texts worth trying on some types: their own constants, and what lies just beside each limit.
// Whether a hint is valid is for the caller to find out.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "compiler/values/value_types.h"

namespace hedge::compiler {

// Shortest first.
std::vector<Literal> hints_for(const ValueTypes& types, std::span<const ValueTypeId> ids);

// A text of a string or binary form with this length, made of the letters in turn.
std::string text_of_length(values::Form form, std::uint64_t length, std::string_view letters);

// Longer texts than this are never made.
inline constexpr std::uint64_t longest_text = 4'000'000;

}  // namespace hedge::compiler
