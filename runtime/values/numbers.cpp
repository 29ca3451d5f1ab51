// The shape of a numeral is read by a DFA whose transitions for one byte are packed into a word,
// six bits to a state. A step is then one shift, and no branch depends on the digits.
#include "runtime/values/numbers.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <initializer_list>
#include <limits>

namespace hedge::values {
namespace {

// What has been read last. Each value is the state's place in a row.
enum Shape : std::uint8_t {
  wrong = 0,
  nothing = 6,
  sign = 12,
  whole = 18,
  lone_point = 24,
  fraction = 30,
  exponent_mark = 36,
  exponent_sign = 42,
  exponent = 48,
};

using Rows = std::array<std::uint64_t, 256>;

constexpr Rows rows_with_separators(std::string_view separators) {
  Rows rows = {};
  const auto add = [&](std::initializer_list<Shape> sources, std::string_view bytes, Shape target) {
    for (const char c : bytes) {
      for (const Shape source : sources) {
        rows[static_cast<unsigned char>(c)] |= std::uint64_t{target} << source;
      }
    }
  };
  const std::string_view digits = "0123456789";
  add({nothing}, "+-", sign);
  add({nothing, sign, whole}, digits, whole);
  add({nothing, sign}, ".", lone_point);
  add({whole}, ".", fraction);
  add({lone_point, fraction}, digits, fraction);
  add({whole, fraction}, "eE", exponent_mark);
  add({exponent_mark}, "+-", exponent_sign);
  add({exponent_mark, exponent_sign, exponent}, digits, exponent);
  add({nothing, whole, fraction, exponent}, separators, nothing);
  return rows;
}

constexpr Rows numeral_rows = rows_with_separators("");
constexpr Rows list_rows = rows_with_separators(" \t\n\r");

// Only the low six bits of a state count.
std::uint64_t step(const Rows& rows, std::uint64_t state, char c) {
  return rows[static_cast<unsigned char>(c)] >> (state & 63);
}

Shape shape_of(std::string_view text) {
  std::uint64_t state = nothing;
  for (const char c : text) state = step(numeral_rows, state, c);
  return static_cast<Shape>(state & 63);
}

// What the items of a list have in common.
struct Survey {
  bool are_floats = false;
  std::uint64_t count = 0;
  // Only in a detailed survey.
  std::uint64_t shapes = 0;  // a bit for each that was passed
  std::uint64_t longest = 0;

  bool has(Shape shape) const { return (shapes >> shape & 1) != 0; }
};

// Of a list that ends with white space.
template <bool detailed>
Survey survey(std::string_view list) {
  Survey found;
  std::uint64_t state = nothing;
  std::uint64_t length = 0;
  for (const char c : list) {
    const std::uint64_t is_visible = c > ' ' ? 1 : 0;
    found.count += (state & 63) == nothing ? is_visible : 0;
    state = step(list_rows, state, c);
    if constexpr (detailed) {
      found.shapes |= std::uint64_t{1} << (state & 63);
      length = (length + 1) & -is_visible;
      found.longest = std::max(found.longest, length);
    }
  }
  found.are_floats = (state & 63) == nothing;
  return found;
}

// Whether the items are too short to break any facet of a decimal type.
bool surely_fit(const Survey& found, const Type& type) {
  if (found.has(exponent) || (found.has(fraction) && type.form == Form::integer)) return false;
  if (type.facets == 0) return true;
  if (found.longest > std::min<std::uint64_t>(small_digits, type.total_digits)) return false;
  if (found.has(fraction) && found.longest > type.fraction_digits) return false;
  std::int64_t limit = 1;
  for (std::uint64_t i = 0; i < found.longest; ++i) limit *= 10;
  return limit <= type.high && type.low <= (found.has(sign) ? -limit : 0);
}

template <class Float>
double read_float(std::string_view text) {
  Float value = 0;
  fast_float::from_chars(text.data(), text.data() + text.size(), value);
  return value == 0 ? 0.0 : value;
}

}  // namespace

Order compare(const Decimal& a, const Decimal& b) {
  if (a.negative != b.negative) return a.negative ? Order::less : Order::greater;
  Order order = order_of(a.whole.size(), b.whole.size());
  if (order == Order::equal) order = order_of(a.whole, b.whole);
  if (order == Order::equal) order = order_of(a.fraction, b.fraction);
  return a.negative ? reversed(order) : order;
}

bool is_decimal_text(std::string_view text, Form form) {
  const Shape shape = shape_of(text);
  return shape == whole || (shape == fraction && form != Form::integer);
}

bool is_float_text(std::string_view text, XsdVersion version) {
  const Shape shape = shape_of(text);
  return shape == whole || shape == fraction || shape == exponent || text == "INF" ||
         text == "-INF" || text == "NaN" || (text == "+INF" && version == XsdVersion::v1_1);
}

std::uint64_t skip_numerals(std::string_view& text, const Type& item) {
  if (item.plan != Plan::floating && item.plan != Plan::decimal) return 0;
  std::string_view ended = text;
  while (!ended.empty() && !is_space(ended.back())) ended.remove_suffix(1);
  const bool floats = item.plan == Plan::floating;
  const Survey found = floats ? survey<false>(ended) : survey<true>(ended);
  if (!found.are_floats || !(floats || surely_fit(found, item))) return 0;
  text.remove_prefix(ended.size());
  return found.count;
}

double float_value(std::string_view text, Form form) {
  if (text == "NaN") return std::numeric_limits<double>::quiet_NaN();
  if (text.starts_with('+')) text.remove_prefix(1);
  return form == Form::single_float ? read_float<float>(text) : read_float<double>(text);
}

}  // namespace hedge::values
