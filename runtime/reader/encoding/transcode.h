// Conversions to UTF-8 from the encodings that are too common to leave to iconv. Each takes whole
// characters from the front of `in` and writes them at `out`, which has room for three times the
// bytes of `in`. Each returns false if it stopped at something that is not of its encoding.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace hedge {

// An encoding with one byte for each character, and ASCII in its lower half.
struct CodePage {
  struct Character {
    char utf8[3];
    std::uint8_t size;  // 0 for a byte that is no character
  };
  std::array<Character, 128> upper_half = {};

  static CodePage latin1();
};

bool transcode_code_page(const CodePage& page, std::string_view& in, char*& out);
bool transcode_utf16le(std::string_view& in, char*& out);
bool transcode_utf16be(std::string_view& in, char*& out);
bool transcode_utf32le(std::string_view& in, char*& out);
bool transcode_utf32be(std::string_view& in, char*& out);

}  // namespace hedge
