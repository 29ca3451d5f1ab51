// Escapes such as \x{41} are replaced before tokens are cut, so they may stand anywhere. Only a
// line feed differs from its escape: the escape ends neither a comment nor a one-line literal.
// Tests: test/relaxng/compact-syntax.test.
#include "compiler/frontend/relaxng/compact_tokens.h"

#include <llvm/ADT/StringRef.h>

#include <algorithm>
#include <array>

#include "compiler/frontend/relaxng/syntax.h"
#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"

namespace hedge::compiler::relaxng {
namespace {

// Neither is a character of XML.
constexpr char32_t end_of_file = 0;
constexpr char32_t line_end = 1;

constexpr std::array<std::string_view, 19> keywords = {
    "attribute", "datatypes", "default", "div",  "element", "empty",     "external",
    "grammar",   "include",   "inherit", "list", "mixed",   "namespace", "notAllowed",
    "parent",    "start",     "string",  "text", "token"};

struct Character {
  char32_t code;
  Location location;
};

// The escape that `text` starts with, of size 0 if there is none.
llvm::Expected<Decoded> read_escape(std::string_view text, Location location) {
  const std::size_t brace = text.find_first_not_of('x', 1);
  if (brace == 1 || brace == std::string_view::npos || text[brace] != '{') return Decoded{0, 0};
  const std::size_t close = text.find_first_not_of("0123456789abcdefABCDEF", brace + 1);
  if (close == brace + 1 || close == std::string_view::npos || text[close] != '}') {
    return error_at(location, "an escape needs hexadecimal digits and a closing brace");
  }
  std::uint32_t code = 0;
  const llvm::StringRef digits = text.substr(brace + 1, close - brace - 1);
  if (digits.getAsInteger(16, code) || !is_xml_character(code)) {
    return error_at(location, "'{0}' is not a character of XML", text.substr(0, close + 1));
  }
  return Decoded{code, static_cast<unsigned>(close + 1)};
}

llvm::Expected<std::vector<Character>> decode(std::string_view text, FileId file) {
  std::vector<Character> characters;
  characters.reserve(text.size() + 1);
  Location location{file, 1, 1};
  while (!text.empty()) {
    Decoded next = decode_utf8(text);
    if (next.size == 0 || !is_xml_character(next.code)) {
      return error_at(location, "this is not a character of XML");
    }
    std::uint32_t columns = 1;
    if (next.code == '\n') {
      next.code = line_end;
    } else if (next.code == '\\') {
      HEDGE_TRY(const Decoded escape, read_escape(text, location));
      if (escape.size > 0) {
        next = escape;
        columns = escape.size;
      }
    }
    characters.push_back({next.code, location});
    location.column += columns;
    if (next.code == line_end) location = {file, location.line + 1, 1};
    text.remove_prefix(next.size);
  }
  characters.push_back({end_of_file, location});
  return characters;
}

class Lexer {
 public:
  explicit Lexer(std::vector<Character> characters) : characters_(std::move(characters)) {}

  llvm::Expected<Token> next() {
    skip_separators();
    const Location location = characters_[next_].location;
    if (peek() == end_of_file) return Token{TokenKind::end, location};
    if (peek() == '#') {
      skip_line();
      return Token{TokenKind::documentation, location};
    }
    if (peek() == '"' || peek() == '\'') return literal(location);
    if (starts_ncname(peek())) return name(location);
    if (peek() == '\\' && starts_ncname(peek(1))) {
      ++next_;
      return Token{TokenKind::identifier, location, ncname()};
    }
    return symbol(location);
  }

 private:
  char32_t peek(std::size_t ahead = 0) const {
    return next_ + ahead < characters_.size() ? characters_[next_ + ahead].code : end_of_file;
  }

  void move_to(std::string& text) {
    const char32_t code = characters_[next_++].code;
    std::array<char, 4> bytes{};
    text.append(bytes.data(), encode_utf8(code == line_end ? U'\n' : code, bytes.data()));
  }

  void skip_line() {
    while (peek() != line_end && peek() != end_of_file) ++next_;
  }

  void skip_separators() {
    for (char32_t c = peek();; c = peek()) {
      if (c == ' ' || c == '\t' || c == '\n' || c == line_end) {
        ++next_;
      } else if (c == '#' && peek(1) != '#') {
        skip_line();
      } else {
        return;
      }
    }
  }

  std::string ncname() {
    std::string text;
    while (peek() != ':' && is_name_character(peek())) move_to(text);
    return text;
  }

  Token name(Location location) {
    std::string first = ncname();
    if (peek() == ':' && peek(1) == '*') {
      next_ += 2;
      return {TokenKind::any_in_namespace, location, "*", std::move(first)};
    }
    if (peek() == ':' && starts_ncname(peek(1))) {
      ++next_;
      return {TokenKind::prefixed_name, location, ncname(), std::move(first)};
    }
    const bool is_keyword = std::binary_search(keywords.begin(), keywords.end(), first);
    return {is_keyword ? TokenKind::keyword : TokenKind::identifier, location, std::move(first)};
  }

  llvm::Expected<Token> literal(Location location) {
    const char32_t quote = peek();
    const auto at_three = [&] { return peek() == quote && peek(1) == quote && peek(2) == quote; };
    const std::size_t quotes = at_three() ? 3 : 1;
    Token token{TokenKind::literal, location};
    for (next_ += quotes; quotes == 3 ? !at_three() : peek() != quote; move_to(token.text)) {
      if (peek() == end_of_file) return error_at(location, "this literal is not closed");
      if (peek() == line_end && quotes == 1) {
        return error_at(location, "this literal is not closed on its line");
      }
    }
    next_ += quotes;
    return token;
  }

  llvm::Expected<Token> symbol(Location location) {
    const char32_t first = peek();
    const bool is_pair =
        ((first == '|' || first == '&') && peek(1) == '=') || (first == '>' && peek(1) == '>');
    Token token{TokenKind::symbol, location};
    move_to(token.text);
    if (is_pair) {
      move_to(token.text);
    } else if (std::u32string_view(U"={}()[],|&?*+-~").find(first) == std::u32string_view::npos) {
      if (first > ' ') return error_at(location, "'{0}' is not allowed here", token.text);
      return error_at(location, "an escaped carriage return is allowed only in a literal");
    }
    return token;
  }

  std::vector<Character> characters_;
  std::size_t next_ = 0;
};

std::string describe(const Token& token) {
  switch (token.kind) {
    case TokenKind::end: return "the end of the file";
    case TokenKind::literal: return "a literal";
    case TokenKind::documentation: return "a '##' comment";
    case TokenKind::keyword: return "the keyword '" + token.text + "'";
    default: return "'" + (token.prefix.empty() ? "" : token.prefix + ":") + token.text + "'";
  }
}

}  // namespace

llvm::Expected<Tokens> Tokens::read(const Sources& sources, FileId file) {
  HEDGE_TRY(const std::string text, read_text(sources, file));
  HEDGE_TRY(std::vector<Character> characters, decode(text, file));
  Lexer lexer(std::move(characters));
  Tokens result;
  do {
    HEDGE_TRY(Token token, lexer.next());
    result.tokens_.push_back(std::move(token));
  } while (result.tokens_.back().kind != TokenKind::end);
  return result;
}

const Token& Tokens::peek(std::size_t ahead) const {
  return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
}

const Token& Tokens::take() {
  const Token& token = peek();
  ++next_;
  return token;
}

bool Tokens::accept(std::string_view spelling) {
  if (!peek().is(spelling)) return false;
  ++next_;
  return true;
}

llvm::Error Tokens::expect(std::string_view spelling) {
  if (accept(spelling)) return llvm::Error::success();
  return unexpected(compiler::format("'{0}'", spelling));
}

llvm::Expected<std::string> Tokens::word() {
  if (!peek().is_word()) return unexpected("a name without a prefix");
  return take().text;
}

llvm::Expected<std::string> Tokens::literal() {
  std::string text;
  do {
    if (peek().kind != TokenKind::literal) return unexpected("a literal in quotes");
    text += take().text;
  } while (accept("~"));
  return text;
}

llvm::Error Tokens::unexpected(std::string_view expected) const {
  return error_at(peek().location, "expected {0}, found {1}", expected, describe(peek()));
}

}  // namespace hedge::compiler::relaxng
