// The functions on dates, times and durations.
#include "runtime/xpath/items/dates.h"
#include "runtime/xpath/library/functions.h"

namespace hedge::xpath::library {
namespace {

constexpr Wide minute_nanoseconds = 60 * nanoseconds_per_second;

// So many whole units, less those that make up the next larger one.
Value time_part(const Call& call, int minutes_in_unit, std::int64_t units_in_next) {
  if (call[0].is_empty()) return {};
  const Wide units = call[0].duration->nanoseconds / (minutes_in_unit * minute_nanoseconds);
  return make_integer(static_cast<std::int64_t>(units % units_in_next));
}

template <class T>
Value date_field(const Call& call, T DateFields::* field) {
  return call[0].is_empty() ? Value() : make_integer(fields_of(call[0]).*field);
}

Item zone_as_duration(Evaluator& evaluator, std::int16_t zone) {
  return make_duration(evaluator, Type::day_time_duration, 0, zone * minute_nanoseconds);
}

std::int16_t requested_zone(const Call& call) {
  if (call.count == 1) return call.evaluator.implicit_zone;
  if (call[1].is_empty()) return no_zone;
  const Wide nanoseconds = call[1].duration->nanoseconds;
  const Wide minutes = nanoseconds / minute_nanoseconds;
  if (nanoseconds % minute_nanoseconds != 0 || minutes > 14 * 60 || minutes < -14 * 60) {
    call.evaluator.fail("FODT0003", string_of(call.evaluator, call[1]), " is not a time zone");
  }
  return static_cast<std::int16_t>(minutes);
}

}  // namespace

Value fn_years_from_duration(const Call& call) {
  return call[0].is_empty() ? Value() : make_integer(call[0].duration->months / 12);
}
Value fn_months_from_duration(const Call& call) {
  return call[0].is_empty() ? Value() : make_integer(call[0].duration->months % 12);
}
Value fn_days_from_duration(const Call& call) { return time_part(call, 24 * 60, INT64_MAX); }
Value fn_hours_from_duration(const Call& call) { return time_part(call, 60, 24); }
Value fn_minutes_from_duration(const Call& call) { return time_part(call, 1, 60); }
Value fn_seconds_from_duration(const Call& call) {
  if (call[0].is_empty()) return {};
  return make_decimal(call.evaluator, call[0].duration->nanoseconds % minute_nanoseconds, 9);
}

Value fn_date_time(const Call& call) {
  if (call[0].is_empty() || call[1].is_empty()) return {};
  const DateFields date = fields_of(call[0]);
  DateFields fields = fields_of(call[1]);
  if (fields.zone == no_zone) fields.zone = date.zone;
  if (date.zone != no_zone && date.zone != fields.zone) {
    call.evaluator.fail("FORG0008", "the date and the time are in different time zones");
  }
  fields.year = date.year;
  fields.month = date.month;
  fields.day = date.day;
  return make_moment(call.evaluator, Type::date_time, fields);
}

Value fn_year(const Call& call) { return date_field(call, &DateFields::year); }
Value fn_month(const Call& call) { return date_field(call, &DateFields::month); }
Value fn_day(const Call& call) { return date_field(call, &DateFields::day); }
Value fn_hours(const Call& call) { return date_field(call, &DateFields::hour); }
Value fn_minutes(const Call& call) { return date_field(call, &DateFields::minute); }

Value fn_seconds(const Call& call) {
  if (call[0].is_empty()) return {};
  const DateFields fields = fields_of(call[0]);
  return make_decimal(call.evaluator, fields.second * nanoseconds_per_second + fields.nanosecond,
                      9);
}

Value fn_timezone(const Call& call) {
  if (call[0].is_empty() || call[0].extra == no_zone) return {};
  return zone_as_duration(call.evaluator, call[0].extra);
}

Value fn_adjust_to_timezone(const Call& call) {
  const std::int16_t zone = requested_zone(call);
  if (call[0].is_empty()) return {};
  const int minutes = zone == no_zone || call[0].extra == no_zone ? 0 : zone - call[0].extra;
  Item adjusted = add_duration(call.evaluator, call[0], 0, minutes * minute_nanoseconds);
  adjusted.extra = zone;
  return adjusted;
}

Value fn_current_date_time(const Call& call) { return call.evaluator.current_date_time(); }
Value fn_current_date(const Call& call) {
  return cast(call.evaluator, fn_current_date_time(call), Type::date);
}
Value fn_current_time(const Call& call) {
  return cast(call.evaluator, fn_current_date_time(call), Type::time);
}

Value fn_implicit_timezone(const Call& call) {
  return zone_as_duration(call.evaluator, call.evaluator.implicit_zone);
}

}  // namespace hedge::xpath::library
