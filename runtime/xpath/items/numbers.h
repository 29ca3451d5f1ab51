// Arithmetic and comparison on XPath's numbers. Decimals and integers are exact: those that fit in
// 64 bits with up to 18 places stay in their item, and the others are digits in the workspace.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/values/numbers.h"
#include "runtime/xpath/items/workspace.h"

namespace hedge::xpath {

using values::Order;

inline constexpr std::size_t most_digits = 4000;
// A quotient that does not end is rounded to so many places, or more if the dividend has more.
inline constexpr int quotient_places = 18;

// The usual amount: up to 15 digits, perhaps with a point, and nothing else. Empty for any other
// text.
inline Item parse_short_decimal(std::string_view text) {
  if (text.empty() || text.size() > 15 || text == ".") return {};
  std::int64_t digits = 0;
  std::size_t scale = 0;
  bool has_point = false;
  for (const char& c : text) {
    if (values::is_digit(c)) {
      digits = 10 * digits + (c - '0');
    } else if (c == '.' && !has_point) {
      has_point = true;
      scale = &text.back() - &c;
    } else {
      return {};
    }
  }
  for (; scale != 0 && digits % 10 == 0; --scale) digits /= 10;
  Item item = make_item(Type::decimal, digits);
  item.scale = static_cast<std::uint8_t>(scale);
  return item;
}
// The text is trimmed. Empty if it is not a decimal, or for Type::integer not an integer.
Item parse_decimal(Workspace& workspace, std::string_view text, Type type = Type::decimal);
// The text is trimmed. Empty if it is no number.
Item parse_floating(std::string_view text, Type type = Type::double_float);
// The coefficient over ten to the scale.
Item make_decimal(Workspace& workspace, Wide coefficient, int scale, Type type = Type::decimal);
// Of a finite number: the shortest decimal that reads back as it.
Item shortest_decimal(Workspace& workspace, Item floating);
// Of a finite number: its exact value.
Item exact_decimal(Workspace& workspace, double number);

// As a cast to xs:string writes it.
std::string_view number_text(Workspace& workspace, Item number);
double to_double(Item number);
float to_float(Item number);
// Of an integer. Those that do not fit give the nearest that does.
std::int64_t to_int64(Item integer);
// Of an integer. False if it has more than 36 digits.
bool to_wide(Item integer, Wide& value);

inline bool is_nan(Item item) { return is_floating(item.type) && item.number != item.number; }
// -1, 0 or 1. NaN gives 0.
int sign_of(Item number);
Order compare_numbers(Item a, Item b);
Item calculate_numbers(Workspace& workspace, Arithmetic operation, Item a, Item b);
Item negate(Workspace& workspace, Item number);

enum class Rounding : std::uint8_t { floor, ceiling, toward_zero, half_up, half_to_even };
Item round_number(Workspace& workspace, Item number, Rounding rounding, std::int64_t places = 0);

}  // namespace hedge::xpath
