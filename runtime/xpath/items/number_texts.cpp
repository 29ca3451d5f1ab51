// Numbers from and to text, and between decimals and floating point.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "runtime/xpath/items/long_decimals.h"
#include "runtime/xpath/items/texts.h"

namespace hedge::xpath {
namespace {

constexpr std::size_t wide_digits = 36;

Wide append_digits(Wide value, std::string_view digits) {
  for (const char c : digits) value = value * 10 + (c - '0');
  return value;
}

// Writes backwards from the end of the room.
template <class Unsigned>
std::string_view write_scaled(bool is_negative, Unsigned magnitude, int scale, DecimalRoom& room) {
  char* const end = room + sizeof room;
  char* first = end;
  for (int place = 0; magnitude != 0 || place <= scale; ++place, magnitude /= 10) {
    if (place == scale && place != 0) *--first = '.';
    *--first = static_cast<char>('0' + magnitude % 10);
  }
  if (is_negative) *--first = '-';
  return {first, end};
}

Item make_long(Workspace& workspace, const values::Decimal& value, Type type) {
  if (value.whole.size() + value.fraction.size() > most_digits) {
    workspace.fail("FOAR0002", "a decimal has more than ", most_digits, " digits");
  }
  Text text(workspace);
  text << (value.negative ? "-" : "") << (value.whole.empty() ? "0" : value.whole);
  if (!value.fraction.empty()) text << '.' << value.fraction;
  Item item = text.item(type);
  item.scale = long_decimal;
  return item;
}

values::Form form_of_floating(Type type) {
  return type == Type::single_float ? values::Form::single_float : values::Form::double_float;
}

// The magnitude is 0.digits times ten to the exponent.
struct Scientific {
  char room[20];
  std::size_t size = 0;
  int exponent = 0;

  std::string_view digits() const { return {room, size}; }
};

// The C library rounds correctly, but its point follows the locale, so only digits are taken.
Scientific shortest_digits(Item floating) {
  const double magnitude = std::fabs(floating.number);
  const bool is_single = floating.type == Type::single_float;
  const int sure_digits = magnitude < (is_single ? 1e-37 : 1e-307) ? 1 : is_single ? 6 : 15;
  for (int precision = sure_digits;; ++precision) {
    char text[48];
    std::snprintf(text, sizeof text, "%.*e", std::min(precision, 17) - 1, magnitude);
    Scientific found;
    const char* p = text;
    for (; *p != 'e'; ++p) {
      if (values::is_digit(*p)) found.room[found.size++] = *p;
    }
    found.exponent = std::atoi(p + 1) + 1;
    const int size = std::snprintf(text, sizeof text, "0.%.*se%d", static_cast<int>(found.size),
                                   found.room, found.exponent);
    const std::string_view written(text, size);
    if (precision == 17 ||
        values::float_value(written, form_of_floating(floating.type)) == magnitude) {
      found.size = values::without_trailing_zeros(found.digits()).size();
      return found;
    }
  }
}

bool is_small_whole(Item floating) {
  const double bound = floating.type == Type::single_float ? 1e7 : 1e15;
  return std::fabs(floating.number) < bound && floating.number == std::trunc(floating.number);
}

std::string_view floating_text(Workspace& workspace, Item floating) {
  const double number = floating.number;
  if (std::isnan(number)) return "NaN";
  if (std::isinf(number)) return number < 0 ? "-INF" : "INF";
  if (number == 0) return std::signbit(number) ? "-0" : "0";
  if (std::fabs(number) >= make_double(1e-6, floating.type).number && std::fabs(number) < 1e6) {
    return number_text(workspace, shortest_decimal(workspace, floating));
  }
  const Scientific form = shortest_digits(floating);
  Text text(workspace);
  text << (number < 0 ? "-" : "") << form.room[0] << '.'
       << (form.size == 1 ? "0" : part_of(form.digits(), 1)) << (form.exponent < 1 ? "E-" : "E");
  text.add_number(std::abs(form.exponent - 1));
  return text.view();
}

// The bits over two to the shift, which is below 124. Each place uses up one bit of the fraction.
Item binary_fraction(Workspace& workspace, bool is_negative, __uint128_t bits, int shift) {
  char text[sizeof(DecimalRoom) + 128];
  DecimalRoom room;
  const std::string_view whole =
      write_scaled(is_negative, static_cast<std::uint64_t>(bits >> shift), 0, room);
  char* end = std::copy(whole.begin(), whole.end(), text);
  *end++ = '.';
  const __uint128_t mask = (__uint128_t{1} << shift) - 1;
  for (bits &= mask; bits != 0; bits &= mask) {
    bits *= 10;
    *end++ = static_cast<char>('0' + (bits >> shift));
  }
  return parse_decimal(workspace, {text, end});
}

}  // namespace

std::string_view decimal_text(Item decimal, DecimalRoom& room) {
  if (is_long(decimal)) return decimal.text();
  const auto bits = static_cast<std::uint64_t>(decimal.integer);
  return write_scaled(decimal.integer < 0, decimal.integer < 0 ? -bits : bits, decimal.scale, room);
}

values::Decimal parts_of(Item decimal, DecimalRoom& room) {
  values::Decimal parts;
  values::parse_decimal(decimal_text(decimal, room), values::Form::decimal, parts);
  return parts;
}

Item parse_decimal(Workspace& workspace, std::string_view text, Type type) {
  values::Decimal value;
  const values::Form form = type == Type::decimal ? values::Form::decimal : values::Form::integer;
  if (!values::parse_decimal(text, form, value)) return {};
  if (value.fraction.size() > values::small_digits ||
      value.whole.size() + value.fraction.size() > wide_digits) {
    return make_long(workspace, value, type);
  }
  const Wide magnitude = append_digits(append_digits(0, value.whole), value.fraction);
  if (magnitude > INT64_MAX) return make_long(workspace, value, type);
  Item item = make_item(type, static_cast<std::int64_t>(value.negative ? -magnitude : magnitude));
  item.scale = static_cast<std::uint8_t>(value.fraction.size());
  return item;
}

Item make_decimal(Workspace& workspace, Wide coefficient, int scale, Type type) {
  const auto fits = [&] { return coefficient >= -INT64_MAX && coefficient <= INT64_MAX; };
  for (; !fits() && scale > 0 && coefficient % 10 == 0; --scale) coefficient /= 10;
  if (fits()) {
    auto small = static_cast<std::int64_t>(coefficient);
    for (; scale > 0 && small % 10 == 0; --scale) small /= 10;
    coefficient = small;
    if (scale <= static_cast<int>(values::small_digits)) {
      Item item = make_item(type, small);
      item.scale = static_cast<std::uint8_t>(scale);
      return item;
    }
  }
  DecimalRoom room;
  const bool is_negative = coefficient < 0;
  const auto magnitude = static_cast<__uint128_t>(is_negative ? -coefficient : coefficient);
  return parse_decimal(workspace, write_scaled(is_negative, magnitude, scale, room), type);
}

Item parse_floating(std::string_view text, Type type) {
  if (type == Type::double_float) {
    const Item decimal = parse_short_decimal(text);
    if (!decimal.is_empty()) return make_double(to_double(decimal));
  }
  if (text == "+INF") text = "INF";
  if (!values::is_float_text(text)) return {};
  const double number = values::float_value(text, form_of_floating(type));
  return make_double(number == 0 && text[0] == '-' ? -0.0 : number, type);
}

Item shortest_decimal(Workspace& workspace, Item floating) {
  if (is_small_whole(floating)) {
    return make_item(Type::decimal, static_cast<std::int64_t>(floating.number));
  }
  const Scientific form = shortest_digits(floating);
  Text text(workspace);
  text << (floating.number < 0 ? "-0" : "0");
  const int size = static_cast<int>(form.size);
  for (int place = std::min(form.exponent, 0); place < std::max(size, form.exponent); ++place) {
    if (place == form.exponent) text << '.';
    text << (place >= 0 && place < size ? form.room[place] : '0');
  }
  return parse_decimal(workspace, text.view());
}

Item exact_decimal(Workspace& workspace, double number) {
  if (is_small_whole(make_double(number))) {
    return make_item(Type::decimal, static_cast<std::int64_t>(number));
  }
  int exponent = 0;
  const double mantissa = std::frexp(std::fabs(number), &exponent);
  if (exponent > -64 && exponent <= 53) {
    const auto bits = static_cast<std::uint64_t>(std::ldexp(mantissa, 53));
    return binary_fraction(workspace, number < 0, bits, 53 - exponent);
  }
  char written[1500];
  std::snprintf(written, sizeof written, "%.*f", std::clamp(53 - exponent, 0, 1074), number);
  Text text(workspace);
  for (const char* p = written; *p != 0; ++p) {
    if (*p == '-' || values::is_digit(*p)) {
      text << *p;
    } else if (text.back() != '.') {
      text << '.';
    }
  }
  return parse_decimal(workspace, text.view());
}

std::string_view number_text(Workspace& workspace, Item number) {
  if (is_floating(number.type)) return floating_text(workspace, number);
  DecimalRoom room;
  return is_long(number) ? number.text() : workspace.keep_text(decimal_text(number, room));
}

double to_double(Item number) {
  if (is_floating(number.type)) return number.number;
  if (number.scale == 0) return static_cast<double>(number.integer);
  // The quotient of two doubles that are exact is rounded correctly.
  if (!is_long(number) && std::abs(number.integer) < std::int64_t{1} << 53) {
    double unit = 1;
    for (int i = 0; i < number.scale; ++i) unit *= 10;
    return static_cast<double>(number.integer) / unit;
  }
  DecimalRoom room;
  return values::float_value(decimal_text(number, room), values::Form::double_float);
}

float to_float(Item number) {
  if (is_floating(number.type)) return static_cast<float>(number.number);
  DecimalRoom room;
  return static_cast<float>(
      values::float_value(decimal_text(number, room), values::Form::single_float));
}

std::int64_t to_int64(Item integer) {
  return !is_long(integer) ? integer.integer : integer.bytes[0] == '-' ? INT64_MIN : INT64_MAX;
}

bool to_wide(Item integer, Wide& value) {
  value = integer.integer;
  if (!is_long(integer)) return true;
  DecimalRoom room;
  const values::Decimal parts = parts_of(integer, room);
  if (parts.whole.size() > wide_digits) return false;
  value = append_digits(0, parts.whole) * (parts.negative ? -1 : 1);
  return true;
}

}  // namespace hedge::xpath
