// What the operations on texts share.
#pragma once

#include <cstddef>
#include <cstring>
#include <string_view>

#include "runtime/support/part_of.h"

namespace hedge::xpath {

// Codes are short, and mostly differ at once, so a loop costs less than a call.
inline bool is_same_text(std::string_view a, std::string_view b) {
  if (a.size() != b.size()) return false;
  if (a.size() > 4) return std::memcmp(a.data(), b.data(), a.size()) == 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (a[i] != b[i]) return false;
  }
  return true;
}

// As string_view::find, but in linear time.
inline std::size_t find_text(std::string_view text, std::string_view part) {
  if (part.size() > text.size()) return std::string_view::npos;
  if (part.empty()) return 0;
  const void* const found = part.size() == 1
                                ? std::memchr(text.data(), part[0], text.size())
                                : ::memmem(text.data(), text.size(), part.data(), part.size());
  return found == nullptr ? std::string_view::npos : static_cast<const char*>(found) - text.data();
}

constexpr char to_ascii_lower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c | 0x20) : c;
}

// Work on texts costs one step for so many bytes.
inline constexpr std::size_t bytes_per_step = 16;

}  // namespace hedge::xpath
