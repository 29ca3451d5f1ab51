// XML 1.1 has two more line ends than 1.0, and forbids writing U+007F to U+009F plainly. Both are
// dealt with as the text is decoded, so that the scans are those of 1.0, and 1.0 pays nothing.
#pragma once

#include <cstddef>

namespace hedge {

// Replaces the first byte of a character that must be written as a reference. It is no UTF-8, so
// every scan stops there.
inline constexpr char restricted_character_mark = '\xfe';

// For UTF-8 that ends between characters, in place. Returns the new size.
std::size_t reduce_version_1_1(char* text, std::size_t size);

// The character whose mark is at `mark`.
char32_t restricted_character(const char* mark);

}  // namespace hedge
