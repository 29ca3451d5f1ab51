#include "runtime/xpath/items/long_decimals.h"

#include <algorithm>

namespace hedge::xpath {
namespace {

// A whole number, the lowest digit first and with no zero on top.
using Digits = std::span<std::uint8_t>;

Digits zeros(Workspace& workspace, std::size_t count) {
  workspace.spend(count);
  const Digits digits(workspace.allocate<std::uint8_t>(count + 1), count);
  std::fill(digits.begin(), digits.end(), 0);
  return digits;
}

Digits without_top_zeros(Digits digits) {
  while (!digits.empty() && digits.back() == 0) digits = digits.first(digits.size() - 1);
  return digits;
}

// The magnitude times ten to the scale, which is at least the count of its places.
Digits scaled_digits(Workspace& workspace, const values::Decimal& value, std::size_t scale) {
  const Digits digits = zeros(workspace, value.whole.size() + scale);
  std::size_t place = digits.size();
  for (const char c : value.whole) digits[--place] = static_cast<std::uint8_t>(c - '0');
  for (const char c : value.fraction) digits[--place] = static_cast<std::uint8_t>(c - '0');
  return without_top_zeros(digits);
}

Item from_digits(Workspace& workspace, bool is_negative, Digits digits, std::size_t scale) {
  Text text(workspace);
  text << (is_negative ? "-0" : "0");
  for (std::size_t place = std::max(digits.size(), scale); place-- > 0;) {
    if (place + 1 == scale) text << '.';
    text << static_cast<char>('0' + (place < digits.size() ? digits[place] : 0));
  }
  return parse_decimal(workspace, text.view());
}

Order compare_digits(Digits a, Digits b) {
  if (a.size() != b.size()) return values::order_of(a.size(), b.size());
  for (std::size_t i = a.size(); i-- > 0;) {
    if (a[i] != b[i]) return values::order_of(a[i], b[i]);
  }
  return Order::equal;
}

// Adds `b` times the factor to `sum`, which has room for the result.
void add_multiple(Digits sum, Digits b, unsigned factor) {
  unsigned carry = 0;
  for (std::size_t i = 0; i < b.size() || carry != 0; ++i) {
    carry += sum[i] + (i < b.size() ? b[i] * factor : 0);
    sum[i] = carry % 10;
    carry /= 10;
  }
}

Digits add_digits(Workspace& workspace, Digits a, Digits b) {
  const Digits sum = zeros(workspace, std::max(a.size(), b.size()) + 1);
  add_multiple(sum, a, 1);
  add_multiple(sum, b, 1);
  return without_top_zeros(sum);
}

Digits add_one(Workspace& workspace, Digits a) {
  std::uint8_t one = 1;
  return add_digits(workspace, a, {&one, 1});
}

// In place; `a` is not the smaller.
Digits subtract_digits(Digits a, Digits b) {
  int borrow = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const int digit = a[i] - (i < b.size() ? b[i] : 0) - borrow;
    borrow = digit < 0 ? 1 : 0;
    a[i] = static_cast<std::uint8_t>(digit + 10 * borrow);
  }
  return without_top_zeros(a);
}

Digits multiply_digits(Workspace& workspace, Digits a, Digits b) {
  workspace.spend(a.size() * b.size());
  const Digits product = zeros(workspace, a.size() + b.size());
  for (std::size_t i = 0; i < a.size(); ++i) add_multiple(product.subspan(i), b, a[i]);
  return without_top_zeros(product);
}

// Returns the quotient, and leaves the remainder in `a`.
Digits divide_digits(Workspace& workspace, Digits& a, Digits b) {
  workspace.spend(a.size() * b.size());
  const Digits quotient = zeros(workspace, a.size());
  for (std::size_t i = a.size(); i-- > 0;) {
    while (i < a.size() && compare_digits(a.subspan(i), b) != Order::less) {
      subtract_digits(a.subspan(i), b);
      a = without_top_zeros(a);
      ++quotient[i];
    }
  }
  return without_top_zeros(quotient);
}

Item divide_long(Workspace& workspace, const values::Decimal& a, const values::Decimal& b) {
  const std::size_t scale = std::max(a.fraction.size(), b.fraction.size());
  std::size_t places = quotient_places + scale - b.fraction.size();
  // A tiny quotient must not lose all of its digits.
  if (b.whole.size() > a.whole.size() + quotient_places) places += b.whole.size() - a.whole.size();
  Digits rest = scaled_digits(workspace, a, scale + places);
  const Digits divisor = scaled_digits(workspace, b, scale);
  Digits quotient = divide_digits(workspace, rest, divisor);
  if (compare_digits(add_digits(workspace, rest, rest), divisor) == Order::greater) {
    quotient = add_one(workspace, quotient);
  }
  return from_digits(workspace, a.negative != b.negative, quotient, places);
}

}  // namespace

Item calculate_long(Workspace& workspace, Arithmetic operation, Item left, Item right) {
  DecimalRoom left_room;
  DecimalRoom right_room;
  const values::Decimal a = parts_of(left, left_room);
  const values::Decimal b = parts_of(right, right_room);
  if (operation == Arithmetic::divide) return divide_long(workspace, a, b);
  const std::size_t scale = std::max(a.fraction.size(), b.fraction.size());
  Digits x = scaled_digits(workspace, a, scale);
  const Digits y = scaled_digits(workspace, b, scale);
  const bool signs_differ = a.negative != b.negative;
  if (operation == Arithmetic::multiply) {
    return from_digits(workspace, signs_differ, multiply_digits(workspace, x, y), 2 * scale);
  }
  if (operation == Arithmetic::integer_divide || operation == Arithmetic::modulo) {
    const Digits quotient = divide_digits(workspace, x, y);
    return operation == Arithmetic::modulo ? from_digits(workspace, a.negative, x, scale)
                                           : from_digits(workspace, signs_differ, quotient, 0);
  }
  if (signs_differ == (operation == Arithmetic::subtract)) {
    return from_digits(workspace, a.negative, add_digits(workspace, x, y), scale);
  }
  return compare_digits(x, y) == Order::less
             ? from_digits(workspace, !a.negative, subtract_digits(y, x), scale)
             : from_digits(workspace, a.negative, subtract_digits(x, y), scale);
}

Item round_long(Workspace& workspace, Item decimal, Rounding rounding, std::int64_t places) {
  DecimalRoom room;
  const values::Decimal value = parts_of(decimal, room);
  const std::size_t scale = value.fraction.size();
  if (places >= static_cast<std::int64_t>(scale)) return retyped(decimal, Type::decimal);
  // Further to the left, only zeros would be dropped.
  places = std::max(places, -static_cast<std::int64_t>(value.whole.size()) - 1);
  Digits rest = scaled_digits(workspace, value, scale);
  const Digits unit = zeros(workspace, scale - places + 1);
  unit.back() = 1;
  Digits kept = divide_digits(workspace, rest, unit);
  const Order half = compare_digits(add_digits(workspace, rest, rest), unit);
  if (!rest.empty() &&
      rounds_away(rounding, value.negative, half, !kept.empty() && kept[0] % 2 != 0)) {
    kept = add_one(workspace, kept);
  }
  return from_digits(workspace, value.negative, multiply_digits(workspace, kept, unit), scale);
}

}  // namespace hedge::xpath
