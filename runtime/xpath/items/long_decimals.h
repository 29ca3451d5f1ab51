// Arithmetic on decimals of any length, digit by digit as on paper. It is the way out for the few
// values that do not fit in an item, and takes time quadratic in their digits.
#pragma once

#include "runtime/xpath/items/numbers.h"

namespace hedge::xpath {

inline bool is_long(Item decimal) { return decimal.scale == long_decimal; }

// Holds the text of any decimal that is not long.
using DecimalRoom = char[48];
std::string_view decimal_text(Item decimal, DecimalRoom& room);
values::Decimal parts_of(Item decimal, DecimalRoom& room);

// The divisor is not zero. The result's type is xs:decimal.
Item calculate_long(Workspace& workspace, Arithmetic operation, Item a, Item b);
Item round_long(Workspace& workspace, Item decimal, Rounding rounding, std::int64_t places);

// Whether the magnitude goes up, given how the dropped part, which is not zero, compares with half.
constexpr bool rounds_away(Rounding rounding, bool is_negative, Order rest, bool is_odd) {
  switch (rounding) {
    case Rounding::floor: return is_negative;
    case Rounding::ceiling: return !is_negative;
    case Rounding::toward_zero: return false;
    case Rounding::half_up: return rest == Order::greater || (rest == Order::equal && !is_negative);
    case Rounding::half_to_even: return rest == Order::greater || (rest == Order::equal && is_odd);
  }
  return false;
}

}  // namespace hedge::xpath
