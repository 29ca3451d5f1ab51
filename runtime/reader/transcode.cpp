#include "runtime/reader/transcode.h"

#include <cstdint>
#include <cstring>

#include "runtime/reader/scan.h"
#include "runtime/support/hash.h"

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

// Narrows 16 units to bytes, and returns how many at their start are ASCII.
template <class Unit, bool BigEndian>
unsigned narrow_block(const char* p, char* out) {
  scan::Bytes low = scan::load(p);
  scan::Flags wide = {};
  if constexpr (sizeof(Unit) == 2) {
    using Units [[gnu::vector_size(32)]] = std::uint16_t;
    Units units;
    std::memcpy(&units, p, sizeof units);
    const auto first = __builtin_convertvector(units & 0xff, scan::Bytes);
    const auto second = __builtin_convertvector(units >> 8, scan::Bytes);
    low = BigEndian ? second : first;
    wide = (BigEndian ? first : second) != 0;
  }
  std::memcpy(out, &low, sizeof low);
  return __builtin_ctz(scan::mask(wide | reinterpret_cast<scan::Flags>(low)) | 1U << 16);
}

template <class Unit, bool BigEndian, char32_t Largest>
bool transcode(std::string_view& in, char*& destination) {
  constexpr std::ptrdiff_t width = sizeof(Unit);
  const char* p = in.data();
  const char* const end = p + in.size();
  char* out = destination;
  bool good = true;
  while (end - p >= width) {
    char32_t code = load_unit<Unit, BigEndian>(p);
    if constexpr (width <= 2) {
      if (code < 0x80 && end - p >= 16 * width) {
        const unsigned count = narrow_block<Unit, BigEndian>(p, out);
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
    good = code <= Largest && (code < 0xd800 || code >= 0xe000);
    if (!good) break;
    out += encode_utf8(code, out);
    p += size;
  }
  in = scan::between(p, end);
  destination = out;
  return good;
}

constexpr char32_t last_character = 0x10ffff;

}  // namespace

bool transcode_ascii(std::string_view& in, char*& out) {
  return transcode<std::uint8_t, false, 0x7f>(in, out);
}
bool transcode_latin1(std::string_view& in, char*& out) {
  return transcode<std::uint8_t, false, 0xff>(in, out);
}
bool transcode_utf16le(std::string_view& in, char*& out) {
  return transcode<std::uint16_t, false, last_character>(in, out);
}
bool transcode_utf16be(std::string_view& in, char*& out) {
  return transcode<std::uint16_t, true, last_character>(in, out);
}
bool transcode_utf32le(std::string_view& in, char*& out) {
  return transcode<std::uint32_t, false, last_character>(in, out);
}
bool transcode_utf32be(std::string_view& in, char*& out) {
  return transcode<std::uint32_t, true, last_character>(in, out);
}

}  // namespace hedge
