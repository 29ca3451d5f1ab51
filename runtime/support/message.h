// Builds the text of an error in a fixed space, so that reporting needs no allocation.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace hedge {

// Text from a document: written in single quotes, shortened, and safe to show on a terminal.
// Invisible characters are written as escapes too.
struct Quoted {
  std::string_view text;
};

// Whether a character shows as a space, or not at all, though it is no white space to XML.
bool is_invisible(char32_t c);

class Message {
 public:
  Message() = default;
  template <class... Parts>
  explicit Message(const Parts&... parts) {
    (*this << ... << parts);
  }

  Message& operator<<(std::string_view text);
  Message& operator<<(std::uint64_t number);
  Message& operator<<(Quoted quoted);
  // Writes control characters, direction overrides and bytes that are not UTF-8 as escapes.
  void append_escaped(std::string_view text) { append_escaped(text, false); }

  std::string_view view() const { return {text_, size_}; }
  void clear() { size_ = 0; }

 private:
  static constexpr std::size_t capacity = 1000;
  void append_escaped(std::string_view text, bool shows_invisible);

  std::size_t size_ = 0;
  char text_[capacity];
};

}  // namespace hedge
