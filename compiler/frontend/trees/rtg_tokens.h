// The tokens of the .rtg format. It reserves no word for its statements: one that starts with a
// name and an arrow is a rule.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/source/sources.h"

namespace hedge::compiler::trees {

// Raised whenever a file that this release writes could be misread by an earlier one. Version 2
// adds what XSD 1.1 needs, and a file without any of that is still written as version 1.
inline constexpr std::uint64_t rtg_version = 2;

enum class TokenKind : std::uint8_t { word, prefixed, hole, string, number, symbol, end };

struct Token {
  TokenKind kind;
  Location location;
  std::string text = {};  // after a prefix, the local name or "*"
  std::string prefix = {};

  // Whether it is this word or symbol.
  bool is(std::string_view spelling) const {
    return (kind == TokenKind::word || kind == TokenKind::symbol) && text == spelling;
  }
};

class Tokens {
 public:
  // The version line is checked first, since a later format may have other tokens.
  static llvm::Expected<Tokens> read(const Sources& sources, FileId file,
                                     std::string_view suffix = "rtg",
                                     std::uint64_t newest_version = rtg_version);

  const Token& peek(std::size_t ahead = 0) const;
  const Token& take();
  bool accept(std::string_view spelling);
  llvm::Error expect(std::string_view spelling);
  llvm::Expected<std::string> word(std::string_view what);
  // Strings that follow each other are joined.
  llvm::Expected<std::string> string();
  llvm::Expected<std::uint64_t> number();
  llvm::Error unexpected(std::string_view expected) const;

 private:
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
};

// As a token of kind `string`.
std::string quoted(std::string_view text);

}  // namespace hedge::compiler::trees
