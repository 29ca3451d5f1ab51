// The symbols of a tree language are the names of elements.
#pragma once

#include <cstddef>
#include <string_view>

#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"

namespace hedge::compiler::trees {

// The length of the XML name without a colon that `text` starts with.
inline std::size_t name_size(std::string_view text) {
  std::size_t size = 0;
  while (size < text.size()) {
    const Decoded next = decode_utf8(text.substr(size));
    const bool fits = size == 0 ? is_name_start(next.code) : is_name_character(next.code);
    if (!fits || next.code == ':') break;
    size += next.size;
  }
  return size;
}

inline bool is_name(std::string_view text) {
  return !text.empty() && name_size(text) == text.size();
}

}  // namespace hedge::compiler::trees
