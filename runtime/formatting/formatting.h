// Numbers and dates written by a picture, and the dates of mail and HTTP, as Functions and
// Operators 3.1 has them (sections 4.6, 4.7, 9.8 and 9.9). Words are English.
// Tests: test/rules/text_functions.test.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/support/text_builder.h"
#include "runtime/values/calendar.h"

namespace hedge::formatting {

// Why a picture is wrong, or null if it is right.
using PictureFault = const char*;

// `integer` is in its canonical form.
[[nodiscard]] PictureFault format_integer(std::string_view integer, std::string_view picture,
                                          TextBuilder& out);

// 2 if the picture has a percent sign for numbers of this sign, 3 for per mille, and otherwise 0.
int power_of_picture(std::string_view picture, bool negative);

// Writes `number`, the canonical form of any numeric type, times ten to the `power`.
[[nodiscard]] PictureFault format_number(std::string_view number, int power,
                                         std::string_view picture, TextBuilder& out);

struct MomentToFormat {
  values::Moment moment;
  bool has_date = true;
  bool has_time = true;
  bool is_iso_calendar = false;
};

inline constexpr char lacks_component[] = "the value has no such component";

[[nodiscard]] PictureFault format_moment(const MomentToFormat& value, std::string_view picture,
                                         TextBuilder& out);

// Writes the date in the form of an xs:dateTime, without checking the ranges of its fields.
[[nodiscard]] bool rewrite_ietf_date(std::string_view text, TextBuilder& out);

}  // namespace hedge::formatting
