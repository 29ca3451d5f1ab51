// Finds the ends of texts and names, 16 bytes at a time. No scan has a bound: every text ends in a
// zero byte, at which all of them stop, with scan_overrun readable bytes after it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#ifdef __aarch64__
#include <arm_neon.h>
#endif

#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"

namespace hedge::scan {

inline constexpr std::size_t scan_overrun = 32;

using Bytes [[gnu::vector_size(16)]] = unsigned char;
using Flags [[gnu::vector_size(16)]] = signed char;

inline Bytes load(const char* p) {
  Bytes bytes;
  std::memcpy(&bytes, p, sizeof bytes);
  return bytes;
}

// The high bit of each byte, the first one lowest. This is the twin of the kernels below, and
// serves the CPUs that have none.
inline unsigned portable_mask(Flags flags) {
  unsigned bits = 0;
  for (unsigned i = 0; i < sizeof flags; ++i) bits |= unsigned{flags[i] < 0} << i;
  return bits;
}

inline unsigned mask(Flags flags) {
#if defined(__SSE2__)
  using Chars [[gnu::vector_size(16)]] = char;
  return __builtin_ia32_pmovmskb128(reinterpret_cast<Chars>(flags));
#elif defined(__aarch64__)
  // NEON has no such instruction. Each lane keeps a bit of its own, and neighbours are added up.
  const uint8x16_t bits = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
  uint8x16_t sums = vandq_u8(vcltzq_s8(reinterpret_cast<int8x16_t>(flags)), bits);
  for (int round = 0; round < 3; ++round) sums = vpaddq_u8(sums, sums);
  return vgetq_lane_u16(vreinterpretq_u16_u8(sums), 0);
#else
  return portable_mask(flags);
#endif
}

inline bool is_ascii(char c) { return (c & 0x80) == 0; }

// The size of a character, as its first byte announces it.
inline int utf8_size(char first) {
  const auto lead = static_cast<unsigned char>(first);
  return lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

template <char... Stops>
Flags find_stops(Bytes b) {
  return (((b < 0x20) & (b != '\n') & (b != '\t')) | ... | (b == Stops));
}

// The bytes at which the text stops being the UTF-8 of XML characters. Looks three bytes back.
inline Flags find_bad_bytes(const char* p) {
  const Bytes b = load(p);
  const Bytes b1 = load(p - 1);
  const Bytes b2 = load(p - 2);
  const Flags must_continue = (b1 >= 0xc0) | (b2 >= 0xe0) | (load(p - 3) >= 0xf0);
  const Flags overlong =
      ((b & 0xfe) == 0xc0) | ((b1 == 0xe0) & (b < 0xa0)) | ((b1 == 0xf0) & (b < 0x90));
  const Flags too_large = (b > 0xf4) | ((b1 == 0xf4) & (b >= 0x90));
  const Flags surrogate = (b1 == 0xed) & (b >= 0xa0);
  const Flags noncharacter = (b2 == 0xef) & (b1 == 0xbf) & (b >= 0xbe);
  return (must_continue ^ ((b & 0xc0) == 0x80)) | overlong | too_large | surrogate | noncharacter;
}

// The size of the character at `p`, or 0 if skip_characters stops there.
template <char... Stops>
unsigned passable_size(const char* p) {
  const Decoded next = decode_utf8({p, 4});
  const bool stops = ((*p == '\r') || ... || (*p == Stops));
  return !stops && is_xml_character(next.code) ? next.size : 0;
}

template <char... Stops>
[[gnu::noinline]] const char* skip_multibyte_characters(const char* p) {
  for (const char* const start = p; p < start + 3;) {
    const unsigned size = passable_size<Stops...>(p);
    if (size == 0) return p;
    p += size;
  }
  for (;; p += 16) {
    const unsigned bad = mask(find_bad_bytes(p));
    const unsigned found = bad | mask(find_stops<Stops...>(load(p)));
    if (found == 0) continue;
    const int first = __builtin_ctz(found);
    p += first;
    if ((bad >> first & 1) == 0) return p;
    break;
  }
  // The bad byte belongs to the character before it, or starts the next.
  do --p;
  while (is_utf8_continuation(*p));
  return p + passable_size<Stops...>(p);
}

// Passes over XML characters up to one of `Stops`, a carriage return, or what is no character.
template <char... Stops>
inline const char* skip_characters(const char* p) {
  for (;; p += 16) {
    const Bytes b = load(p);
    if (const unsigned found = mask(find_stops<Stops...>(b) | reinterpret_cast<Flags>(b))) {
      p += __builtin_ctz(found);
      return is_ascii(*p) ? p : skip_multibyte_characters<Stops...>(p);
    }
  }
}

// Passes over the ASCII characters of a name, but for the colon.
inline const char* skip_ascii_name(const char* p) {
  for (;; p += 16) {
    const Bytes b = load(p);
    const Flags letter = static_cast<Bytes>((b | 0x20) - 'a') < 26;
    const Flags digit_or_mark = (static_cast<Bytes>(b - '-') < 13) & (b != '/');
    if (const unsigned found = mask(letter | digit_or_mark | (b == '_')) ^ 0xffff) {
      return p + __builtin_ctz(found);
    }
  }
}

inline bool is_ascii_name_start(char c) {
  return static_cast<unsigned char>((c | 0x20) - 'a') < 26 || c == '_';
}

inline bool starts_name(const char* p) { return is_name_start(decode_utf8({p, 4}).code); }

inline const char* skip_name_characters(const char* p) {
  for (;;) {
    p = skip_ascii_name(p);
    const Decoded next = decode_utf8({p, 4});
    if (!is_name_character(next.code)) return p;
    p += next.size;
  }
}

inline const char* skip_spaces(const char* p) {
  while (is_space(*p)) ++p;
  return p;
}

// Passes over as much of `word` as stands at `p`.
inline const char* skip_common_start(const char* p, std::string_view word) {
  for (const char c : word) {
    if (*p != c) break;
    ++p;
  }
  return p;
}

inline bool starts_with(const char* p, std::string_view word) {
  return skip_common_start(p, word) == p + word.size();
}

// Both must have scan_overrun readable bytes after their ends, or after a byte that differs.
inline bool same_bytes(const char* a, const char* b, std::size_t size) {
  for (;; a += 16, b += 16, size -= 16) {
    const unsigned same = __builtin_ctz(~mask(load(a) == load(b)));
    if (same >= size) return true;
    if (same < 16) return false;
  }
}

inline std::string_view between(const char* begin, const char* end) {
  return {begin, static_cast<std::size_t>(end - begin)};
}

// `word` is in lower case.
inline bool equals_in_any_case(std::string_view text, std::string_view word) {
  if (text.size() != word.size()) return false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((text[i] >= 'A' && text[i] <= 'Z' ? text[i] | 0x20 : text[i]) != word[i]) return false;
  }
  return true;
}

}  // namespace hedge::scan
