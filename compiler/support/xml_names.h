// XML's names without a colon, as schemas write them.
#pragma once

#include <cstddef>
#include <string_view>

#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"

namespace hedge::compiler {

// The bytes of the longest one that `text` starts with.
inline std::size_t ncname_size(std::string_view text) {
  std::size_t size = 0;
  while (size < text.size()) {
    const Decoded next = decode_utf8(text.substr(size));
    const bool fits = size == 0 ? is_name_start(next.code) : is_name_character(next.code);
    if (!fits || next.code == ':') break;
    size += next.size;
  }
  return size;
}

inline bool is_ncname(std::string_view text) {
  return !text.empty() && ncname_size(text) == text.size();
}

}  // namespace hedge::compiler
