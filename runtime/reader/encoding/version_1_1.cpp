#include "runtime/reader/encoding/version_1_1.h"

#include <string_view>

#include "runtime/reader/encoding/converter.h"
#include "runtime/support/utf8.h"

namespace hedge {

std::size_t reduce_version_1_1(char* text, std::size_t size) {
  constexpr char32_t next_line = 0x85;
  constexpr char32_t line_separator = 0x2028;
  char* out = text;
  for (std::string_view rest(text, size); !rest.empty();) {
    const char first = rest[0];
    const Decoded next = decode_utf8(rest);
    if (next.code == next_line || next.code == line_separator) {
      // A carriage return makes one line end with a NEL after it, but two with a separator.
      if (next.code == line_separator) *out++ = '\r';
      *out++ = '\n';
      rest.remove_prefix(next.size);
      continue;
    }
    const bool is_restricted = next.code >= 0x7f && next.code <= 0x9f;
    *out++ = is_restricted                        ? restricted_character_mark
             : first == restricted_character_mark ? Converter::bad_byte
                                                  : first;
    rest.remove_prefix(1);
  }
  return out - text;
}

char32_t restricted_character(const char* mark) {
  return is_utf8_continuation(mark[1]) ? static_cast<unsigned char>(mark[1]) : 0x7f;
}

}  // namespace hedge
