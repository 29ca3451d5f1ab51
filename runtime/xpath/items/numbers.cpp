#include "runtime/xpath/items/numbers.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "runtime/xpath/items/long_decimals.h"

namespace hedge::xpath {
namespace {

constexpr auto powers_of_ten = [] {
  std::array<std::int64_t, 19> powers = {1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

Wide at_scale(Item small, int scale) {
  return Wide{small.integer} * powers_of_ten[scale - small.scale];
}

// The type in which two numbers meet, if one is floating.
Type floating_type(Item a, Item b) {
  return a.type == Type::double_float || b.type == Type::double_float ? Type::double_float
                                                                      : Type::single_float;
}

double promoted(Item number, Type type) {
  return type == Type::double_float ? to_double(number) : to_float(number);
}

[[noreturn]] void refuse_zero_divisor(Workspace& workspace) {
  workspace.fail("FOAR0001", "division by zero");
}

Item calculate_floating(Workspace& workspace, Arithmetic operation, Item a, Item b) {
  const Type type = floating_type(a, b);
  const double x = promoted(a, type);
  const double y = promoted(b, type);
  switch (operation) {
    case Arithmetic::add: return make_double(x + y, type);
    case Arithmetic::subtract: return make_double(x - y, type);
    case Arithmetic::multiply: return make_double(x * y, type);
    case Arithmetic::divide: return make_double(x / y, type);
    case Arithmetic::modulo: return make_double(std::fmod(x, y), type);
    case Arithmetic::integer_divide: break;
  }
  if (y == 0) refuse_zero_divisor(workspace);
  const double quotient = make_double(x / y, type).number;
  if (!std::isfinite(quotient)) workspace.fail("FOAR0002", "the quotient of 'idiv' is not finite");
  return retyped(exact_decimal(workspace, std::trunc(quotient)), Type::integer);
}

Item divide_small(Workspace& workspace, Item a, Item b) {
  // Amounts are mostly divided by a power of ten, which only moves the point.
  for (int zeros = 0; b.scale == 0 && zeros < 7; ++zeros) {
    if (b.integer == powers_of_ten[zeros])
      return make_decimal(workspace, a.integer, a.scale + zeros);
  }
  if (b.scale > a.scale || b.integer >= powers_of_ten[18] || b.integer <= -powers_of_ten[18]) {
    return calculate_long(workspace, Arithmetic::divide, a, b);
  }
  const Wide dividend = Wide{a.integer} * powers_of_ten[quotient_places];
  Wide quotient = dividend / b.integer;
  const Wide rest = dividend - quotient * b.integer;
  if (2 * (rest < 0 ? -rest : rest) > std::abs(b.integer)) {
    quotient += (a.integer < 0) == (b.integer < 0) ? 1 : -1;
  }
  return make_decimal(workspace, quotient, quotient_places + a.scale - b.scale);
}

Item calculate_small(Workspace& workspace, Arithmetic operation, Item a, Item b) {
  const int scale = std::max(a.scale, b.scale);
  const Wide x = at_scale(a, scale);
  const Wide y = at_scale(b, scale);
  switch (operation) {
    case Arithmetic::add: return make_decimal(workspace, x + y, scale);
    case Arithmetic::subtract: return make_decimal(workspace, x - y, scale);
    case Arithmetic::multiply:
      return make_decimal(workspace, Wide{a.integer} * b.integer, a.scale + b.scale);
    case Arithmetic::integer_divide: return make_decimal(workspace, x / y, 0);
    case Arithmetic::modulo: return make_decimal(workspace, x % y, scale);
    case Arithmetic::divide: break;
  }
  return divide_small(workspace, a, b);
}

Item round_decimal(Workspace& workspace, Item decimal, Rounding rounding, std::int64_t places) {
  if (is_long(decimal) || places < 0) return round_long(workspace, decimal, rounding, places);
  if (places >= decimal.scale) return decimal;
  const std::int64_t unit = powers_of_ten[decimal.scale - places];
  std::int64_t kept = decimal.integer / unit;
  const Order half = values::order_of(2 * std::abs(decimal.integer % unit), unit);
  if (rounds_away(rounding, decimal.integer < 0, half, kept % 2 != 0)) kept += sign_of(decimal);
  return make_decimal(workspace, kept, static_cast<int>(places));
}

double round_floating(Workspace& workspace, Item floating, Rounding rounding, std::int64_t places) {
  const double number = floating.number;
  if (!std::isfinite(number)) return number;
  if (places != 0) {
    const Item exact = exact_decimal(workspace, number);
    return promoted(round_decimal(workspace, exact, rounding, places), floating.type);
  }
  const double kept = std::trunc(number);
  const Order half = values::order_of(std::fabs(number - kept), 0.5);
  const bool is_odd = half == Order::equal && std::fmod(kept, 2) != 0;
  const bool goes_away = kept != number && rounds_away(rounding, number < 0, half, is_odd);
  return goes_away ? kept + std::copysign(1, number) : kept;
}

Type arithmetic_type(Item number) { return is_integer(number.type) ? Type::integer : number.type; }

// A sum, a difference or a product of decimals. Empty if 64 bits are not enough.
Item calculate_in_words(Arithmetic operation, Item a, Item b) {
  unsigned scale =
      operation == Arithmetic::multiply ? a.scale + b.scale : std::max(a.scale, b.scale);
  if (scale >= powers_of_ten.size()) return {};
  std::int64_t result = 0;
  if (operation == Arithmetic::multiply) {
    if (__builtin_mul_overflow(a.integer, b.integer, &result)) return {};
  } else {
    std::int64_t x = 0;
    std::int64_t y = 0;
    if (__builtin_mul_overflow(a.integer, powers_of_ten[scale - a.scale], &x) ||
        __builtin_mul_overflow(b.integer, powers_of_ten[scale - b.scale], &y) ||
        (operation == Arithmetic::add ? __builtin_add_overflow(x, y, &result)
                                      : __builtin_sub_overflow(x, y, &result))) {
      return {};
    }
  }
  if (result == INT64_MIN) return {};
  for (; scale != 0 && result % 10 == 0; --scale) result /= 10;
  Item item =
      make_item(is_integer(a.type) && is_integer(b.type) ? Type::integer : Type::decimal, result);
  item.scale = static_cast<std::uint8_t>(scale);
  return item;
}

}  // namespace

int sign_of(Item number) {
  if (is_floating(number.type)) return number.number < 0 ? -1 : number.number > 0 ? 1 : 0;
  if (is_long(number)) return number.bytes[0] == '-' ? -1 : 1;
  return number.integer < 0 ? -1 : number.integer > 0 ? 1 : 0;
}

Order compare_numbers(Item a, Item b) {
  if (is_floating(a.type) || is_floating(b.type)) {
    const Type type = floating_type(a, b);
    return values::order_of(promoted(a, type), promoted(b, type));
  }
  if (is_long(a) || is_long(b)) {
    DecimalRoom a_room;
    DecimalRoom b_room;
    return values::compare(parts_of(a, a_room), parts_of(b, b_room));
  }
  const int scale = std::max(a.scale, b.scale);
  return values::order_of(at_scale(a, scale), at_scale(b, scale));
}

Item calculate_numbers(Workspace& workspace, Arithmetic operation, Item a, Item b) {
  if (operation <= Arithmetic::multiply && is_decimal(a.type) && is_decimal(b.type)) {
    if (const Item result = calculate_in_words(operation, a, b); !result.is_empty()) return result;
  }
  if (is_floating(a.type) || is_floating(b.type))
    return calculate_floating(workspace, operation, a, b);
  if (operation >= Arithmetic::divide && sign_of(b) == 0) refuse_zero_divisor(workspace);
  const Item result = is_long(a) || is_long(b) ? calculate_long(workspace, operation, a, b)
                                               : calculate_small(workspace, operation, a, b);
  const bool is_whole =
      operation == Arithmetic::integer_divide ||
      (operation != Arithmetic::divide && is_integer(a.type) && is_integer(b.type));
  return is_whole ? retyped(result, Type::integer) : result;
}

Item negate(Workspace& workspace, Item number) {
  if (is_floating(number.type)) return make_double(-number.number, number.type);
  return calculate_numbers(workspace, Arithmetic::subtract, make_integer(0), number);
}

Item round_number(Workspace& workspace, Item number, Rounding rounding, std::int64_t places) {
  if (!is_floating(number.type)) {
    return retyped(round_decimal(workspace, number, rounding, places), arithmetic_type(number));
  }
  const double rounded = round_floating(workspace, number, rounding, places);
  return make_double(std::copysign(rounded, number.number), number.type);
}

}  // namespace hedge::xpath
