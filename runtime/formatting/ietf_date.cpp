// The grammar of parse-ietf-date, which covers the dates of RFC 822, RFC 850 and asctime.
#include <algorithm>
#include <utility>

#include "runtime/formatting/calendar_names.h"
#include "runtime/formatting/formatting.h"
#include "runtime/support/characters.h"
#include "runtime/support/part_of.h"

namespace hedge::formatting {
namespace {

// With the hours west of Greenwich.
constexpr std::pair<std::string_view, int> zone_names[] = {
    {"utc", 0}, {"ut", 0},  {"gmt", 0}, {"est", 5}, {"edt", 4}, {"cst", 6},
    {"cdt", 5}, {"mst", 7}, {"mdt", 6}, {"pst", 8}, {"pdt", 7}};

class IetfDate {
 public:
  explicit IetfDate(std::string_view text) : rest_(trim(text)) {}

  bool read() {
    const auto take_day = [&](std::string_view day) {
      return take(day) || take(part_of(day, 0, 3));
    };
    if (std::any_of(std::begin(day_names), std::end(day_names), take_day)) {
      take(",");
      if (!take_space()) return false;
    }
    if (read_month()) {
      return take_separator() && read_number(1, 2, day_) && take_space() && read_time() &&
             take_space() && read_year() && rest_.empty();
    }
    return read_number(1, 2, day_) && take_separator() && read_month() && take_separator() &&
           read_year() && take_space() && read_time() && rest_.empty();
  }

  void write(TextBuilder& out) const {
    const auto add_pair = [&](std::string_view before, int number) {
      out.add(before);
      out.add(static_cast<char>('0' + number / 10));
      out.add(static_cast<char>('0' + number % 10));
    };
    add_pair("", year_ / 100);
    add_pair("", year_ % 100);
    add_pair("-", month_);
    add_pair("-", day_);
    add_pair("T", hour_);
    add_pair(":", minute_);
    add_pair(":", second_);
    if (!fraction_.empty()) out.add('.');
    out.add(fraction_);
    add_pair(is_west_ ? "-" : "+", zone_hours_);
    add_pair(":", zone_minutes_);
  }

 private:
  // In either case.
  bool take(std::string_view word) {
    const auto same = [](char a, char b) { return a == (b >= 'A' && b <= 'Z' ? b | 0x20 : b); };
    if (rest_.size() < word.size() || !std::equal(word.begin(), word.end(), rest_.begin(), same)) {
      return false;
    }
    rest_.remove_prefix(word.size());
    return true;
  }
  bool take_space() {
    const std::size_t size = rest_.size();
    rest_ = trim(rest_);
    return rest_.size() != size;
  }
  bool take_separator() {
    const bool has_space = take_space();
    const bool has_dash = take("-");
    take_space();
    return has_space || has_dash;
  }
  std::size_t digits_ahead() const {
    return values::skip_digits(rest_.data(), rest_.data() + rest_.size()) - rest_.data();
  }
  bool read_number(std::size_t fewest, std::size_t most, int& number) {
    const std::size_t count = std::min(digits_ahead(), most);
    number = static_cast<int>(values::small_value(part_of(rest_, 0, count)));
    rest_.remove_prefix(count);
    return count >= fewest;
  }

  bool read_month() {
    for (month_ = 1; month_ <= 12; ++month_) {
      if (take(part_of(month_names[month_ - 1], 0, 3))) return true;
    }
    return false;
  }

  bool read_year() {
    if (digits_ahead() != 2) return read_number(4, 4, year_);
    read_number(2, 2, year_);
    year_ += 1900;
    return true;
  }

  bool read_time() {
    if (!read_number(1, 2, hour_) || !take(":") || !read_number(2, 2, minute_)) return false;
    if (take(":")) {
      if (!read_number(2, 2, second_)) return false;
      if (take(".")) {
        fraction_ = part_of(rest_, 0, digits_ahead());
        rest_.remove_prefix(fraction_.size());
        if (fraction_.empty()) return false;
      }
    }
    const std::string_view before = rest_;
    take_space();
    if (read_zone_name(zone_hours_)) return true;
    is_west_ = take("-");
    if (is_west_ || take("+")) return read_offset();
    rest_ = before;
    return true;
  }

  bool read_zone_name(int& hours) {
    const auto* const zone = std::find_if(std::begin(zone_names), std::end(zone_names),
                                          [&](const auto& named) { return take(named.first); });
    if (zone != std::end(zone_names)) hours = zone->second;
    return zone != std::end(zone_names);
  }

  bool read_offset() {
    if (!read_number(1, digits_ahead() == 3 ? 1 : 2, zone_hours_)) return false;
    take(":");
    if (digits_ahead() != 0 && !read_number(2, 2, zone_minutes_)) return false;
    if (!trim(rest_).starts_with('(')) return true;
    take_space();
    take("(");
    take_space();
    int ignored = 0;
    if (!read_zone_name(ignored)) return false;
    take_space();
    return take(")");
  }

  std::string_view rest_;
  int year_ = 0;
  int month_ = 0;
  int day_ = 0;
  int hour_ = 0;
  int minute_ = 0;
  int second_ = 0;
  std::string_view fraction_;
  bool is_west_ = true;
  int zone_hours_ = 0;
  int zone_minutes_ = 0;
};

}  // namespace

bool rewrite_ietf_date(std::string_view text, TextBuilder& out) {
  IetfDate date(text);
  if (!date.read()) return false;
  date.write(out);
  return true;
}

}  // namespace hedge::formatting
