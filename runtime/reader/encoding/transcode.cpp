#include "runtime/reader/encoding/transcode.h"

#include <cstdint>
#include <cstring>

#include "runtime/reader/text/scan.h"

namespace hedge {
namespace {

template <class Unit, bool BigEndian>
char32_t load_unit(const char* p) {
  char32_t unit = 0;
  for (std::size_t i = 0; i < sizeof(Unit); ++i) {
    unit = unit << 8 | static_cast<unsigned char>(p[BigEndian ? i : sizeof(Unit) - 1 - i]);
  }
  return unit;
}

// Narrows 16 units of UTF-16 to bytes, and returns how many at their start are ASCII.
template <bool BigEndian>
unsigned narrow_block(const char* p, char* out) {
  using Units [[gnu::vector_size(32)]] = std::uint16_t;
  Units units;
  std::memcpy(&units, p, sizeof units);
  const auto first = __builtin_convertvector(units & 0xff, scan::Bytes);
  const auto second = __builtin_convertvector(units >> 8, scan::Bytes);
  const scan::Bytes low = BigEndian ? second : first;
  const scan::Flags wide = (BigEndian ? first : second) != 0;
  std::memcpy(out, &low, sizeof low);
  return __builtin_ctz(scan::mask(wide | reinterpret_cast<scan::Flags>(low)) | 1U << 16);
}

template <class Unit, bool BigEndian>
bool transcode(std::string_view& in, char*& destination) {
  constexpr std::ptrdiff_t width = sizeof(Unit);
  const char* p = in.data();
  const char* const end = p + in.size();
  char* out = destination;
  bool good = true;
  while (end - p >= width) {
    char32_t code = load_unit<Unit, BigEndian>(p);
    if constexpr (width == 2) {
      if (code < 0x80 && end - p >= 16 * width) {
        const unsigned count = narrow_block<BigEndian>(p, out);
        // A branch, so that the next load need not wait for the count.
        if (count == 16) [[likely]] {
          p += 16 * width;
          out += 16;
          continue;
        }
        p += count * width;
        out += count;
        code = load_unit<Unit, BigEndian>(p);
      }
    }
    std::ptrdiff_t size = width;
    if (width == 2 && (code & 0xfc00) == 0xd800) {
      size = 2 * width;
      if (end - p < size) break;
      const char32_t low = load_unit<Unit, BigEndian>(p + width);
      if ((low & 0xfc00) == 0xdc00) code = 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
    }
    good = code <= 0x10ffff && (code < 0xd800 || code >= 0xe000);
    if (!good) break;
    out += encode_utf8(code, out);
    p += size;
  }
  in = scan::between(p, end);
  destination = out;
  return good;
}

// Copies the ASCII at the start of a text, and maybe more. Returns the size of the ASCII.
std::size_t copy_ascii(std::string_view text, char* out) {
  std::size_t size = 0;
  for (; size + 16 <= text.size(); size += 16) {
    const scan::Bytes block = scan::load(text.data() + size);
    std::memcpy(out + size, &block, sizeof block);
    if (const unsigned upper = scan::mask(reinterpret_cast<scan::Flags>(block))) {
      return size + __builtin_ctz(upper);
    }
  }
  for (; size < text.size() && scan::is_ascii(text[size]); ++size) out[size] = text[size];
  return size;
}

}  // namespace

CodePage CodePage::first_code_points(unsigned count) {
  CodePage page;
  for (unsigned code = 0; code < count; ++code) page.set(static_cast<unsigned char>(code), code);
  return page;
}

bool CodePage::is_ascii(unsigned char byte) const {
  return characters_[byte].size == 1 &&
         static_cast<unsigned char>(characters_[byte].utf8[0]) == byte;
}

void CodePage::set(unsigned char byte, char32_t code) {
  char utf8[4] = {};
  const auto size = static_cast<std::uint8_t>(encode_utf8(code, utf8));
  ascii_count_ -= is_ascii(byte) ? 1 : 0;
  characters_[byte] = {{utf8[0], utf8[1], utf8[2]}, size};
  ascii_count_ += is_ascii(byte) ? 1 : 0;
}

bool CodePage::transcode(std::string_view& in, char*& destination) const {
  const bool extends_ascii = ascii_count_ == 0x80;
  const char* p = in.data();
  const char* const end = p + in.size();
  char* out = destination;
  while (p != end) {
    if (scan::is_ascii(*p) && extends_ascii) {
      const std::size_t size = copy_ascii(scan::between(p, end), out);
      p += size;
      out += size;
      continue;
    }
    const Character& character = characters_[static_cast<unsigned char>(*p)];
    if (character.size == 0) break;
    std::memcpy(out, character.utf8, sizeof character.utf8);
    out += character.size;
    ++p;
  }
  in = scan::between(p, end);
  destination = out;
  return p == end;
}

bool transcode_cesu8(std::string_view& in, char*& out) {
  constexpr std::size_t pair_size = 6;
  const auto ten_bits = [&in](std::size_t i) -> char32_t {
    return (in[i] & 0x0f) << 6 | (in[i + 1] & 0x3f);
  };
  while (!in.empty()) {
    const auto lead = static_cast<unsigned char>(in[0]);
    if (lead >= 0xf0) return false;
    if (in.size() < static_cast<std::size_t>(scan::utf8_size(in[0]))) break;
    Decoded next = decode_utf8(in);
    if (next.size == 0 && lead == 0xed && (in[1] & 0xf0) == 0xa0 && is_utf8_continuation(in[2])) {
      if (in.size() < pair_size) break;
      if (in[3] == in[0] && (in[4] & 0xf0) == 0xb0 && is_utf8_continuation(in[5])) {
        next = {0x10000 + (ten_bits(1) << 10 | ten_bits(4)), pair_size};
      }
    }
    if (next.size == 0) return false;
    out += encode_utf8(next.code, out);
    in.remove_prefix(next.size);
  }
  return true;
}

bool transcode_utf16le(std::string_view& in, char*& out) {
  return transcode<std::uint16_t, false>(in, out);
}
bool transcode_utf16be(std::string_view& in, char*& out) {
  return transcode<std::uint16_t, true>(in, out);
}
bool transcode_utf32le(std::string_view& in, char*& out) {
  return transcode<std::uint32_t, false>(in, out);
}
bool transcode_utf32be(std::string_view& in, char*& out) {
  return transcode<std::uint32_t, true>(in, out);
}

}  // namespace hedge
