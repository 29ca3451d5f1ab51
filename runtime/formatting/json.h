// JSON (RFC 7159), token by token and without recursion.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/support/text_builder.h"

namespace hedge::formatting {

struct JsonToken {
  enum class Kind : std::uint8_t {
    object,
    array,
    close,  // of either
    key,
    string,
    number,
    boolean,
    null,
    end,
    fault
  };

  Kind kind;
  std::string_view text = {};  // of a key or a string: between the quotes, with its escapes
};

class JsonReader {
 public:
  explicit JsonReader(std::string_view text);

  JsonToken next();
  std::size_t offset() const { return size_ - rest_.size(); }

 private:
  enum class Due : std::uint8_t { value, first_member, further_member };

  bool take(std::string_view token);
  JsonToken value();
  JsonToken string(JsonToken::Kind kind);
  JsonToken number();

  std::string_view rest_;
  std::size_t size_;
  Buffer<char> closers_;
  Due due_ = Due::value;
};

struct JsonCharacter {
  char32_t code;     // may be a lone surrogate
  std::size_t size;  // as it is written; 0 for a wrong escape
};

// The first character of a string's text that is not empty.
JsonCharacter first_json_character(std::string_view text);

// Writes \n, \u007F and the like.
void add_json_escape(char32_t code, TextBuilder& out);
// Writes a character as it stands in a string: escaped if it is a quote, a slash or a control.
void add_json_character(char32_t code, TextBuilder& out);

}  // namespace hedge::formatting
