#include "runtime/values/words.h"

#include <algorithm>
#include <array>
#include <cstdint>

#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"
#include "runtime/values/text_scans.h"

namespace hedge::values {
namespace {

constexpr std::size_t npos = std::string_view::npos;

constexpr std::uint8_t in_name = 1;
constexpr std::uint8_t in_nc_name = 2;
constexpr std::uint8_t starts_name = 4;
constexpr std::uint8_t in_scheme = 8;
constexpr std::uint8_t plain_in_uri = 16;

constexpr std::array<std::uint8_t, 256> byte_traits = [] {
  std::array<std::uint8_t, 256> traits = {};
  for (char32_t code = 0; code < 256; ++code) {
    const auto c = static_cast<char>(code);
    if (c != '%' && c != '#' && c != '[' && c != ']') traits[code] |= plain_in_uri;
    if (code >= 0x80) continue;
    if (is_name_character(code)) traits[code] |= c == ':' ? in_name : in_name | in_nc_name;
    if (is_name_start(code)) traits[code] |= starts_name;
    if (is_letter(c) || is_digit(c) || c == '+' || c == '-' || c == '.') traits[code] |= in_scheme;
  }
  return traits;
}();

std::uint8_t traits_of(char c) { return byte_traits[static_cast<unsigned char>(c)]; }

std::uint8_t common_traits(std::string_view text) {
  std::uint8_t common = 0xff;
  for (const char c : text) common &= traits_of(c);
  return common;
}

[[gnu::noinline]] bool is_unicode_name(std::string_view text, bool any_start, bool colons) {
  for (bool first = !any_start; !text.empty(); first = false) {
    const Decoded next = decode_utf8(text);
    if (!(first ? is_name_start(next.code) : is_name_character(next.code))) return false;
    if (next.code == ':' && !colons) return false;
    text.remove_prefix(next.size);
  }
  return true;
}

// A colon before any of /?# ends a scheme, and something other than a fragment must follow it.
bool has_sound_scheme(std::string_view text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '/' || c == '?' || c == '#') return true;
    if (c != ':') continue;
    return is_letter(text[0]) && (common_traits({text.data(), i}) & in_scheme) != 0 &&
           i + 1 < text.size() && text[i + 1] != '#';
  }
  return true;
}

// An IPv6 address in brackets, and perhaps a port.
bool is_bracketed_host(std::string_view text) {
  const std::size_t close = text.find_first_not_of("0123456789abcdefABCDEF:.", 1);
  if (text[0] != '[' || close == 1 || close == npos || text[close] != ']') return false;
  text.remove_prefix(close + 1);
  return text.empty() || (text[0] == ':' && text.find_first_not_of("0123456789", 1) == npos);
}

// RFC 2732 allows brackets around a host, but nowhere else before the query of a hierarchical URI.
bool has_sound_brackets(std::string_view text) {
  const std::size_t colon = text.find_first_of(":/?#");
  if (colon != npos && text[colon] == ':') {
    text.remove_prefix(colon + 1);
    if (!text.starts_with('/')) return true;
  }
  text = {text.data(), std::min(text.find_first_of("?#"), text.size())};
  const std::size_t open = text.find_first_of("[]");
  if (open == npos) return true;
  if (!text.starts_with("//") || (open != 2 && text[open - 1] != '@')) return false;
  const std::size_t path = std::min(text.find('/', 2), text.size());
  return open < path && is_bracketed_host({text.data() + open, path - open}) &&
         text.find_first_of("[]", path) == npos;
}

}  // namespace

bool is_name_text(std::string_view text, Form form) {
  if (text.empty()) return false;
  const bool any_start = form == Form::name_token;
  const bool colons = any_start || form == Form::name;
  if ((common_traits(text) & (colons ? in_name : in_nc_name)) == 0) {
    return is_unicode_name(text, any_start, colons);
  }
  return any_start || (traits_of(text[0]) & starts_name) != 0;
}

bool is_language_text(std::string_view text) {
  std::size_t run = 0;
  bool first = true;
  for (const char c : text) {
    if (c == '-' && run != 0) {
      run = 0;
      first = false;
    } else if (!(is_letter(c) || (is_digit(c) && !first)) || ++run > 8) {
      return false;
    }
  }
  return run != 0;
}

// The standard escapes whatever RFC 2396 forbids before it looks, so little can be wrong.
bool is_uri_text(std::string_view text) {
  if (!has_sound_scheme(text)) return false;
  if ((common_traits(text) & plain_in_uri) != 0) return true;
  int fragments = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '#' && ++fragments > 1) return false;
    if (text[i] != '%') continue;
    if (i + 2 >= text.size() || !is_hex_digit(text[i + 1]) || !is_hex_digit(text[i + 2])) {
      return false;
    }
  }
  return has_sound_brackets(text);
}

SplitName split_name(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == npos) return {{}, text};
  return {{text.data(), colon}, {text.begin() + colon + 1, text.end()}};
}

bool is_qualified_name_text(std::string_view text) {
  const SplitName name = split_name(text);
  return is_name_text(name.local, Form::nc_name) &&
         (name.local.size() == text.size() || is_name_text(name.prefix, Form::nc_name));
}

}  // namespace hedge::values
