// Dates, times and durations, and their partial orders (XSD part 2, 3.2.6.2 and 3.2.7.4).
//
// Fractions of a second may have any length. Other numbers are exact up to 28 digits and stop
// growing there; bounds have at most 18, so every comparison with a bound is exact.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/format/value_tables.h"
#include "runtime/values/numbers.h"

namespace hedge::values {

using Wide = __int128_t;

inline constexpr Wide largest_in_bound = 999'999'999'999'999'999;
inline constexpr Wide too_large = (largest_in_bound + 1) * 10'000'000'000;

inline constexpr int seconds_per_day = 24 * 3600;
inline constexpr int widest_zone = 14 * 3600;

// A form that lacks a field has it from the start of a leap year.
struct Moment {
  Wide year = 1972;  // as XSD 1.0 counts: the year before 1 is -1
  int month = 1;
  int day = 1;
  int second = 0;  // of the day
  int zone = 0;    // seconds east
  bool has_zone = false;
  std::string_view fraction;  // without trailing zeros
};

struct Duration {
  Wide months = 0;
  Wide seconds = 0;
  Wide largest_number = 0;
  bool negative = false;  // never for zero
  std::string_view fraction;
};

bool parse_moment(std::string_view text, Form form, Moment& value,
                  XsdVersion version = XsdVersion::v1_0);
bool parse_duration(std::string_view text, Duration& value);

int days_in_month(Wide year, int month);
// From a fixed origin, in UTC. A moment without a zone counts as in UTC.
Wide seconds_of(const Moment& value);

Order compare(const Moment& a, const Moment& b);
Order compare(const Duration& a, const Duration& b);

// Of two valid, trimmed texts of an ordered form.
Order compare_texts(Form form, std::string_view a, std::string_view b,
                    XsdVersion version = XsdVersion::v1_0);

}  // namespace hedge::values
