// format-number, with the default decimal format. It works on decimal digits, so nothing is lost.
#include <algorithm>

#include "runtime/formatting/formatting.h"
#include "runtime/formatting/numerals.h"
#include "runtime/support/part_of.h"

namespace hedge::formatting {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;
constexpr std::string_view active_characters = "0123456789#.,";
constexpr std::string_view per_mille = "\u2030";

std::size_t count_of(std::string_view part, std::string_view text) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != nowhere; at = text.find(part, at + 1)) ++count;
  return count;
}

// Takes the text after the first `mark` off `text`.
std::string_view split_after(char mark, std::string_view& text) {
  const std::size_t at = text.find(mark);
  if (at == nowhere) return {};
  const std::string_view after = part_of(text, at + 1);
  text = part_of(text, 0, at);
  return after;
}

struct SubPicture {
  PictureFault read(std::string_view text) {
    const std::size_t first = text.find_first_of(active_characters);
    if (first == nowhere) return "it has no digit sign";
    const std::size_t end = text.find_last_of(active_characters) + 1;
    prefix = part_of(text, 0, first);
    suffix = part_of(text, end);
    std::string_view mantissa = part_of(text, first, end - first);
    const std::string_view exponent = split_after('e', mantissa);
    exponent_digits = exponent.size();
    if (exponent.find_first_not_of("0123456789") != nowhere) return "its exponent is not digits";
    if (mantissa.find_first_not_of(active_characters) != nowhere) {
      return "other characters stand among its digits";
    }
    if (count_of("%", text) + count_of(per_mille, text) + (exponent.empty() ? 0 : 1) > 1) {
      return "it has more than one of percent, per mille and an exponent";
    }
    if (count_of(".", mantissa) > 1) return "it has two decimal points";
    const std::string_view after_point = split_after('.', mantissa);
    if (const PictureFault fault = whole.read(mantissa, DigitPattern::Side::whole)) return fault;
    if (const PictureFault fault = fraction.read(after_point, DigitPattern::Side::fraction)) {
      return fault;
    }
    if (whole.signs + fraction.signs == 0) return "it has no digit sign";
    adjust_sizes();
    return nullptr;
  }

  // So that every number has a digit (section 4.7.4).
  void adjust_sizes() {
    scaling = whole.mandatory;
    if (whole.mandatory != 0) return;
    if (fraction.signs == 0 && exponent_digits != 0) fraction.signs = fraction.mandatory = 1;
    if (fraction.signs == 0 || (exponent_digits != 0 && whole.signs != 0)) {
      whole.mandatory = 1;
    } else if (fraction.mandatory == 0) {
      fraction.mandatory = 1;
    }
  }

  std::string_view prefix;
  std::string_view suffix;
  DigitPattern whole;
  DigitPattern fraction;
  std::size_t exponent_digits = 0;
  std::size_t scaling = 0;  // the digits before the point, where there is an exponent
};

// A finite number without its sign: 0.`digits` times ten to the `point`.
class Significand {
 public:
  explicit Significand(std::string_view number) {
    std::string_view exponent = split_after('E', number);
    const bool is_small = exponent.starts_with('-');
    exponent.remove_prefix(is_small ? 1 : 0);
    point = values::small_value(exponent) * (is_small ? -1 : 1);
    point += static_cast<std::int64_t>(std::min(number.find('.'), number.size()));
    for (const char c : number) {
      if (c == '0' && digits.empty()) {
        --point;
      } else if (c != '.') {
        digits.add(c);
      }
    }
    digits.truncate(values::without_trailing_zeros(digits.view()).size());
  }

  void round_half_to_even(std::size_t places) {
    const std::int64_t kept = point + static_cast<std::int64_t>(places);
    if (kept >= static_cast<std::int64_t>(digits.size())) return;
    if (kept < 0) return digits.truncate(0);
    auto size = static_cast<std::size_t>(kept);
    const std::string_view dropped = part_of(digits.view(), size);
    const bool is_odd = size != 0 && digits.view()[size - 1] % 2 != 0;
    const bool goes_up = dropped == "5" ? is_odd : dropped[0] >= '5';
    while (size != 0 && digits.view()[size - 1] == (goes_up ? '9' : '0')) --size;
    digits.truncate(size);
    if (goes_up && size == 0) {
      digits.add('1');
      ++point;
    } else if (goes_up) {
      ++digits.data()[size - 1];
    }
  }

  void write(const SubPicture& picture, TextBuilder& out) const {
    const std::int64_t whole_size = digits.empty() ? 0 : std::max<std::int64_t>(point, 0);
    TextBuilder padded;
    for (std::int64_t i = point; i < 0 && !digits.empty(); ++i) padded.add('0');
    padded.add(digits.view());
    for (auto i = static_cast<std::int64_t>(digits.size()); i < whole_size; ++i) padded.add('0');
    if (padded.out_of_memory() || digits.out_of_memory()) return out.note_out_of_memory();
    picture.whole.write(part_of(padded.view(), 0, whole_size), out);
    const std::string_view fraction = part_of(padded.view(), whole_size);
    if (!fraction.empty() || picture.fraction.mandatory != 0) out.add('.');
    picture.fraction.write(fraction, out);
  }

  TextBuilder digits;  // without zeros at either end
  std::int64_t point = 0;
};

void add_finite(std::string_view number, int power, const SubPicture& picture, TextBuilder& out) {
  Significand value(number);
  value.point += power;
  std::int64_t exponent = 0;
  if (picture.exponent_digits != 0 && !value.digits.empty()) {
    exponent = value.point - static_cast<std::int64_t>(picture.scaling);
    value.point -= exponent;
  }
  value.round_half_to_even(picture.fraction.signs);
  value.write(picture, out);
  if (picture.exponent_digits == 0) return;
  out.add(exponent < 0 ? "e-" : "e");
  TextBuilder digits;
  digits.add_number(exponent < 0 ? -exponent : exponent);
  for (std::size_t i = digits.size(); i < picture.exponent_digits; ++i) out.add('0');
  out.add(digits.view());
}

}  // namespace

int power_of_picture(std::string_view picture, bool negative) {
  const std::string_view second = split_after(';', picture);
  if (negative && !second.empty()) picture = second;
  return picture.find('%') != nowhere ? 2 : picture.find(per_mille) != nowhere ? 3 : 0;
}

PictureFault format_number(std::string_view number, int power, std::string_view picture,
                           TextBuilder& out) {
  const std::size_t separators = count_of(";", picture);
  if (separators > 1) return "it has more than two parts";
  const std::string_view second = split_after(';', picture);
  SubPicture parts[2];
  if (const PictureFault fault = parts[0].read(picture)) return fault;
  if (const PictureFault fault = separators == 1 ? parts[1].read(second) : nullptr) return fault;
  if (number == "NaN") {
    out.add(number);
    return nullptr;
  }
  const bool negative = number.starts_with('-');
  number.remove_prefix(negative ? 1 : 0);
  const SubPicture& part = parts[negative ? separators : 0];
  if (negative && separators == 0) out.add('-');
  out.add(part.prefix);
  if (number == "INF") {
    out.add("Infinity");
  } else {
    add_finite(number, power, part, out);
  }
  out.add(part.suffix);
  return nullptr;
}

}  // namespace hedge::formatting
