#include "runtime/xpath/items/dates.h"

#include <algorithm>
#include <cmath>

#include "runtime/values/calendar.h"
#include "runtime/xpath/items/texts.h"

namespace hedge::xpath {
namespace {

constexpr std::int64_t day_seconds = values::seconds_per_day;
constexpr std::int64_t last_year = 99'999'999'999;
constexpr Wide most_duration_nanoseconds = Wide{INT64_MAX} * nanoseconds_per_second;

template <class T>
constexpr T floor_divide(T a, std::int64_t b) {
  return a / b - (a % b < 0 ? 1 : 0);
}

[[noreturn]] void refuse_year(Workspace& workspace) {
  workspace.fail("FODT0001", "a year has more than 11 digits");
}

[[noreturn]] void refuse_duration(Workspace& workspace) {
  workspace.fail("FODT0002", "a duration is too long");
}

bool has_year(Type type) {
  return type <= Type::date || type == Type::year_month || type == Type::year;
}
bool has_month(Type type) { return type != Type::time && type != Type::year && type != Type::day; }
bool has_day(Type type) {
  return type <= Type::date || type == Type::month_day || type == Type::day;
}
bool has_time(Type type) { return type <= Type::date_time_stamp || type == Type::time; }

values::Form form_of_moment(Type type) {
  switch (type) {
    case Type::date: return values::Form::date;
    case Type::time: return values::Form::time;
    case Type::year_month: return values::Form::year_month;
    case Type::year: return values::Form::year;
    case Type::month_day: return values::Form::month_day;
    case Type::day: return values::Form::day;
    case Type::month: return values::Form::month;
    default: return values::Form::date_time;
  }
}

std::uint32_t nanoseconds_in(std::string_view fraction) {
  std::uint32_t value = 0;
  for (std::size_t i = 0; i < 9; ++i)
    value = value * 10 + (i < fraction.size() ? fraction[i] - '0' : 0);
  return value;
}

void add_fraction(Text& text, std::uint32_t nanoseconds) {
  if (nanoseconds == 0) return;
  (text << '.').add_number(nanoseconds, 9);
  while (text.back() == '0') text.pop();
}

void add_zone(Text& text, int zone) {
  if (zone == no_zone) return;
  if (zone == 0) return text.push('Z');
  (text << (zone < 0 ? '-' : '+')).add_number(std::abs(zone) / 60, 2);
  (text << ':').add_number(std::abs(zone) % 60, 2);
}

// The duration's one part, as a decimal.
Item amount_of(Workspace& workspace, Item duration) {
  return make_decimal(workspace, duration.duration->months + duration.duration->nanoseconds, 0);
}

Item scale_duration(Workspace& workspace, Arithmetic operation, Item duration, Item factor) {
  if (is_nan(factor)) workspace.fail("FOCA0005", "a duration cannot be scaled by NaN");
  const bool is_infinite = is_floating(factor.type) && std::isinf(factor.number);
  if (operation == Arithmetic::multiply ? is_infinite : sign_of(factor) == 0)
    refuse_duration(workspace);
  if (is_infinite) return make_duration(workspace, duration.type, 0, 0);
  if (is_floating(factor.type)) factor = shortest_decimal(workspace, factor);
  const Item scaled =
      calculate_numbers(workspace, operation, amount_of(workspace, duration), factor);
  Wide amount = 0;
  if (!to_wide(round_number(workspace, scaled, Rounding::half_up), amount))
    refuse_duration(workspace);
  return make_duration(workspace, duration.type, amount, amount);
}

bool is_ordered_duration(Item item) {
  return is_duration(item.type) && item.type != Type::duration;
}
bool is_point(Item item) { return is_between(item.type, Type::date_time, Type::time); }
Type point_type(Item item) {
  return item.type == Type::date_time_stamp ? Type::date_time : item.type;
}

}  // namespace

int days_in_month(std::int64_t year, int month) {
  if (month != 2) return 30 + (month + month / 8) % 2;
  return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
}

// Here and in fields_of(), years start in March, so that a leap day comes last, and 400 years make
// an era of 146,097 days.
std::int64_t days_from_date(std::int64_t year, int month, int day) {
  if (month <= 2) --year;
  const std::int64_t era = floor_divide(year, 400);
  const std::int64_t years = year - 400 * era;
  const int day_of_year = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
  return era * 146'097 + years * 365 + years / 4 - years / 100 + day_of_year - 719'468;
}

DateFields fields_of(Item moment) {
  const std::int64_t days = floor_divide(moment.integer, day_seconds);
  const auto second = static_cast<int>(moment.integer - days * day_seconds);
  const std::int64_t era = floor_divide(days + 719'468, 146'097);
  const auto in_era = static_cast<int>(days + 719'468 - era * 146'097);
  const int years = (in_era - in_era / 1460 + in_era / 36'524 - in_era / 146'096) / 365;
  const int day_of_year = in_era - (365 * years + years / 4 - years / 100);
  const int months = (5 * day_of_year + 2) / 153;
  return {.year = era * 400 + years + (months >= 10 ? 1 : 0),
          .month = (months + 2) % 12 + 1,
          .day = day_of_year - (153 * months + 2) / 5 + 1,
          .hour = second / 3600,
          .minute = second / 60 % 60,
          .second = second % 60,
          .nanosecond = moment.size,
          .zone = moment.extra};
}

Item make_moment(Workspace& workspace, Type type, DateFields fields) {
  const std::int64_t year = has_year(type) ? fields.year : 1972;
  if (year > last_year || year < -last_year) refuse_year(workspace);
  const std::int64_t days =
      days_from_date(year, has_month(type) ? fields.month : 1, has_day(type) ? fields.day : 1);
  std::int64_t second =
      has_time(type) ? fields.hour * 3600 + fields.minute * 60 + fields.second : 0;
  if (type == Type::time) second %= day_seconds;
  Item item = make_item(type, days * day_seconds + second, has_time(type) ? fields.nanosecond : 0);
  item.extra = fields.zone;
  return item;
}

Item make_duration(Workspace& workspace, Type type, Wide months, Wide nanoseconds) {
  if (type == Type::day_time_duration) months = 0;
  if (type == Type::year_month_duration) nanoseconds = 0;
  if (months > INT64_MAX || months < -INT64_MAX || nanoseconds > most_duration_nanoseconds ||
      nanoseconds < -most_duration_nanoseconds) {
    refuse_duration(workspace);
  }
  return make_item(type, workspace.keep(Duration{static_cast<std::int64_t>(months), nanoseconds}),
                   0);
}

Item parse_moment(Workspace& workspace, std::string_view text, Type type) {
  // XSD 1.0 counts the years before 1 in another way, so such a date is read in a leap year.
  const bool is_early = has_year(type) && (text.starts_with('-') || text.starts_with("0000"));
  std::int64_t early_year = 0;
  if (is_early) {
    text = part_of(text, text[0] == '-' ? 1 : 0);
    const std::string_view digits = part_of(text, 0, text.find_first_not_of("0123456789"));
    if (digits.size() < 4 || (digits.size() > 4 && digits[0] == '0')) return {};
    early_year = -values::small_value(part_of(digits, 0, values::small_digits));
    text = (Text(workspace) << "2000" << part_of(text, digits.size())).view();
  }
  values::Moment read;
  if (!values::parse_moment(text, form_of_moment(type), read)) return {};
  if (is_early && read.day > days_in_month(early_year, read.month)) return {};
  if (type == Type::date_time_stamp && !read.has_zone) return {};
  if (read.year > last_year) refuse_year(workspace);
  return make_moment(workspace, type,
                     {.year = is_early ? early_year : static_cast<std::int64_t>(read.year),
                      .month = read.month,
                      .day = read.day,
                      .second = read.second,
                      .nanosecond = nanoseconds_in(read.fraction),
                      .zone = read.has_zone ? static_cast<std::int16_t>(read.zone / 60) : no_zone});
}

Item parse_duration(Workspace& workspace, std::string_view text, Type type) {
  values::Duration read;
  if (!values::parse_duration(text, read)) return {};
  const bool has_months = part_of(text, 0, text.find('T')).find_first_of("YM") != text.npos;
  const bool has_seconds = text.find_first_of("DT") != text.npos;
  if (type == Type::day_time_duration ? has_months
                                      : type == Type::year_month_duration && has_seconds) {
    return {};
  }
  if (read.seconds > INT64_MAX) refuse_duration(workspace);
  const int sign = read.negative ? -1 : 1;
  return make_duration(
      workspace, type, sign * read.months,
      sign * (read.seconds * nanoseconds_per_second + nanoseconds_in(read.fraction)));
}

std::string_view moment_text(Workspace& workspace, Item moment) {
  const DateFields fields = fields_of(moment);
  const Type type = moment.type;
  Text text(workspace);
  if (has_year(type)) {
    (text << (fields.year < 0 ? "-" : "")).add_number(std::abs(fields.year), 4);
  } else if (type != Type::time) {
    text << (type == Type::day ? "--" : "-");
  }
  if (has_month(type)) (text << '-').add_number(fields.month, 2);
  if (has_day(type)) (text << '-').add_number(fields.day, 2);
  if (has_time(type)) {
    (text << (type == Type::time ? "" : "T")).add_number(fields.hour, 2);
    (text << ':').add_number(fields.minute, 2);
    (text << ':').add_number(fields.second, 2);
    add_fraction(text, fields.nanosecond);
  }
  add_zone(text, fields.zone);
  return text.view();
}

std::string_view duration_text(Workspace& workspace, Item item) {
  const Duration& duration = *item.duration;
  if (duration.months == 0 && duration.nanoseconds == 0) {
    return item.type == Type::year_month_duration ? "P0M" : "PT0S";
  }
  const int sign = duration.months < 0 || duration.nanoseconds < 0 ? -1 : 1;
  const auto seconds =
      static_cast<std::int64_t>(sign * duration.nanoseconds / nanoseconds_per_second);
  const auto fraction =
      static_cast<std::uint32_t>(sign * duration.nanoseconds % nanoseconds_per_second);
  Text text(workspace);
  const auto add_part = [&](std::int64_t count, char unit) {
    if (count == 0) return;
    text.add_number(count);
    text << unit;
  };
  text << (sign < 0 ? "-P" : "P");
  add_part(sign * duration.months / 12, 'Y');
  add_part(sign * duration.months % 12, 'M');
  add_part(seconds / day_seconds, 'D');
  if (seconds % day_seconds != 0 || fraction != 0) text << 'T';
  add_part(seconds / 3600 % 24, 'H');
  add_part(seconds / 60 % 60, 'M');
  if (seconds % 60 != 0 || fraction != 0) {
    text.add_number(seconds % 60);
    add_fraction(text, fraction);
    text << 'S';
  }
  return text.view();
}

Wide instant_of(Item moment, std::int16_t implicit_zone) {
  const int zone = moment.extra == no_zone ? implicit_zone : moment.extra;
  return Wide{moment.integer - 60 * zone} * nanoseconds_per_second + moment.size;
}

Item add_duration(Workspace& workspace, Item moment, Wide months, Wide nanoseconds) {
  const Type type = point_type(moment);
  if (months != 0) {
    DateFields fields = fields_of(moment);
    const Wide total = Wide{fields.year} * 12 + fields.month - 1 + months;
    fields.year = static_cast<std::int64_t>(floor_divide(total, 12));
    fields.month = static_cast<int>(total - Wide{fields.year} * 12) + 1;
    fields.day = std::min(fields.day, days_in_month(fields.year, fields.month));
    moment = make_moment(workspace, type, fields);
  }
  if (type == Type::time) nanoseconds %= day_seconds * nanoseconds_per_second;
  const Wide local = Wide{moment.integer} * nanoseconds_per_second + moment.size + nanoseconds;
  const Wide seconds = floor_divide(local, nanoseconds_per_second);
  if (seconds > INT64_MAX / 2 || seconds < INT64_MIN / 2) refuse_year(workspace);
  moment.integer = static_cast<std::int64_t>(seconds);
  moment.size = static_cast<std::uint32_t>(local - seconds * nanoseconds_per_second);
  return make_moment(workspace, type, fields_of(moment));
}

Item calculate_dates(Workspace& workspace, Arithmetic operation, Item a, Item b) {
  const bool commutes = operation == Arithmetic::add || operation == Arithmetic::multiply;
  if (commutes && (is_number(a.type) || is_point(b))) std::swap(a, b);
  if (operation == Arithmetic::multiply || operation == Arithmetic::divide) {
    if (!is_ordered_duration(a)) return {};
    if (is_number(b.type)) return scale_duration(workspace, operation, a, b);
    if (operation == Arithmetic::multiply || a.type != b.type) return {};
    return calculate_numbers(workspace, operation, amount_of(workspace, a),
                             amount_of(workspace, b));
  }
  if (operation == Arithmetic::subtract && is_point(a) && point_type(a) == point_type(b)) {
    const std::int16_t zone = workspace.implicit_zone;
    return make_duration(workspace, Type::day_time_duration, 0,
                         instant_of(a, zone) - instant_of(b, zone));
  }
  if (operation > Arithmetic::subtract || !is_ordered_duration(b)) return {};
  const int sign = operation == Arithmetic::add ? 1 : -1;
  const Wide months = Wide{sign} * b.duration->months;
  const Wide nanoseconds = sign * b.duration->nanoseconds;
  if (a.type == b.type) {
    return make_duration(workspace, a.type, a.duration->months + months,
                         a.duration->nanoseconds + nanoseconds);
  }
  if (!is_point(a) || (a.type == Type::time && b.type == Type::year_month_duration)) return {};
  return add_duration(workspace, a, months, nanoseconds);
}

}  // namespace hedge::xpath
