// Conversions to UTF-8 from the encodings that are too common to leave to iconv. Each takes whole
// characters from the front of `in` and writes them at `out`, which has room for twice the bytes
// of `in`. Each returns false if it stopped at something that is not of its encoding.
#pragma once

#include <string_view>

namespace hedge {

bool transcode_ascii(std::string_view& in, char*& out);
bool transcode_latin1(std::string_view& in, char*& out);
bool transcode_utf16le(std::string_view& in, char*& out);
bool transcode_utf16be(std::string_view& in, char*& out);
bool transcode_utf32le(std::string_view& in, char*& out);
bool transcode_utf32be(std::string_view& in, char*& out);

}  // namespace hedge
