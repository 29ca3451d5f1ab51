// Copies a text that is most often so short that calling memcpy would cost more than the copy.
#pragma once

#include <cstddef>
#include <cstring>
#include <string_view>

namespace hedge {

inline void copy_short(std::string_view text, char* out) {
  const char* const in = text.data();
  const std::size_t size = text.size();
  // Two words, which may overlap, cover up to twice the size of one.
  const auto copy_ends = [&](std::size_t word) {
    std::memcpy(out, in, word);
    std::memcpy(out + size - word, in + size - word, word);
  };
  if (size > 16) {
    std::memcpy(out, in, size);
  } else if (size >= 8) {
    copy_ends(8);
  } else if (size >= 4) {
    copy_ends(4);
  } else if (size >= 2) {
    copy_ends(2);
  } else if (size == 1) {
    *out = *in;
  }
}

}  // namespace hedge
