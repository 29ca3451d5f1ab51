#include "runtime/engine/native_text.h"

#include <cstring>

#include "runtime/support/characters.h"
#include "runtime/support/hash.h"
#include "runtime/support/utf8.h"

namespace hedge::native {
namespace {

struct Reference {
  const char* end;
  char32_t code;
};

unsigned digit_value(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : 16;
}

Reference read_character_reference(const char* digits) {
  const unsigned base = *digits == 'x' ? 16 : 10;
  if (base == 16) ++digits;
  char32_t code = 0;
  for (; digit_value(*digits) < base && code <= 0x10ffff; ++digits) {
    code = code * base + digit_value(*digits);
  }
  if (*digits != ';' || !is_xml_character(code)) return {};
  return {digits + 1, code};
}

Reference read_reference(const char* input) {
  const auto is = [&](std::string_view text) {
    return std::memcmp(input, text.data(), text.size()) == 0;
  };
  if (is("&amp;")) return {input + 5, '&'};
  if (is("&lt;")) return {input + 4, '<'};
  if (is("&gt;")) return {input + 4, '>'};
  if (is("&#")) return read_character_reference(input + 2);
  if (is("&quot;")) return {input + 6, '"'};
  if (is("&apos;")) return {input + 6, '\''};
  return {};
}

}  // namespace

const char* skip_reference(const char* input) { return read_reference(input).end; }

const char* skip_end_tag(const char* input, const char* name, std::uint64_t size) {
  // The comparison stops at the zero that ends the input.
  if (name == nullptr || std::strncmp(input + 2, name, size) != 0) return nullptr;
  input += 2 + size;
  while (is_space(*input)) ++input;
  return *input == '>' ? input + 1 : nullptr;
}

// Looks at whole words, and so perhaps at the bytes after the text.
bool needs_decoding(std::string_view text) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  for (std::size_t i = 0; i < text.size(); i += 8) {
    const auto word = load_word<std::uint64_t>(text.data() + i);
    const std::uint64_t ampersands = word ^ (ones * '&');
    const std::uint64_t found =
        (((word - ones * ' ') & ~word) | ((ampersands - ones) & ~ampersands)) & (ones * 0x80);
    if (found != 0) return i + __builtin_ctzll(found) / 8 < text.size();
  }
  return false;
}

std::string_view decode(std::string_view text, Spelling spelling, char* out) {
  char* const first = out;
  const char* const end = text.data() + text.size();
  for (const char* input = text.data(); input < end;) {
    if (*input == '&') {
      const Reference reference = read_reference(input);
      out += encode_utf8(reference.code, out);
      input = reference.end;
      continue;
    }
    char c = *input++;
    if (c == '\r') {
      if (*input == '\n') ++input;
      c = '\n';
    }
    *out++ = spelling == Spelling::attribute && is_space(c) ? ' ' : c;
  }
  return {first, static_cast<std::size_t>(out - first)};
}

}  // namespace hedge::native
