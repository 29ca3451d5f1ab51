#include "runtime/formatting/json.h"

#include "runtime/support/characters.h"
#include "runtime/support/part_of.h"
#include "runtime/values/numbers.h"

namespace hedge::formatting {
namespace {

using TokenKind = JsonToken::Kind;

constexpr std::string_view escape_letters = "\"\\/bfnrt";
constexpr std::string_view escaped_characters = "\"\\/\b\f\n\r\t";
constexpr std::string_view hex_digits = "0123456789ABCDEF";
constexpr char32_t no_code_unit = UINT32_MAX;

// Of "\uXXXX" at the start of a text.
char32_t code_unit_of(std::string_view text) {
  if (text.size() < 6 || !text.starts_with("\\u")) return no_code_unit;
  char32_t unit = 0;
  for (const char c : part_of(text, 2, 4)) {
    const std::size_t digit = hex_digits.find(static_cast<char>(c >= 'a' ? c - 0x20 : c));
    if (digit == std::string_view::npos) return no_code_unit;
    unit = unit * 16 + digit;
  }
  return unit;
}

}  // namespace

JsonReader::JsonReader(std::string_view text) : rest_(text), size_(text.size()) { take("\ufeff"); }

bool JsonReader::take(std::string_view token) {
  while (!rest_.empty() && is_space(rest_[0])) rest_.remove_prefix(1);
  if (!rest_.starts_with(token)) return false;
  rest_.remove_prefix(token.size());
  return true;
}

JsonToken JsonReader::next() {
  if (due_ == Due::value) return value();
  if (closers_.empty()) return {is_blank(rest_) ? TokenKind::end : TokenKind::fault};
  if (take({&closers_.back(), 1})) {
    closers_.pop();
    due_ = Due::further_member;
    return {TokenKind::close};
  }
  if (due_ == Due::further_member && !take(",")) return {TokenKind::fault};
  if (closers_.back() == ']') return value();
  due_ = Due::value;
  const JsonToken key = take("\"") ? string(TokenKind::key) : JsonToken{TokenKind::fault};
  return take(":") ? key : JsonToken{TokenKind::fault};
}

JsonToken JsonReader::value() {
  due_ = Due::first_member;
  if (take("{")) return {closers_.push('}') ? TokenKind::object : TokenKind::fault};
  if (take("[")) return {closers_.push(']') ? TokenKind::array : TokenKind::fault};
  due_ = Due::further_member;
  if (take("\"")) return string(TokenKind::string);
  if (take("true")) return {TokenKind::boolean, "true"};
  if (take("false")) return {TokenKind::boolean, "false"};
  if (take("null")) return {TokenKind::null};
  return number();
}

JsonToken JsonReader::string(TokenKind kind) {
  const char* const start = rest_.data();
  while (!rest_.starts_with('"')) {
    if (rest_.empty() || static_cast<unsigned char>(rest_[0]) < ' ') return {TokenKind::fault};
    const std::size_t size = first_json_character(rest_).size;
    if (size == 0) return {TokenKind::fault};
    rest_.remove_prefix(size);
  }
  const std::string_view text(start, rest_.data());
  rest_.remove_prefix(1);
  return {kind, text};
}

JsonToken JsonReader::number() {
  const char* p = rest_.data();
  const char* const end = p + rest_.size();
  const auto skip = [&](std::string_view any) {
    const bool found = p != end && any.find(*p) != std::string_view::npos;
    p += found ? 1 : 0;
    return found;
  };
  const auto skip_digits = [&] {
    const char* const first = p;
    p = values::skip_digits(p, end);
    return p != first;
  };
  skip("-");
  if (!(skip("0") || skip_digits()) || (skip(".") && !skip_digits())) return {TokenKind::fault};
  if (skip("eE")) {
    skip("+-");
    if (!skip_digits()) return {TokenKind::fault};
  }
  const std::string_view text(rest_.data(), p);
  rest_.remove_prefix(text.size());
  return {TokenKind::number, text};
}

JsonCharacter first_json_character(std::string_view text) {
  if (text[0] != '\\') {
    const Decoded plain = decode_utf8(text);
    return {plain.code, plain.size};
  }
  const std::size_t letter =
      text.size() < 2 ? std::string_view::npos : escape_letters.find(text[1]);
  if (letter != std::string_view::npos) return {char32_t(escaped_characters[letter]), 2};
  const char32_t unit = code_unit_of(text);
  if (unit == no_code_unit) return {0, 0};
  const char32_t second = code_unit_of(part_of(text, 6));
  if (unit >> 10 != 0xd800 >> 10 || second >> 10 != 0xdc00 >> 10) return {unit, 6};
  return {0x10000 + ((unit & 0x3ff) << 10 | (second & 0x3ff)), 12};
}

void add_json_escape(char32_t code, TextBuilder& out) {
  out.add('\\');
  const std::size_t letter =
      code < 0x80 ? escaped_characters.find(static_cast<char>(code)) : std::string_view::npos;
  if (letter != std::string_view::npos) return out.add(escape_letters[letter]);
  out.add('u');
  for (int shift = 12; shift >= 0; shift -= 4) out.add(hex_digits[code >> shift & 15]);
}

void add_json_character(char32_t code, TextBuilder& out) {
  if (code < ' ' || (code >= 0x7f && code < 0xa0) || code == '"' || code == '\\' || code == '/') {
    return add_json_escape(code, out);
  }
  out.add_character(code);
}

}  // namespace hedge::formatting
