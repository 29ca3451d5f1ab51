#include "compiler/frontend/trees/rtg_tokens.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>

#include "compiler/support/xml_names.h"

namespace hedge::compiler::trees {
namespace {

// Each character that has an escape stands above its letter.
constexpr std::string_view escaped = "\n\r\t\"\\";
constexpr std::string_view escapes = "nrt\"\\";

class Lexer {
 public:
  Lexer(std::string_view text, FileId file) : rest_(text), location_{file, 1, 1} {}

  llvm::Expected<Token> next() {
    while (!rest_.empty() && (is_space(rest_[0]) || rest_[0] == '#')) {
      take(rest_[0] == '#' ? std::min(rest_.find('\n'), rest_.size()) : 1);
    }
    const Location at = location_;
    if (rest_.empty()) return Token{TokenKind::end, at};
    if (rest_[0] == '"' || rest_[0] == '\'') return string();
    if (word_size(rest_) > 0) return name();
    if (rest_[0] == '$' && rest_.size() > 1 &&
        is_name_character(decode_utf8(rest_.substr(1)).code)) {
      const std::size_t digits = digit_count(rest_.substr(1));
      return Token{TokenKind::hole, at,
                   take(1 + (digits > 0 ? digits : word_size(rest_.substr(1))))};
    }
    if (const std::size_t size = digit_count(rest_))
      return Token{TokenKind::number, at, take(size)};
    if (rest_.starts_with("->") || rest_.starts_with("//")) {
      return Token{TokenKind::symbol, at, take(2)};
    }
    return Token{TokenKind::symbol, at, take(std::max(decode_utf8(rest_).size, 1U))};
  }

 private:
  static std::size_t digit_count(std::string_view text) {
    return llvm::StringRef(text).take_while(llvm::isDigit).size();
  }

  // A name may end with '-' or '.', but not where that starts an operator.
  static std::size_t word_size(std::string_view text) {
    const std::size_t size = ncname_size(text);
    if (size == 0) return 0;
    const std::string_view last = text.substr(size - 1);
    return last.starts_with("->") || last.starts_with(".$") ? size - 1 : size;
  }

  std::string take(std::size_t size) {
    std::string text(rest_.substr(0, size));
    location_.column += count_characters(text);
    if (text == "\n") location_ = {location_.file, location_.line + 1, 1};
    rest_.remove_prefix(size);
    return text;
  }

  Token name() {
    Token token{TokenKind::word, location_};
    token.text = take(word_size(rest_));
    if (!rest_.starts_with(':')) return token;
    const std::size_t size = rest_.starts_with(":*") ? 1 : word_size(rest_.substr(1));
    if (size == 0) return token;
    take(1);
    return {TokenKind::prefixed, token.location, take(size), token.text};
  }

  llvm::Expected<Token> string() {
    Token token{TokenKind::string, location_};
    const char quote = take(1)[0];
    while (!rest_.starts_with(quote)) {
      if (rest_.empty() || rest_[0] == '\n') {
        return error_at(token.location, "this string is not closed on its line");
      }
      if (rest_[0] != '\\' || quote == '\'') {
        token.text += take(1);
        continue;
      }
      const std::size_t escape = rest_.size() > 1 ? escapes.find(rest_[1]) : std::string_view::npos;
      if (escape == std::string_view::npos) {
        return error_at(location_, "unknown escape; in single quotes a backslash is itself");
      }
      token.text += escaped[escape];
      take(2);
    }
    take(1);
    return token;
  }

  std::string_view rest_;
  Location location_;
};

llvm::Error check_version(const Token& number, std::string_view suffix, std::uint64_t newest) {
  std::uint64_t version = 0;
  if (!llvm::StringRef(number.text).getAsInteger(10, version) && version >= 1 &&
      version <= newest) {
    return llvm::Error::success();
  }
  return error_at(number.location,
                  "this file is in version {0} of the .{1} format, and this release of hedgec "
                  "reads versions 1 to {2}",
                  number.text, suffix, newest);
}

}  // namespace

llvm::Expected<Tokens> Tokens::read(const Sources& sources, FileId file, std::string_view suffix,
                                    std::uint64_t newest_version) {
  HEDGE_TRY(const std::string text, read_text(sources, file));
  Lexer lexer(text, file);
  Tokens result;
  std::vector<Token>& tokens = result.tokens_;
  do {
    HEDGE_TRY(Token token, lexer.next());
    tokens.push_back(std::move(token));
    if (tokens.size() == 2 && tokens[0].is(suffix) && tokens[1].kind == TokenKind::number) {
      HEDGE_CHECK(check_version(tokens[1], suffix, newest_version));
      result.next_ = 2;
    }
  } while (tokens.back().kind != TokenKind::end);
  return result;
}

const Token& Tokens::peek(std::size_t ahead) const {
  return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
}

const Token& Tokens::take() {
  ++next_;
  return tokens_[std::min(next_, tokens_.size()) - 1];
}

bool Tokens::accept(std::string_view spelling) {
  const bool found = peek().is(spelling);
  if (found) ++next_;
  return found;
}

llvm::Error Tokens::expect(std::string_view spelling) {
  return accept(spelling) ? llvm::Error::success()
                          : unexpected(compiler::format("'{0}'", spelling));
}

llvm::Expected<std::string> Tokens::word(std::string_view what) {
  if (peek().kind != TokenKind::word) return unexpected(what);
  return take().text;
}

llvm::Expected<std::string> Tokens::string() {
  if (peek().kind != TokenKind::string) return unexpected("a string in quotes");
  std::string text;
  while (peek().kind == TokenKind::string) text += take().text;
  return text;
}

llvm::Expected<std::uint64_t> Tokens::number() {
  std::uint64_t value = 0;
  if (peek().kind != TokenKind::number || llvm::StringRef(peek().text).getAsInteger(10, value)) {
    return unexpected("a number of at most 64 bits");
  }
  take();
  return value;
}

llvm::Error Tokens::unexpected(std::string_view expected) const {
  const Token& token = peek();
  std::string found = "'" + (token.prefix.empty() ? "" : token.prefix + ":") + token.text + "'";
  if (token.kind == TokenKind::string) found = "a string";
  if (token.kind == TokenKind::end) found = "the end of the file";
  return error_at(token.location, "expected {0}, found {1}", expected, found);
}

std::string quoted(std::string_view text) {
  if (text.find_first_of("\\\"") != std::string_view::npos &&
      text.find_first_of("'\n\r\t") == std::string_view::npos) {
    return "'" + std::string(text) + "'";
  }
  std::string result = "\"";
  for (const char c : text) {
    const std::size_t escape = escaped.find(c);
    if (escape != std::string_view::npos) result += '\\';
    result += escape == std::string_view::npos ? c : escapes[escape];
  }
  return result + '"';
}

}  // namespace hedge::compiler::trees
