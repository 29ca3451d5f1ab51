// Conversions to UTF-8 from the encodings that are too common to leave to iconv. Each takes whole
// characters from the front of `in` and writes them at `out`, which has room for three times the
// bytes of `in`. Each returns false if it stopped at something that is not of its encoding.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace hedge {

using Transcode = bool (*)(std::string_view& in, char*& out);

// An encoding with one byte for each character. At first no byte is a character.
class CodePage {
 public:
  // Each byte below `count` is the code point of its value, as in ASCII and Latin-1.
  static CodePage first_code_points(unsigned count);

  // For a code point below U+10000.
  void set(unsigned char byte, char32_t code);
  bool transcode(std::string_view& in, char*& out) const;

 private:
  struct Character {
    char utf8[3];
    std::uint8_t size;  // 0 for a byte that is no character
  };
  bool is_ascii(unsigned char byte) const;

  std::array<Character, 256> characters_ = {};
  unsigned ascii_count_ = 0;  // the bytes that mean what they do in ASCII
};

bool transcode_utf16le(std::string_view& in, char*& out);
bool transcode_utf16be(std::string_view& in, char*& out);
bool transcode_utf32le(std::string_view& in, char*& out);
bool transcode_utf32be(std::string_view& in, char*& out);
// UTF-8, but with each half of a UTF-16 pair written as if it were a character.
bool transcode_cesu8(std::string_view& in, char*& out);

}  // namespace hedge
