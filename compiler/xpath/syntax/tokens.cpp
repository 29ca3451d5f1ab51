#include "compiler/xpath/syntax/tokens.h"

#include "compiler/support/xml_names.h"
#include "runtime/values/text_scans.h"

namespace hedge::compiler::xpath {
namespace {

class Lexer {
 public:
  Lexer(std::string_view text, bool is_version_1) : text_(text), is_version_1_(is_version_1) {}

  Token next() {
    Token token = read();
    follows_lookup_ = token.is("?");
    return token;
  }

 private:
  Token read() {
    const bool has_open_comment = !skip_space();
    Token token;
    token.begin = static_cast<std::uint32_t>(place_);
    if (has_open_comment) return fault(token, "the comment has no end");
    if (place_ == text_.size()) return token;
    if (values::is_digit(at(0)) || (at(0) == '.' && values::is_digit(at(1)))) return number(token);
    if (at(0) == '"' || at(0) == '\'') return string(token);
    if (at(0) == 'Q' && at(1) == '{') return name_with_uri(token);
    if (name_size(0) != 0 || (at(0) == '*' && at(1) == ':' && name_size(2) != 0))
      return name(token);
    return symbol(token);
  }

  char at(std::size_t ahead) const {
    return place_ + ahead < text_.size() ? text_[place_ + ahead] : '\0';
  }
  std::size_t name_size(std::size_t ahead) const {
    return ncname_size(text_.substr(place_ + ahead));
  }
  bool sees(std::string_view part) const { return text_.substr(place_).starts_with(part); }

  Token finish(Token token, Token::Kind kind) const {
    token.kind = kind;
    token.written = text_.substr(token.begin, place_ - token.begin);
    return token;
  }
  static Token fault(Token token, std::string message) {
    token.kind = Token::Kind::fault;
    token.value = std::move(message);
    return token;
  }

  // False, and stays at its start, if a comment has no end.
  bool skip_space() {
    while (true) {
      while (is_space(at(0))) ++place_;
      if (!sees("(:")) return true;
      const std::size_t start = place_;
      std::size_t depth = 0;
      do {
        if (place_ == text_.size()) {
          place_ = start;
          return false;
        }
        const int change = sees("(:") ? 1 : sees(":)") ? -1 : 0;
        depth += change;
        place_ += change == 0 ? 1 : 2;
      } while (depth != 0);
    }
  }

  void skip_digits() {
    while (values::is_digit(at(0))) ++place_;
  }

  Token number(const Token& token) {
    Token::Kind kind = Token::Kind::integer;
    skip_digits();
    if (at(0) == '.') {
      kind = Token::Kind::decimal;
      ++place_;
      skip_digits();
    }
    const std::size_t sign = at(1) == '+' || at(1) == '-' ? 1 : 0;
    if ((at(0) == 'e' || at(0) == 'E') && values::is_digit(at(1 + sign))) {
      kind = Token::Kind::floating;
      place_ += 1 + sign;
      skip_digits();
    }
    if (!is_version_1_ && name_size(0) != 0) return fault(token, "a space must follow the number");
    return finish(token, kind);
  }

  Token string(Token token) {
    const char quote = at(0);
    for (++place_; at(0) != quote || at(1) == quote; place_ += at(0) == quote ? 2 : 1) {
      if (place_ == text_.size()) return fault(token, "the string has no end");
      token.value += at(0);
    }
    ++place_;
    for (std::string_view rest = token.value; !rest.empty();) {
      const Decoded character = decode_utf8(rest);
      if (character.size == 0) return fault(token, "the string is not UTF-8");
      rest.remove_prefix(character.size);
    }
    return finish(token, Token::Kind::string);
  }

  std::string_view take_name_part() {
    const std::string_view part = text_.substr(place_, at(0) == '*' ? 1 : name_size(0));
    place_ += part.size();
    return part;
  }

  Token name(Token token) {
    token.local = take_name_part();
    if (at(0) == ':' && (at(1) == '*' || name_size(1) != 0) && !follows_lookup_) {
      ++place_;
      token.prefix = token.local;
      token.local = take_name_part();
    }
    return finish(token, Token::Kind::name);
  }

  Token name_with_uri(Token token) {
    const std::size_t end = text_.find_first_of("{}", place_ + 2);
    if (end == text_.npos || text_[end] != '}')
      return fault(token, "the namespace after 'Q{' has no end");
    std::string_view uri = text_.substr(place_ + 2, end - place_ - 2);
    for (std::string_view word; !(word = values::take_token(uri)).empty();) {
      token.value.append(token.value.empty() ? "" : " ").append(word);
    }
    token.has_uri = true;
    place_ = end + 1;
    token.local = take_name_part();
    if (token.local.empty()) return fault(token, "a local name must follow the namespace");
    return finish(token, Token::Kind::name);
  }

  Token symbol(const Token& token) {
    for (const std::string_view pair :
         {"//", "::", ":=", "..", "!=", "<=", ">=", "<<", ">>", "||", "=>"}) {
      if (!sees(pair)) continue;
      place_ += 2;
      return finish(token, Token::Kind::symbol);
    }
    if (std::string_view("/()[]{}.,:@$*+-=<>|!?#").find(at(0)) == std::string_view::npos) {
      return fault(token, "this character has no meaning in an expression");
    }
    ++place_;
    return finish(token, Token::Kind::symbol);
  }

  std::string_view text_;
  bool is_version_1_;
  bool follows_lookup_ = false;  // a key has no prefix, as in map{$m?a:b}
  std::size_t place_ = 0;
};

}  // namespace

std::vector<Token> tokenize(std::string_view text, bool is_version_1) {
  Lexer lexer(text, is_version_1);
  std::vector<Token> tokens;
  do {
    tokens.push_back(lexer.next());
  } while (tokens.back().kind > Token::Kind::fault);
  return tokens;
}

}  // namespace hedge::compiler::xpath
