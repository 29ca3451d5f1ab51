#include "runtime/values/text_scans.h"

#include <algorithm>
#include <cstring>

#include "runtime/support/hash.h"
#include "runtime/support/utf8.h"

namespace hedge::values {
namespace {

// Comparisons of signed bytes are one instruction on every target, and give -1 where they hold.
using Bytes = signed char __attribute__((vector_size(16)));
using UnsignedBytes = unsigned char __attribute__((vector_size(16)));
using Words = std::uint64_t __attribute__((vector_size(16)));

constexpr std::size_t block = 64;

Bytes load(const char* p) { return load_word<Bytes>(p); }

bool any(Bytes mask) {
  const auto words = reinterpret_cast<Words>(mask);
  return (words[0] | words[1]) != 0;
}

// The sum must be below 256.
std::size_t sum(Bytes counts) {
  const auto words = reinterpret_cast<Words>(counts);
  return (words[0] + words[1]) * 0x0101010101010101 >> 56;
}

template <char first, char last>
Bytes within(Bytes bytes) {
  const UnsignedBytes moved =
      reinterpret_cast<UnsignedBytes>(bytes) + static_cast<unsigned char>(0x80 - first);
  return reinterpret_cast<Bytes>(moved) < static_cast<signed char>(-127 + (last - first));
}

bool is_base64_digit(char c) { return is_letter(c) || is_digit(c) || c == '+' || c == '/'; }

// Counts the digits of a block that has only digits and white space.
bool count_base64_block(const char* p, std::uint64_t& digits) {
  Bytes good = ~Bytes{};
  Bytes counts = {};
  for (std::size_t i = 0; i < block; i += 16) {
    const Bytes bytes = load(p + i);
    const Bytes digit = within<'a', 'z'>(bytes | 0x20) | within<'/', '9'>(bytes) | (bytes == '+');
    good &= digit | (bytes == ' ') | within<'\t', '\n'>(bytes);
    counts -= digit;
  }
  if (any(~good)) return false;
  digits += sum(counts);
  return true;
}

}  // namespace

bool is_normal(std::string_view text, WhiteSpace rule) {
  if (rule == WhiteSpace::preserve) return true;
  const bool collapses = rule == WhiteSpace::collapse;
  const char* p = text.data();
  if (text.size() > 16) {
    const Bytes pairs_count = collapses ? ~Bytes{} : Bytes{};
    const auto faults = [&](const char* at) {
      const Bytes bytes = load(at);
      const Bytes next = load(at + 1);
      return within<'\t', '\r'>(bytes) | within<'\t', '\r'>(next) |
             ((bytes == ' ') & (next == ' ') & pairs_count);
    };
    const char* const last = p + text.size() - 17;
    Bytes found = faults(last);
    for (; p < last; p += 16) found |= faults(p);
    return !any(found);
  }
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (static_cast<unsigned char>(p[i]) > ' ') continue;
    if (p[i] != ' ' || (collapses && i > 0 && p[i - 1] == ' ')) return false;
  }
  return true;
}

std::size_t normalize(std::string_view text, WhiteSpace rule, char* out) {
  if (rule == WhiteSpace::collapse) text = trim(text);
  std::size_t size = 0;
  for (const char c : text) {
    if (!is_space(c) || rule == WhiteSpace::preserve) {
      out[size++] = c;
    } else if (rule == WhiteSpace::replace || out[size - 1] != ' ') {
      out[size++] = ' ';
    }
  }
  return size;
}

std::size_t length_of(std::string_view text) {
  std::size_t length = 0;
  for (; text.size() >= 16; text.remove_prefix(16)) {
    length += sum(-(load(text.data()) > static_cast<signed char>(0xbf)));
  }
  return length + count_characters(text);
}

bool BinaryScan::is_valid() const {
  if (failed_) return false;
  if (is_hex_) return digits_ % 2 == 0;
  if (after_digits_ > 2 || (digits_ + after_digits_) % 4 != 0) return false;
  // The bits that padding leaves over must be zero.
  return after_digits_ == 0 ||
         std::strchr(after_digits_ == 1 ? "AEIMQUYcgkosw048" : "AQgw", last_digit_) != nullptr;
}

void BinaryScan::add_hex(std::string_view piece) {
  while (!piece.empty() && !failed_) {
    if (piece.size() >= 16 && after_digits_ == 0) {
      const Bytes bytes = load(piece.data());
      if (!any(~(within<'0', '9'>(bytes) | within<'a', 'f'>(bytes | 0x20)))) {
        digits_ += 16;
        piece.remove_prefix(16);
        continue;
      }
    }
    if (is_space(piece[0])) {
      after_digits_ = digits_;
    } else {
      failed_ = after_digits_ != 0 || !is_hex_digit(piece[0]);
      ++digits_;
    }
    piece.remove_prefix(1);
  }
}

void BinaryScan::add_base64(std::string_view piece) {
  while (!piece.empty() && !failed_) {
    const char* const first = piece.data();
    std::uint64_t digits = 0;
    while (piece.size() >= block && count_base64_block(piece.data(), digits)) {
      piece.remove_prefix(block);
    }
    if (digits != 0) {
      failed_ = after_digits_ != 0;
      digits_ += digits;
      last_digit_ = trim({first, piece.data()}).back();
    }
    const std::size_t size = std::min(block, piece.size());
    add_base64_bytes({piece.data(), size});
    piece.remove_prefix(size);
  }
}

void BinaryScan::add_base64_bytes(std::string_view bytes) {
  for (const char c : bytes) {
    if (is_base64_digit(c) && after_digits_ == 0) {
      ++digits_;
      last_digit_ = c;
    } else if (c == '=') {
      ++after_digits_;
    } else if (!is_space(c)) {
      failed_ = true;
    }
  }
}

}  // namespace hedge::values
