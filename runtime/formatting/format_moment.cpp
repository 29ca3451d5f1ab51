// format-date, format-time and format-dateTime, in the Gregorian calendar with ISO's weeks.
#include <algorithm>
#include <cstdlib>

#include "runtime/formatting/calendar_names.h"
#include "runtime/formatting/formatting.h"
#include "runtime/formatting/numerals.h"
#include "runtime/support/characters.h"
#include "runtime/support/part_of.h"

namespace hedge::formatting {
namespace {

constexpr std::size_t any_width = SIZE_MAX;
constexpr std::size_t widest_component = 10'000;

// What stands between brackets, such as "Y0001,2-4".
struct Marker {
  char component = 0;
  std::string_view token;
  char modifier = 0;
  bool has_width = false;
  std::size_t min_width = 0;
  std::size_t max_width = any_width;
};

bool is_one_of(char c, std::string_view any) { return any.find(c) != std::string_view::npos; }

// Leaves `width` as it is for a star.
bool read_width(std::string_view text, std::size_t& width) {
  if (text == "*") return true;
  if (text.size() > values::small_digits ||
      !std::all_of(text.begin(), text.end(), values::is_digit)) {
    return false;
  }
  width = values::small_value(text);
  return width != 0;
}

PictureFault read_marker(std::string_view text, Marker& marker) {
  if (text.empty() || !is_one_of(text[0], "YMDdFWwHhPmsfZzCE")) return "it names no component";
  marker.component = text[0];
  text.remove_prefix(1);
  if (const std::size_t comma = text.rfind(','); comma != std::string_view::npos) {
    const std::string_view widths = part_of(text, comma + 1);
    const std::size_t dash = widths.find('-');
    marker.has_width = true;
    if (!read_width(part_of(widths, 0, dash), marker.min_width) ||
        (dash != std::string_view::npos &&
         !read_width(part_of(widths, dash + 1), marker.max_width)) ||
        marker.min_width > std::min(marker.max_width, widest_component)) {
      return "a width is wrong";
    }
    text = part_of(text, 0, comma);
  }
  if (text.size() > 1 && is_one_of(text.back(), "atco")) {
    marker.modifier = text.back();
    text.remove_suffix(1);
  }
  marker.token = text;
  return nullptr;
}

int days_in_year(values::Wide year) { return 337 + values::days_in_month(year, 2); }

class MomentWriter {
 public:
  MomentWriter(const MomentToFormat& value, TextBuilder& out)
      : value_(value), moment_(value.moment), out_(out) {}

  PictureFault add(const Marker& marker) {
    if ((!value_.has_date && is_one_of(marker.component, "YMDdFWwE")) ||
        (!value_.has_time && is_one_of(marker.component, "HhPmsf"))) {
      return lacks_component;
    }
    const bool is_named = marker.token == "N" || marker.token == "n" || marker.token == "Nn";
    const int hour = moment_.second / 3600;
    switch (marker.component) {
      case 'Y': return add_year(marker);
      case 'M':
        if (is_named) return add_name(month_names[moment_.month - 1], marker);
        return add_number(moment_.month, marker);
      case 'D': return add_number(moment_.day, marker);
      case 'd': return add_number(day_of_year(), marker);
      case 'F':
        if (is_named || marker.token.empty()) return add_name(day_names[weekday() - 1], marker);
        return add_number(weekday(), marker);
      case 'W': return add_number(week_of_year(), marker);
      case 'w': return add_number(week_of_month(), marker);
      case 'H': return add_number(hour, marker);
      case 'h': return add_number((hour + 11) % 12 + 1, marker);
      case 'P': return add_name(hour < 12 ? "am" : "pm", marker);
      case 'm': return add_number(moment_.second / 60 % 60, marker, "01");
      case 's': return add_number(moment_.second % 60, marker, "01");
      case 'f': return add_fraction(marker);
      case 'C': out_.add(value_.is_iso_calendar ? "ISO" : "AD"); return nullptr;
      case 'E': return add_era();
      default: return add_zone(marker);
    }
  }

 private:
  int day_of_year() const {
    int day = moment_.day;
    for (int month = 1; month < moment_.month; ++month) {
      day += values::days_in_month(moment_.year, month);
    }
    return day;
  }

  // Monday is 1. The calendar repeats after 400 years, which are whole weeks.
  int weekday() const {
    const int years = static_cast<int>(((moment_.year - 1) % 400 + 400) % 400);
    return (years + years / 4 - years / 100 + day_of_year() - 1) % 7 + 1;
  }

  // A week belongs to the year and to the month of its Thursday.
  int week_of_year() const {
    int thursday = day_of_year() + 4 - weekday();
    if (thursday > days_in_year(moment_.year)) return 1;
    if (thursday < 1) thursday += days_in_year(moment_.year - 1);
    return (thursday + 6) / 7;
  }

  int week_of_month() const {
    int thursday = moment_.day + 4 - weekday();
    if (thursday < 1)
      thursday += values::days_in_month(moment_.year, (moment_.month + 10) % 12 + 1);
    return (thursday + 6) / 7;
  }

  PictureFault add_number(std::uint64_t number, const Marker& marker,
                          std::string_view usual_token = "1") {
    TextBuilder digits;
    digits.add_number(number);
    if (digits.out_of_memory()) return "memory ran out";
    const std::string_view token =
        marker.token.empty() && !marker.has_width ? usual_token : marker.token;
    const std::size_t start = out_.size();
    const PictureFault fault =
        add_numeral(digits.view(), {token, marker.modifier == 'o', marker.min_width}, out_);
    pad_from(start, marker.min_width);
    return fault;
  }

  void pad_from(std::size_t start, std::size_t width) {
    for (std::size_t i = count_characters(part_of(out_.view(), start)); i < width; ++i)
      out_.add(' ');
  }

  PictureFault add_year(const Marker& marker) {
    std::size_t places = marker.max_width;
    if (places == any_width && has_decimal_digit(marker.token)) {
      DigitPattern pattern;
      if (const PictureFault fault = pattern.read(marker.token, DigitPattern::Side::whole)) {
        return fault;
      }
      if (pattern.signs > 1) places = std::max(pattern.signs, marker.min_width);
    }
    std::uint64_t modulus = 1;
    for (std::size_t i = 0; i < std::min<std::size_t>(places, 19); ++i) modulus *= 10;
    const values::Wide year = moment_.year < 0 ? -moment_.year : moment_.year;
    return add_number(static_cast<std::uint64_t>(year % modulus), marker);
  }

  PictureFault add_era() {
    if (value_.is_iso_calendar) {
      out_.add(moment_.year < 0 ? "-" : "");
    } else {
      out_.add(moment_.year > 0 ? "AD" : "BC");
    }
    return nullptr;
  }

  PictureFault add_name(std::string_view name, const Marker& marker) {
    if (name.size() > marker.max_width) {
      name = part_of(name, 0, std::clamp<std::size_t>(3, marker.min_width, marker.max_width));
    }
    const std::size_t start = out_.size();
    add_in_case(name,
                marker.token == "N"    ? LetterCase::upper
                : marker.token == "Nn" ? LetterCase::title
                                       : LetterCase::lower,
                out_);
    pad_from(start, marker.min_width);
    return nullptr;
  }

  PictureFault add_fraction(const Marker& marker) {
    DigitPattern pattern;
    const std::string_view token = has_decimal_digit(marker.token) ? marker.token : "1";
    if (const PictureFault fault = pattern.read(token, DigitPattern::Side::fraction)) return fault;
    const bool has_own_width = pattern.signs > 1 && !marker.has_width;
    const std::size_t most =
        has_own_width ? pattern.signs : std::max(pattern.mandatory, marker.max_width);
    pattern.mandatory = std::max(pattern.mandatory, marker.min_width);
    pattern.write(values::without_trailing_zeros(part_of(moment_.fraction, 0, most)), out_);
    return nullptr;
  }

  PictureFault add_zone(const Marker& marker) {
    const int minutes = std::abs(moment_.zone) / 60;
    if (marker.token == "Z" && (!moment_.has_zone || (minutes % 60 == 0 && minutes <= 12 * 60))) {
      out_.add(moment_.has_zone ? "YXWVUTSRQPONZABCDEFGHIKLM"[moment_.zone / 3600 + 12] : 'J');
      return nullptr;
    }
    if (!moment_.has_zone) return nullptr;
    if (marker.modifier == 't' && minutes == 0) {
      out_.add('Z');
      return nullptr;
    }
    const std::string_view token = has_decimal_digit(marker.token) ? marker.token : "01:01";
    DigitPattern pattern;
    if (const PictureFault fault = pattern.read(token, DigitPattern::Side::whole)) return fault;
    if (marker.component == 'z') out_.add("GMT");
    out_.add(moment_.zone < 0 ? '-' : '+');
    TextBuilder digits;
    const bool has_only_hours = pattern.signs <= 2 && count_characters(token) == pattern.signs;
    digits.add_number(has_only_hours ? minutes / 60 : minutes / 60 * 100 + minutes % 60);
    pattern.write(digits.view(), out_);
    if (has_only_hours && minutes % 60 != 0) {
      out_.add(':');
      digits.clear();
      digits.add_number(minutes % 60);
      pattern.mandatory = 2;
      pattern.write(digits.view(), out_);
    }
    return nullptr;
  }

  const MomentToFormat& value_;
  const values::Moment& moment_;
  TextBuilder& out_;
};

}  // namespace

PictureFault format_moment(const MomentToFormat& value, std::string_view picture,
                           TextBuilder& out) {
  MomentWriter writer(value, out);
  TextBuilder inside;
  while (!picture.empty()) {
    const bool is_doubled = picture.starts_with("[[") || picture.starts_with("]]");
    if (is_doubled || !is_one_of(picture[0], "[]")) {
      out.add(picture[0]);
      picture.remove_prefix(is_doubled ? 2 : 1);
      continue;
    }
    const std::size_t end = picture.find(']');
    if (end == 0 || end == std::string_view::npos) return "its brackets are not in pairs";
    inside.clear();
    for (const char c : part_of(picture, 1, end - 1)) {
      if (!is_space(c)) inside.add(c);
    }
    Marker marker;
    if (const PictureFault fault = read_marker(inside.view(), marker)) return fault;
    if (const PictureFault fault = writer.add(marker)) return fault;
    picture.remove_prefix(end + 1);
  }
  return nullptr;
}

}  // namespace hedge::formatting
