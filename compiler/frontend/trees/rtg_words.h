// The words of the .rtg format that stand for enumerators, in the enumerators' order.
#pragma once

#include <array>
#include <string_view>

namespace hedge::compiler::trees {

inline constexpr std::array<std::string_view, 3> spacing_words = {"any", "plain", "nothing"};
inline constexpr std::array<std::string_view, 5> constraint_words = {"unique", "key", "keyref",
                                                                     "nillable", "skipped"};
// The patterns with the first four ids. No rule can have these names.
inline constexpr std::array<std::string_view, 4> pattern_words = {"none", "empty", "text",
                                                                  "some_text"};

}  // namespace hedge::compiler::trees
