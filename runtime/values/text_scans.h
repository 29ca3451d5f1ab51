// Scans of text that the checks share: white space, tokens, and counts. The long ones take sixteen
// bytes at a time, in the compiler's portable vectors.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/format/value_tables.h"
#include "runtime/support/characters.h"

namespace hedge::values {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
constexpr bool is_hex_digit(char c) {
  return is_digit(c) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'f');
}

// As trim(), but quicker for the usual text that needs none.
inline std::string_view trimmed(std::string_view text) {
  const auto is_visible = [](char c) { return static_cast<unsigned char>(c) > ' '; };
  if (!text.empty() && is_visible(text.front()) && is_visible(text.back())) return text;
  return trim(text);
}

// Takes the next token off `rest`. Empty if there is none.
inline std::string_view take_token(std::string_view& rest) {
  const char* p = rest.data();
  const char* const end = p + rest.size();
  while (p != end && is_space(*p)) ++p;
  const char* const first = p;
  while (p != end && !is_space(*p)) ++p;
  rest = {p, end};
  return {first, p};
}

// Whether the rule would leave a text as it is. For `collapse`, the text is already trimmed.
bool is_normal(std::string_view text, WhiteSpace rule);
// Writes at most text.size() bytes, and returns how many.
std::size_t normalize(std::string_view text, WhiteSpace rule, char* out);

std::size_t length_of(std::string_view text);  // in characters

// Reads hexBinary or base64Binary, in any number of pieces.
class BinaryScan {
 public:
  explicit BinaryScan(Form form = Form::base64_binary) : is_hex_(form == Form::hex_binary) {}

  void add(std::string_view piece) { is_hex_ ? add_hex(piece) : add_base64(piece); }
  bool is_valid() const;
  std::uint64_t octets() const { return is_hex_ ? digits_ / 2 : digits_ * 3 / 4; }

 private:
  void add_hex(std::string_view piece);
  void add_base64(std::string_view piece);
  void add_base64_bytes(std::string_view bytes);

  std::uint64_t digits_ = 0;
  std::uint64_t after_digits_ = 0;  // base64's `=`, or the spaces that end hex
  char last_digit_ = 0;
  bool is_hex_;
  bool failed_ = false;
};

}  // namespace hedge::values
