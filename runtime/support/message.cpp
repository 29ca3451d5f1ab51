#include "runtime/support/message.h"

#include <algorithm>
#include <cstdio>
#include <cstring>

#include "runtime/support/utf8.h"

namespace hedge {
namespace {

constexpr std::size_t longest_quote = 100;

}  // namespace

bool is_invisible(char32_t c) {
  struct Range {
    char32_t first, last;
  };
  // Unicode's other spaces, and the characters that it says to ignore in display.
  static constexpr Range ranges[] = {
      {0x85, 0x85},     {0xa0, 0xa0},      {0xad, 0xad},     {0x34f, 0x34f},   {0x61c, 0x61c},
      {0x115f, 0x1160}, {0x1680, 0x1680},  {0x180b, 0x180f}, {0x2000, 0x200f}, {0x2028, 0x202f},
      {0x205f, 0x206f}, {0x3000, 0x3000},  {0x3164, 0x3164}, {0xfe00, 0xfe0f}, {0xfeff, 0xfeff},
      {0xffa0, 0xffa0}, {0xe0000, 0xe0fff}};
  return std::ranges::any_of(ranges,
                             [&](Range range) { return c >= range.first && c <= range.last; });
}

Message& Message::operator<<(std::string_view text) {
  text = whole_characters(text, capacity - size_);
  if (!text.empty()) std::memcpy(text_ + size_, text.data(), text.size());
  size_ += text.size();
  return *this;
}

Message& Message::operator<<(std::uint64_t number) {
  char digits[20];
  std::size_t first = sizeof digits;
  do {
    digits[--first] = static_cast<char>('0' + number % 10);
    number /= 10;
  } while (number != 0);
  return *this << std::string_view(digits + first, sizeof digits - first);
}

Message& Message::operator<<(Quoted quoted) {
  const std::string_view shown = whole_characters(quoted.text, longest_quote);
  *this << "'";
  append_escaped(shown, true);
  return *this << (shown.size() < quoted.text.size() ? "...'" : "'");
}

void Message::append_escaped(std::string_view text, bool shows_invisible) {
  while (!text.empty()) {
    std::size_t plain = 0;
    while (plain < text.size() && text[plain] >= ' ' && text[plain] < 0x7f) ++plain;
    *this << std::string_view(text.data(), plain);
    text.remove_prefix(plain);
    if (text.empty()) return;
    const Decoded next = decode_utf8(text);
    char escape[12];
    if (next.size == 0) {
      std::snprintf(escape, sizeof escape, "\\x%02X", static_cast<unsigned char>(text[0]));
      *this << escape;
    } else if (next.code == '\n' || next.code == '\t' || next.code == '\r') {
      *this << (next.code == '\n' ? "\\n" : next.code == '\t' ? "\\t" : "\\r");
    } else if (moves_the_cursor(next.code) || (shows_invisible && is_invisible(next.code))) {
      std::snprintf(escape, sizeof escape, next.code > 0xffff ? "\\U%08X" : "\\u%04X",
                    static_cast<unsigned>(next.code));
      *this << escape;
    } else {
      *this << std::string_view(text.data(), next.size);
    }
    text.remove_prefix(next.size == 0 ? 1 : next.size);
  }
}

}  // namespace hedge
