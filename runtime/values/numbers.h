// Decimals of any length, which stay digits and so compare exactly, and floats.
#pragma once

#include <bit>
#include <cstdint>
#include <string_view>

#include "runtime/format/value_tables.h"
#include "runtime/values/text_scans.h"

namespace hedge::values {

enum class Order : std::uint8_t { less, equal, greater, unordered };

template <class T>
constexpr Order order_of(const T& a, const T& b) {
  return a < b ? Order::less : a == b ? Order::equal : b < a ? Order::greater : Order::unordered;
}

constexpr Order reversed(Order order) {
  return order == Order::less ? Order::greater : order == Order::greater ? Order::less : order;
}

struct Decimal {
  bool negative = false;      // never for zero
  std::string_view whole;     // without leading zeros
  std::string_view fraction;  // without trailing zeros
};

inline const char* skip_digits(const char* p, const char* end) {
  while (p != end && is_digit(*p)) ++p;
  return p;
}

inline std::string_view without_trailing_zeros(std::string_view digits) {
  while (!digits.empty() && digits.back() == '0') digits.remove_suffix(1);
  return digits;
}

// Here and below, texts are trimmed. An integer has no point.
inline bool parse_decimal(std::string_view text, Form form, Decimal& value) {
  const char* p = text.data();
  const char* const end = p + text.size();
  if (p == end) return false;
  const bool minus = *p == '-';
  if (minus || *p == '+') ++p;
  const char* const first = p;
  while (p != end && *p == '0') ++p;
  const char* const significant = p;
  p = skip_digits(p, end);
  value.whole = {significant, p};
  value.fraction = {};
  bool has_digit = p != first;
  if (p != end) {
    if (*p != '.' || form == Form::integer || skip_digits(p + 1, end) != end) return false;
    has_digit |= p + 1 != end;
    value.fraction = without_trailing_zeros({p + 1, end});
  }
  value.negative = minus && !(value.whole.empty() && value.fraction.empty());
  return has_digit;
}

Order compare(const Decimal& a, const Decimal& b);

inline constexpr std::size_t small_digits = 18;

// For at most `small_digits` digits.
inline std::int64_t small_value(std::string_view digits) {
  std::int64_t value = 0;
  for (const char c : digits) value = value * 10 + (c - '0');
  return value;
}

// The whole numbers on either side of a decimal whose whole part is small.
struct Neighbours {
  std::int64_t floor;
  std::int64_t ceiling;
};

inline Neighbours neighbours_of(const Decimal& value) {
  const std::int64_t inner = small_value(value.whole);
  const std::int64_t outer = inner + (value.fraction.empty() ? 0 : 1);
  return value.negative ? Neighbours{-outer, -inner} : Neighbours{inner, outer};
}

bool is_decimal_text(std::string_view text, Form form);
bool is_float_text(std::string_view text, XsdVersion version = XsdVersion::v1_0);
// Takes all up to the last white space off a list and returns the count of items, if one scan shows
// them all to be numbers of this type. Otherwise it takes nothing.
std::uint64_t skip_numerals(std::string_view& text, const Type& item);
// Of a text that is a float, rounded to the form's precision. There is one zero and one NaN.
double float_value(std::string_view text, Form form);

// Numbers the doubles in their order. NaN ranks above infinity.
inline std::int64_t rank_of(double value) {
  const auto bits = std::bit_cast<std::int64_t>(value);
  return bits < 0 ? -(bits & INT64_MAX) : bits;
}

}  // namespace hedge::values
