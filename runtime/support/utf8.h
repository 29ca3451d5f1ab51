// UTF-8, one character at a time.
#pragma once

#include <cstddef>
#include <string_view>

namespace hedge {

struct Decoded {
  char32_t code;
  unsigned size;  // 0: not UTF-8, or cut short
};

constexpr bool is_utf8_continuation(char byte) { return (byte & 0xc0) == 0x80; }

// The first character of a text that is not empty.
constexpr Decoded decode_utf8(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const unsigned size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (lead < 0xc2 || lead > 0xf4 || text.size() < size) return {0, 0};
  char32_t code = lead & (0x7f >> size);
  for (unsigned i = 1; i < size; ++i) {
    if (!is_utf8_continuation(text[i])) return {0, 0};
    code = code << 6 | (text[i] & 0x3f);
  }
  const char32_t least = size == 2 ? 0x80 : size == 3 ? 0x800 : 0x10000;
  if (code < least || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) return {0, 0};
  return {code, size};
}

// Writes up to four bytes and returns how many.
constexpr unsigned encode_utf8(char32_t code, char* out) {
  if (code < 0x80) {
    out[0] = static_cast<char>(code);
    return 1;
  }
  const unsigned size = code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  for (unsigned i = size - 1; i > 0; --i, code >>= 6) {
    out[i] = static_cast<char>(0x80 | (code & 0x3f));
  }
  out[0] = static_cast<char>((0xff00 >> size) | code);
  return size;
}

// The longest start of `text` within `size` bytes that ends between characters.
constexpr std::string_view whole_characters(std::string_view text, std::size_t size) {
  if (text.size() <= size) return text;
  while (size > 0 && is_utf8_continuation(text[size])) --size;
  return {text.data(), size};
}

// Whether a character can change how the text around it is shown: a control character, a line
// separator, or a mark of direction.
constexpr bool moves_the_cursor(char32_t c) {
  return c < 0x20 || (c >= 0x7f && c < 0xa0) || c == 0x61c || c == 0x200e || c == 0x200f ||
         (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
}

constexpr std::size_t count_characters(std::string_view text) {
  std::size_t count = 0;
  for (const char byte : text) count += is_utf8_continuation(byte) ? 0 : 1;
  return count;
}

}  // namespace hedge
