// The tokens of XPath. No word is reserved, so only the parser can tell a keyword from a name.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace hedge::compiler::xpath {

struct Token {
  enum class Kind : std::uint8_t { end, fault, symbol, name, integer, decimal, floating, string };

  Kind kind = Kind::end;
  std::string_view written = {};
  // The content of a string, what is wrong at a fault, or the namespace of Q{uri}local.
  std::string value = {};
  // Of a name. One of them may be `*`.
  std::string_view prefix = {};
  std::string_view local = {};
  bool has_uri = false;
  std::uint32_t begin = 0;

  std::uint32_t end() const { return begin + static_cast<std::uint32_t>(written.size()); }
  // For a symbol or a keyword.
  bool is(std::string_view text) const { return kind != Kind::string && written == text; }
  bool is_wildcard() const { return prefix == "*" || local == "*"; }
  bool is_ncname() const { return kind == Kind::name && written == local; }
};

// The last token is the end or a fault. XPath 1.0 lets a word follow a number with no space.
std::vector<Token> tokenize(std::string_view text, bool is_version_1);

}  // namespace hedge::compiler::xpath
