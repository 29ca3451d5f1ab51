// The tokens of the compact syntax.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/source/sources.h"

namespace hedge::compiler::relaxng {

enum class TokenKind : std::uint8_t {
  identifier,
  keyword,
  prefixed_name,
  any_in_namespace,  // prefix:*
  literal,           // one segment
  documentation,     // one line
  symbol,
  end,
};

struct Token {
  TokenKind kind;
  Location location;
  std::string text = {};  // of a name, the local part
  std::string prefix = {};

  // Whether it is this keyword or symbol.
  bool is(std::string_view spelling) const {
    return (kind == TokenKind::symbol || kind == TokenKind::keyword) && text == spelling;
  }
  bool is_word() const { return kind == TokenKind::identifier || kind == TokenKind::keyword; }
  bool is_name() const { return is_word() || kind == TokenKind::prefixed_name; }
};

class Tokens {
 public:
  static llvm::Expected<Tokens> read(const Sources& sources, FileId file);

  // Past the end there is only the token `end`.
  const Token& peek(std::size_t ahead = 0) const;
  const Token& take();
  bool accept(std::string_view spelling);
  llvm::Error expect(std::string_view spelling);
  // An identifier or a keyword.
  llvm::Expected<std::string> word();
  // Segments joined by '~'.
  llvm::Expected<std::string> literal();
  // Says that the next token is not what `expected` describes.
  llvm::Error unexpected(std::string_view expected) const;

  std::size_t position() const { return next_; }
  void rewind(std::size_t position) { next_ = position; }

 private:
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
};

}  // namespace hedge::compiler::relaxng
