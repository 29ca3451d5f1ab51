#include "runtime/values/numbers.h"

#include <fast_float/fast_float.h>

#include <limits>

namespace hedge::values {
namespace {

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

bool is_float_text(std::string_view text) {
  const char* p = text.data();
  const char* const end = p + text.size();
  if (p != end && (*p == '-' || *p == '+')) ++p;
  const char* first = p;
  p = skip_digits(p, end);
  if (p != end && *p == '.') {
    ++first;
    p = skip_digits(p + 1, end);
  }
  if (p == first) return text == "INF" || text == "-INF" || text == "NaN";
  if (p == end) return true;
  if ((*p++ | 0x20) != 'e') return false;
  if (p != end && (*p == '-' || *p == '+')) ++p;
  return p != end && skip_digits(p, end) == end;
}

double float_value(std::string_view text, Form form) {
  if (text == "NaN") return std::numeric_limits<double>::quiet_NaN();
  if (text.starts_with('+')) text.remove_prefix(1);
  return form == Form::single_float ? read_float<float>(text) : read_float<double>(text);
}

}  // namespace hedge::values
