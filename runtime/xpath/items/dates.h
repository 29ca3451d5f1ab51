// Dates, times and durations as items, to the nanosecond. The calendar has a year 0, as in XSD 1.1,
// and years have up to 11 digits.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/xpath/items/numbers.h"
#include "runtime/xpath/items/workspace.h"

namespace hedge::xpath {

inline constexpr std::int64_t nanoseconds_per_second = 1'000'000'000;

struct DateFields {
  std::int64_t year = 1972;
  int month = 1;
  int day = 1;
  int hour = 0;
  int minute = 0;
  int second = 0;
  std::uint32_t nanosecond = 0;
  std::int16_t zone = no_zone;  // minutes east
};

DateFields fields_of(Item moment);
// Ignores the fields that the type lacks.
Item make_moment(Workspace& workspace, Type type, DateFields fields);
// Ignores the part that the type lacks.
Item make_duration(Workspace& workspace, Type type, Wide months, Wide nanoseconds);
// Since 1970-01-01.
std::int64_t days_from_date(std::int64_t year, int month, int day);
int days_in_month(std::int64_t year, int month);

// The text is trimmed. Empty if it is not of the type.
Item parse_moment(Workspace& workspace, std::string_view text, Type type);
Item parse_duration(Workspace& workspace, std::string_view text, Type type);
std::string_view moment_text(Workspace& workspace, Item moment);
std::string_view duration_text(Workspace& workspace, Item duration);

// In nanoseconds since 1970 in UTC.
Wide instant_of(Item moment, std::int16_t implicit_zone);
Item add_duration(Workspace& workspace, Item moment, Wide months, Wide nanoseconds);
// Empty if the operator is not defined for the two types.
Item calculate_dates(Workspace& workspace, Arithmetic operation, Item a, Item b);

}  // namespace hedge::xpath
