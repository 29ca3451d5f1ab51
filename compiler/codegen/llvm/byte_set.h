// Sets of ASCII characters.
#pragma once

#include <bitset>
#include <string_view>

namespace hedge::compiler {

using ByteSet = std::bitset<128>;

inline ByteSet bytes_in(std::string_view members) {
  ByteSet set;
  for (const char member : members) set.set(member);
  return set;
}

inline ByteSet bytes_from(char first, char last) {
  ByteSet set;
  for (int byte = first; byte <= last; ++byte) set.set(byte);
  return set;
}

inline ByteSet space_bytes() { return bytes_in(" \t\n\r"); }
inline ByteSet digit_bytes() { return bytes_from('0', '9'); }
inline ByteSet letter_bytes() { return bytes_from('a', 'z') | bytes_from('A', 'Z'); }

}  // namespace hedge::compiler
