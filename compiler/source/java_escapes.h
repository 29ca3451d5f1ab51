// Java lets a pattern escape any punctuation, and published schemas rely on it, with '\/' and '\$'.
// XSD allows a backslash only before the characters that have a meaning in a pattern.
#pragma once

#include <string>
#include <string_view>

namespace hedge::compiler {

// The same pattern as XSD writes it.
inline std::string without_java_escapes(std::string_view pattern) {
  constexpr std::string_view never_special = " !\"#$%&',/:;<=>@_`~";
  std::string standard;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    if (pattern[i] == '\\' && i + 1 < pattern.size()) {
      if (never_special.find(pattern[++i]) == std::string_view::npos) standard += '\\';
    }
    standard += pattern[i];
  }
  return standard;
}

}  // namespace hedge::compiler
