#include "runtime/values/calendar.h"

#include <algorithm>
#include <initializer_list>

namespace hedge::values {
namespace {

class Cursor {
 public:
  explicit Cursor(std::string_view text) : p_(text.data()), end_(p_ + text.size()) {}

  bool at_end() const { return p_ == end_; }
  bool take(char c) {
    if (at_end() || *p_ != c) return false;
    ++p_;
    return true;
  }
  bool take_pair(int least, int most, int& value) {
    if (end_ - p_ < 2 || !is_digit(p_[0]) || !is_digit(p_[1])) return false;
    value = (p_[0] - '0') * 10 + (p_[1] - '0');
    p_ += 2;
    return value >= least && value <= most;
  }
  std::string_view take_digits() {
    const char* const first = p_;
    p_ = skip_digits(p_, end_);
    return {first, p_};
  }
  // False if a point has no digit after it.
  bool take_fraction(std::string_view& fraction) {
    if (!take('.')) return true;
    const std::string_view digits = take_digits();
    fraction = without_trailing_zeros(digits);
    return !digits.empty();
  }

 private:
  const char* p_;
  const char* end_;
};

[[gnu::noinline]] Wide large_value(std::string_view digits) {
  Wide value = 0;
  for (const char c : digits) value = std::min(value * 10 + (c - '0'), too_large);
  return value;
}

Wide value_of(std::string_view digits) {
  return digits.size() <= small_digits ? small_value(digits) : large_value(digits);
}

bool read_year(Cursor& in, Moment& value, XsdVersion version) {
  const bool minus = in.take('-');
  const std::string_view digits = in.take_digits();
  if (digits.size() < 4 || (digits.size() > 4 && digits[0] == '0')) return false;
  value.year = value_of(digits);
  // The last four digits say whether it is a leap year.
  if (value.year == too_large) value.year += small_value({digits.end() - 4, digits.end()});
  if (minus) value.year = -value.year;
  if (value.year <= 0 && version == XsdVersion::v1_1) --value.year;
  return value.year != 0;
}

bool read_month(Cursor& in, Moment& value) {
  return in.take('-') && in.take_pair(1, 12, value.month);
}

bool read_day(Cursor& in, Moment& value) {
  return in.take('-') && in.take_pair(1, 31, value.day) &&
         (value.day <= 28 || value.day <= days_in_month(value.year, value.month));
}

bool read_time(Cursor& in, Moment& value) {
  int hour = 0;
  int minute = 0;
  int second = 0;
  if (!(in.take_pair(0, 24, hour) && in.take(':') && in.take_pair(0, 59, minute) && in.take(':') &&
        in.take_pair(0, 59, second) && in.take_fraction(value.fraction))) {
    return false;
  }
  value.second = hour * 3600 + minute * 60 + second;
  return hour < 24 || (value.second == seconds_per_day && value.fraction.empty());
}

bool read_zone(Cursor& in, Moment& value) {
  if (in.at_end()) return true;
  value.has_zone = true;
  if (in.take('Z')) return in.at_end();
  const bool minus = in.take('-');
  int hour = 0;
  int minute = 0;
  if (!((minus || in.take('+')) && in.take_pair(0, 14, hour) && in.take(':') &&
        in.take_pair(0, 59, minute))) {
    return false;
  }
  const int size = hour * 3600 + minute * 60;
  value.zone = minus ? -size : size;
  return size <= widest_zone && in.at_end();
}

bool read_fields(Cursor& in, Form form, Moment& value, XsdVersion version) {
  switch (form) {
    case Form::date_time:
      return read_year(in, value, version) && read_month(in, value) && read_day(in, value) &&
             in.take('T') && read_time(in, value);
    case Form::date:
      return read_year(in, value, version) && read_month(in, value) && read_day(in, value);
    case Form::year_month: return read_year(in, value, version) && read_month(in, value);
    case Form::year: return read_year(in, value, version);
    case Form::month_day: return in.take('-') && read_month(in, value) && read_day(in, value);
    case Form::day: return in.take('-') && in.take('-') && read_day(in, value);
    case Form::month: return in.take('-') && read_month(in, value);
    default:
      if (!read_time(in, value)) return false;
      value.second %= seconds_per_day;
      return true;
  }
}

// Adds a number and its unit's letter to `total`, if they come next.
bool read_part(Cursor& in, char unit, int size, Wide& total, Duration& value) {
  Cursor ahead = in;
  const std::string_view digits = ahead.take_digits();
  std::string_view fraction;
  if (digits.empty() || (unit == 'S' && !ahead.take_fraction(fraction)) || !ahead.take(unit)) {
    return false;
  }
  const Wide number = value_of(digits);
  total += number * size;
  value.largest_number = std::max(value.largest_number, number);
  value.fraction = fraction;
  in = ahead;
  return true;
}

// XSD 1.0 has no year 0. Its -0001 is 1 BCE, which is the calendar's year 0 and so a leap year.
Wide counted_with_zero(Wide year) { return year < 0 ? year + 1 : year; }

// Days up to the first of a month, which counts from January of year 0.
Wide days_before(Wide month) {
  constexpr int months_per_era = 400 * 12;
  constexpr int days_per_era = 146097;
  // Years that start in March have their leap day last.
  const Wide since_march = month - 2;
  const Wide era =
      (since_march >= 0 ? since_march : since_march - (months_per_era - 1)) / months_per_era;
  const auto rest = static_cast<int>(since_march - era * months_per_era);
  const int year = rest / 12;
  return era * days_per_era + year * 365 + year / 4 - year / 100 + (153 * (rest % 12) + 2) / 5;
}

Order compare_seconds(Wide a, std::string_view a_fraction, Wide b, std::string_view b_fraction) {
  return a == b ? order_of(a_fraction, b_fraction) : order_of(a, b);
}

}  // namespace

[[gnu::flatten]] bool parse_moment(std::string_view text, Form form, Moment& value,
                                   XsdVersion version) {
  Cursor in(text);
  return read_fields(in, form, value, version) && read_zone(in, value);
}

bool parse_duration(std::string_view text, Duration& value) {
  Cursor in(text);
  const bool minus = in.take('-');
  if (!in.take('P') || in.at_end()) return false;
  read_part(in, 'Y', 12, value.months, value);
  read_part(in, 'M', 1, value.months, value);
  read_part(in, 'D', seconds_per_day, value.seconds, value);
  if (in.take('T')) {
    if (in.at_end()) return false;
    read_part(in, 'H', 3600, value.seconds, value);
    read_part(in, 'M', 60, value.seconds, value);
    read_part(in, 'S', 1, value.seconds, value);
  }
  value.negative = minus && (value.largest_number != 0 || !value.fraction.empty());
  return in.at_end();
}

int days_in_month(Wide year, int month) {
  if (month != 2) return 30 + ((month + month / 8) & 1);
  year = counted_with_zero(year);
  return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
}

Wide seconds_of(const Moment& value) {
  const Wide month = counted_with_zero(value.year) * 12 + value.month - 1;
  const Wide days = days_before(month) + value.day - 1;
  return days * seconds_per_day + value.second - value.zone;
}

Order compare(const Moment& a, const Moment& b) {
  const Wide first = seconds_of(a);
  const Wide second = seconds_of(b);
  const int doubt = a.has_zone == b.has_zone ? 0 : widest_zone;
  const Order order = compare_seconds(first - doubt, a.fraction, second, b.fraction);
  const Order other = compare_seconds(first + doubt, a.fraction, second, b.fraction);
  return order == other ? order : Order::unordered;
}

Order compare(const Duration& a, const Duration& b) {
  if (a.negative != b.negative) return a.negative ? Order::less : Order::greater;
  const auto order_from = [&](int start) {
    const auto span = [&](const Duration& value) {
      const Wide days = value.negative ? days_before(start) - days_before(start - value.months)
                                       : days_before(start + value.months) - days_before(start);
      return days * seconds_per_day + value.seconds;
    };
    return compare_seconds(span(a), a.fraction, span(b), b.fraction);
  };
  // The standard's four starting points, which give months their extreme lengths.
  const Order order = order_from(1696 * 12 + 8);
  for (const int start : {1697 * 12 + 1, 1903 * 12 + 2, 1903 * 12 + 6}) {
    if (order_from(start) != order) return Order::unordered;
  }
  return a.negative ? reversed(order) : order;
}

Order compare_texts(Form form, std::string_view a, std::string_view b, XsdVersion version) {
  if (is_decimal(form)) {
    Decimal first;
    Decimal second;
    parse_decimal(a, form, first);
    parse_decimal(b, form, second);
    return compare(first, second);
  }
  if (is_float(form)) {
    // In XSD 1.0 NaN equals itself. It compares with nothing else.
    if (a == b && version == XsdVersion::v1_0) return Order::equal;
    return order_of(float_value(a, form), float_value(b, form));
  }
  if (form == Form::duration) {
    Duration first;
    Duration second;
    parse_duration(a, first);
    parse_duration(b, second);
    return compare(first, second);
  }
  Moment first;
  Moment second;
  parse_moment(a, form, first, version);
  parse_moment(b, form, second, version);
  return compare(first, second);
}

}  // namespace hedge::values
