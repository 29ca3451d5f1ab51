#include "runtime/reader/text/lines.h"

#include <algorithm>
#include <cstring>

#include "runtime/support/utf8.h"

namespace hedge {
namespace {

enum class Counted : std::uint8_t { line_ends, characters };

// Reads the byte before `p`. A line end counts at its first byte.
template <Counted What, std::size_t Width>
[[gnu::always_inline]] inline std::uint64_t count_in_vectors(const char* p, std::size_t size) {
  using Vector [[gnu::vector_size(Width)]] = signed char;
  std::uint64_t total = 0;
  while (size >= Width) {
    // Each lane counts in one byte.
    const std::size_t rounds = std::min<std::size_t>(size / Width, 127);
    Vector counts = {};
#pragma GCC unroll 4
    for (std::size_t i = 0; i < rounds; ++i, p += Width) {
      Vector bytes;
      Vector before;
      std::memcpy(&bytes, p, Width);
      std::memcpy(&before, p - 1, Width);
      if constexpr (What == Counted::line_ends) {
        counts -= (bytes == '\r') | ((bytes == '\n') & (before != '\r'));
      } else {
        counts -= bytes > -65;
      }
    }
    size -= rounds * Width;
    std::uint64_t words[Width / 8];
    std::memcpy(words, &counts, Width);
    constexpr std::uint64_t even = 0x00ff00ff00ff00ff;
    std::uint64_t pairs = 0;
    for (const std::uint64_t word : words) pairs += (word & even) + (word >> 8 & even);
    total += pairs * 0x0001000100010001 >> 48;
  }
  for (; size > 0; --size, ++p) {
    total += What == Counted::line_ends ? *p == '\r' || (*p == '\n' && p[-1] != '\r')
                                        : !is_utf8_continuation(*p);
  }
  return total;
}

#ifdef __x86_64__
template <Counted What>
[[gnu::target("avx2")]] std::uint64_t count_with_avx2(const char* p, std::size_t size) {
  return count_in_vectors<What, 32>(p, size);
}
#endif

// Leaves out the first byte of a text that is not empty.
template <Counted What>
std::uint64_t count_after_first(std::string_view text) {
#ifdef __x86_64__
  if (text.size() > 256 && __builtin_cpu_supports("avx2")) {
    return count_with_avx2<What>(text.data() + 1, text.size() - 1);
  }
#endif
  return count_in_vectors<What, 16>(text.data() + 1, text.size() - 1);
}

}  // namespace

std::string_view last_line(std::string_view text) {
  for (const char line_end : {'\n', '\r'}) {
    if (text.empty()) break;
    if (const void* last = memrchr(text.data(), line_end, text.size())) {
      text.remove_prefix(static_cast<const char*>(last) + 1 - text.data());
    }
  }
  return text;
}

Position advance(Position from, std::string_view text, char before) {
  if (text.empty()) return from;
  const bool starts_with_line_end = text[0] == '\r' || (text[0] == '\n' && before != '\r');
  const std::uint64_t lines = starts_with_line_end + count_after_first<Counted::line_ends>(text);
  if (lines != 0 || text[0] == '\n') {
    from = {from.line + lines, 1};
    text = last_line(text);
    if (text.empty()) return from;
  }
  from.column += !is_utf8_continuation(text[0]) + count_after_first<Counted::characters>(text);
  return from;
}

}  // namespace hedge
