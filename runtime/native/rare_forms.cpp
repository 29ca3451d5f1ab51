#include "runtime/native/rare_forms.h"

#include <cstring>

#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"

namespace hedge::native {
namespace {

unsigned digit_value(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : 16;
}

PlainReference read_character_reference(const char* digits) {
  const unsigned base = *digits == 'x' ? 16 : 10;
  if (base == 16) ++digits;
  char32_t code = 0;
  for (; digit_value(*digits) < base && code <= 0x10ffff; ++digits) {
    code = code * base + digit_value(*digits);
  }
  if (*digits != ';' || !is_xml_character(code)) return {};
  return {digits + 1, code};
}

// Passes over a comment, or one end of a CDATA section.
bool skip_section_mark(const char*& input, bool& in_cdata) {
  const std::string_view mark = in_cdata ? "]]>" : "<![CDATA[";
  if (*input != mark[0]) return false;
  if (std::memcmp(input, mark.data(), mark.size()) == 0) {
    input += mark.size();
    in_cdata = !in_cdata;
    return true;
  }
  if (!in_cdata) input = std::strstr(input + 4, "-->") + 3;
  return !in_cdata;
}

}  // namespace

PlainReference read_plain_reference(const char* input) {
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

const char* skip_reference(const char* input) { return read_plain_reference(input).end; }

const char* skip_end_tag(const char* input, const char* name, std::uint64_t size) {
  // The comparison stops at the zero that ends the input.
  if (name == nullptr || std::strncmp(input + 2, name, size) != 0) return nullptr;
  input += 2 + size;
  while (is_space(*input)) ++input;
  return *input == '>' ? input + 1 : nullptr;
}

WrittenAttribute find_type_attribute(const char* input) {
  constexpr std::string_view ending = ":type";
  while (is_space(*input)) {
    const char* const space = input;
    while (is_space(*input)) ++input;
    const char* const name = input;
    while (static_cast<unsigned char>(*input) > ' ' && *input != '=' && *input != '>' &&
           *input != '/')
      ++input;
    if (*input != '=' || (input[1] != '"' && input[1] != '\'')) break;
    if (std::string_view(name, input).starts_with("xmlns")) break;
    const bool is_type = std::string_view(name, input).ends_with(ending);
    const char quote = input[1];
    input = std::strchr(input + 2, quote);
    if (input == nullptr) return {};
    ++input;
    if (is_type) return {space, {name, input}};
  }
  return {};
}

std::string_view decode(std::string_view text, TextSyntax syntax, char* out) {
  char* const first = out;
  const char* const end = text.data() + text.size();
  bool in_cdata = false;
  for (const char* input = text.data(); input < end;) {
    if (syntax == TextSyntax::sections && skip_section_mark(input, in_cdata)) continue;
    if (*input == '&' && !in_cdata && syntax != TextSyntax::plain) {
      const PlainReference reference = read_plain_reference(input);
      out += encode_utf8(reference.code, out);
      input = reference.end;
      continue;
    }
    char c = *input++;
    if (c == '\r') {
      if (*input == '\n') ++input;
      c = '\n';
    }
    *out++ = syntax == TextSyntax::attribute && is_space(c) ? ' ' : c;
  }
  return {first, static_cast<std::size_t>(out - first)};
}

}  // namespace hedge::native
