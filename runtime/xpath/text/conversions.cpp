// Case, normal forms and pictures: the items on either side of runtime/unicode and
// runtime/formatting.
#include <algorithm>

#include "runtime/formatting/formatting.h"
#include "runtime/support/characters.h"
#include "runtime/unicode/unicode.h"
#include "runtime/xpath/items/dates.h"
#include "runtime/xpath/library/functions.h"
#include "runtime/xpath/text/tools.h"

namespace hedge::xpath {
namespace {

// Most texts are ASCII and already in the case that is asked for.
Item with_case(const Call& call, char first_to_change,
               void (*add)(std::string_view, TextBuilder&)) {
  const std::string_view input = call[0].text();
  const auto stays = [&](char c) {
    return (c & 0x80) == 0 && static_cast<unsigned char>(c - first_to_change) >= 26;
  };
  if (std::all_of(input.begin(), input.end(), stays)) return make_string(input);
  text::Tools& tools = text::Tools::of(call.evaluator);
  add(input, tools.begin_text());
  return tools.finish_text(call.evaluator);
}

Item finish_picture(const Call& call, formatting::PictureFault fault, const char* code) {
  if (fault != nullptr) {
    call.evaluator.fail(code, "the picture ", Quoted{call[1].text()}, " is wrong: ", fault);
  }
  return text::Tools::of(call.evaluator).finish_text(call.evaluator);
}

// A calendar that is not supported is named in the result, as is such a language.
bool add_fallbacks(const Call& call, TextBuilder& out) {
  constexpr std::string_view calendars =
      " AD AH AME AM AP AS BE CB CE CL CS EE FE ISO JE KE KY ME MS NS OS RS SE SH SS TE VE VS ";
  if (call.count == 2) return false;
  if (call.count != 5) call.evaluator.fail("XPST0017", "the function takes 2 or 5 arguments");
  const std::string_view language = trim(call[2].text());
  if (!language.empty() && language != "en" && !language.starts_with("en-")) {
    out.add("[Language: en]");
  }
  std::string_view calendar = trim(call[3].text());
  if (calendar.starts_with("Q{}")) calendar.remove_prefix(3);
  if (calendar.empty() || calendar == "AD" || calendar == "ISO") return calendar == "ISO";
  if (calendar.find_first_of(":{") == std::string_view::npos &&
      calendars.find(Message(" ", calendar, " ").view()) == std::string_view::npos) {
    call.evaluator.fail("FOFD1340", "there is no calendar ", Quoted{calendar});
  }
  out.add("[Calendar: AD]");
  return false;
}

Value format_moment_item(const Call& call, bool has_date, bool has_time) {
  if (call[0].is_empty()) return {};
  const DateFields fields = fields_of(call[0]);
  Text fraction(call.evaluator);
  fraction.add_number(fields.nanosecond, 9);
  TextBuilder& out = text::Tools::of(call.evaluator).begin_text();
  const bool has_zone = fields.zone != no_zone;
  const values::Moment moment{fields.year,
                              fields.month,
                              fields.day,
                              fields.hour * 3600 + fields.minute * 60 + fields.second,
                              has_zone ? fields.zone * 60 : 0,
                              has_zone,
                              fraction.view()};
  const bool is_iso = add_fallbacks(call, out);
  const formatting::PictureFault fault =
      formatting::format_moment({moment, has_date, has_time, is_iso}, call[1].text(), out);
  return finish_picture(call, fault,
                        fault == formatting::lacks_component ? "FOFD1350" : "FOFD1340");
}

}  // namespace

Value library::fn_upper_case(const Call& call) {
  return with_case(call, 'a', unicode::add_upper_case);
}

Value library::fn_lower_case(const Call& call) {
  return with_case(call, 'A', unicode::add_lower_case);
}

Value library::fn_normalize_unicode(const Call& call) {
  constexpr std::string_view names[] = {"NFC", "NFD", "NFKC", "NFKD"};
  text::Tools& tools = text::Tools::of(call.evaluator);
  TextBuilder& name = tools.begin_text();
  unicode::add_upper_case(call.count == 1 ? "NFC" : trim(call[1].text()), name);
  if (name.empty()) return make_string(call[0].text());
  const auto* const form = std::find(std::begin(names), std::end(names), name.view());
  if (form == std::end(names)) {
    call.evaluator.fail("FOCH0003", "the normal form ", Quoted{name.view()}, " is not supported");
  }
  unicode::add_normalized(call[0].text(), static_cast<unicode::NormalForm>(form - names),
                          tools.begin_text());
  return tools.finish_text(call.evaluator);
}

Value library::fn_format_integer(const Call& call) {
  if (call[0].is_empty()) return make_string("");
  const std::string_view integer = number_text(call.evaluator, call[0]);
  TextBuilder& out = text::Tools::of(call.evaluator).begin_text();
  return finish_picture(call, formatting::format_integer(integer, call[1].text(), out), "FODF1310");
}

// A percentage is a product, which in floating point may round or overflow.
Value library::fn_format_number(const Call& call) {
  if (call.count == 3 && !call[2].is_empty()) {
    call.evaluator.fail("FODF1280", "there is no decimal format ", Quoted{call[2].text()});
  }
  Item number = call[0].is_empty() ? make_double(__builtin_nan("")) : call[0];
  int power = formatting::power_of_picture(call[1].text(), sign_of(number) < 0);
  if (is_floating(number.type) && power != 0) {
    number = make_double(number.number * (power == 2 ? 100 : 1000), number.type);
    power = 0;
  }
  const std::string_view digits = number_text(call.evaluator, number);
  TextBuilder& out = text::Tools::of(call.evaluator).begin_text();
  return finish_picture(call, formatting::format_number(digits, power, call[1].text(), out),
                        "FODF1310");
}

Value library::fn_format_date_time(const Call& call) {
  return format_moment_item(call, true, true);
}

Value library::fn_format_date(const Call& call) { return format_moment_item(call, true, false); }

Value library::fn_format_time(const Call& call) { return format_moment_item(call, false, true); }

Value library::fn_parse_ietf_date(const Call& call) {
  if (call[0].is_empty()) return {};
  text::Tools& tools = text::Tools::of(call.evaluator);
  Item moment;
  if (formatting::rewrite_ietf_date(call[0].text(), tools.begin_text())) {
    moment =
        parse_moment(call.evaluator, tools.finish_text(call.evaluator).text(), Type::date_time);
  }
  if (moment.is_empty()) {
    call.evaluator.fail("FORG0010", Quoted{call[0].text()},
                        " is not a date as the IETF writes them");
  }
  return moment;
}

}  // namespace hedge::xpath
