#include "runtime/formatting/numerals.h"

#include <algorithm>
#include <utility>

#include "runtime/support/message.h"
#include "runtime/support/part_of.h"
#include "runtime/unicode/unicode.h"

namespace hedge::formatting {
namespace {

constexpr std::string_view small_numbers[] = {
    "zero",     "one",     "two",     "three",     "four",     "five",    "six",
    "seven",    "eight",   "nine",    "ten",       "eleven",   "twelve",  "thirteen",
    "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"};
constexpr std::string_view tens[] = {"twenty", "thirty",  "forty",  "fifty",
                                     "sixty",  "seventy", "eighty", "ninety"};
constexpr std::pair<std::uint64_t, std::string_view> large_numbers[] = {
    {1'000'000'000'000'000, " quadrillion"},
    {1'000'000'000'000, " trillion"},
    {1'000'000'000, " billion"},
    {1'000'000, " million"},
    {1000, " thousand"},
    {100, " hundred"}};
constexpr std::pair<std::string_view, std::string_view> ordinal_endings[] = {
    {"one", "first"},    {"two", "second"}, {"three", "third"},
    {"five", "fifth"},   {"nine", "ninth"}, {"twelve", "twelfth"},
    {"eight", "eighth"}, {"y", "ieth"},     {"", "th"}};
constexpr std::pair<std::uint64_t, std::string_view> roman_numerals[] = {
    {1000, "m"}, {900, "cm"}, {500, "d"}, {400, "cd"}, {100, "c"}, {90, "xc"}, {50, "l"},
    {40, "xl"},  {10, "x"},   {9, "ix"},  {5, "v"},    {4, "iv"},  {1, "i"}};

void spell(std::uint64_t number, Message& words) {
  for (const auto& [unit, name] : large_numbers) {
    if (number < unit) continue;
    spell(number / unit, words);
    words << name;
    number %= unit;
    if (number == 0) return;
    words << (number < 100 ? " and " : " ");
  }
  if (number >= 20) words << tens[number / 10 - 2] << (number % 10 == 0 ? "" : "-");
  if (number < 20 || number % 10 != 0) words << small_numbers[number < 20 ? number : number % 10];
}

Message words_of(std::uint64_t number, bool is_ordinal) {
  Message words;
  spell(number, words);
  for (const auto& [cardinal, ordinal] : ordinal_endings) {
    if (!is_ordinal || !words.view().ends_with(cardinal)) continue;
    return Message(part_of(words.view(), 0, words.view().size() - cardinal.size()), ordinal);
  }
  return words;
}

Message roman_of(std::uint64_t number) {
  Message letters;
  for (const auto& [unit, letter] : roman_numerals) {
    for (; number >= unit; number -= unit) letters << letter;
  }
  return letters;
}

void add_letters(std::uint64_t number, char first, TextBuilder& out) {
  if (number > 26) add_letters((number - 1) / 26, first, out);
  out.add(static_cast<char>(first + (number - 1) % 26));
}

// False if the token names no such sequence, or the number is not in it.
bool add_without_digits(std::uint64_t number, const NumeralStyle& style, TextBuilder& out) {
  const std::string_view token = style.token;
  const LetterCase letter_case = token == "Ww"                  ? LetterCase::title
                                 : token == "W" || token == "I" ? LetterCase::upper
                                                                : LetterCase::lower;
  if (token == "w" || token == "W" || token == "Ww") {
    add_in_case(words_of(number, style.is_ordinal).view(), letter_case, out);
  } else if ((token == "i" || token == "I") && number != 0 && number < 5000) {
    add_in_case(roman_of(number).view(), letter_case, out);
  } else if ((token == "a" || token == "A") && number != 0) {
    add_letters(number, token[0], out);
  } else {
    return false;
  }
  return true;
}

std::string_view ordinal_suffix(std::string_view digits) {
  if (digits.size() > 1 && digits[digits.size() - 2] == '1') return "th";
  const char last = digits.back();
  return last == '1' ? "st" : last == '2' ? "nd" : last == '3' ? "rd" : "th";
}

// [co](\(.+\))? and then [at], each of them optional.
bool is_format_modifier(std::string_view modifier) {
  if (modifier.ends_with('a') || modifier.ends_with('t')) modifier.remove_suffix(1);
  if (modifier.empty()) return true;
  if (modifier[0] != 'c' && modifier[0] != 'o') return false;
  return modifier.size() == 1 ||
         (modifier.size() > 3 && modifier[1] == '(' && modifier.ends_with(')'));
}

}  // namespace

PictureFault DigitPattern::read(std::string_view pattern, Side side) {
  side_ = side;
  for (const char32_t c : Characters(pattern)) {
    if (const char32_t zero = unicode::zero_of_digit(c)) {
      if (mandatory != 0 && zero != zero_) return "its digits are of several scripts";
      if (side == Side::fraction && mandatory != signs) return "a digit follows '#' in a fraction";
      zero_ = zero;
      ++mandatory;
    } else if (c == '#') {
      if (side == Side::whole && mandatory != 0) return "'#' follows a digit";
    } else {
      const char kind = unicode::category_of(c)[0];
      if (kind == 'L' || kind == 'N') return "a letter stands among its digits";
      if (!separators_.empty() && separators_.back().place == signs) {
        return "two separators are neighbours";
      }
      if (!separators_.push({signs, c})) return "it is too long";
      continue;
    }
    ++signs;
  }
  if (side == Side::whole) {
    for (Separator& separator : separators_) separator.place = signs - separator.place;
    std::reverse(separators_.begin(), separators_.end());
    find_interval();
  }
  return !separators_.empty() && separators_[0].place == 0 ? "a separator has no digits beside it"
                                                           : nullptr;
}

void DigitPattern::find_interval() {
  if (separators_.empty()) return;
  const Separator first = separators_[0];
  std::size_t next = first.place;
  for (const Separator& separator : separators_) {
    if (separator.place != next || separator.character != first.character) return;
    next += first.place;
  }
  if (next >= signs) interval_ = first.place;
}

char32_t DigitPattern::separator_at(std::size_t place) const {
  if (interval_ != 0) return place % interval_ == 0 ? separators_[0].character : 0;
  const Separator* const found = std::partition_point(
      separators_.begin(), separators_.end(), [&](const Separator& s) { return s.place < place; });
  return found != separators_.end() && found->place == place ? found->character : 0;
}

void DigitPattern::write(std::string_view digits, TextBuilder& out) const {
  const std::size_t count = std::max(digits.size(), mandatory);
  const std::size_t leading = side_ == Side::whole ? count - digits.size() : 0;
  for (std::size_t i = 0; i < count; ++i) {
    const char32_t separator = i == 0 ? 0 : separator_at(side_ == Side::whole ? count - i : i);
    if (separator != 0) out.add_character(separator);
    const bool is_padding = i < leading || i - leading >= digits.size();
    out.add_character(zero_ + (is_padding ? 0 : digits[i - leading] - '0'));
  }
}

bool has_decimal_digit(std::string_view token) {
  bool found = false;
  for (const char32_t c : Characters(token)) found |= unicode::zero_of_digit(c) != 0;
  return found;
}

void add_in_case(std::string_view words, LetterCase letter_case, TextBuilder& out) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    const bool starts_word =
        (i == 0 || words[i - 1] < 'a') && !part_of(words, i).starts_with("and ");
    const bool is_capital =
        letter_case == LetterCase::upper || (letter_case == LetterCase::title && starts_word);
    out.add(static_cast<char>(is_capital && words[i] >= 'a' ? words[i] - 0x20 : words[i]));
  }
}

PictureFault add_numeral(std::string_view digits, const NumeralStyle& style, TextBuilder& out) {
  DigitPattern pattern;
  if (has_decimal_digit(style.token)) {
    const char32_t first = decode_utf8(style.token).code;
    if (first != '#' && unicode::zero_of_digit(first) == 0) return "it starts with a separator";
    if (const PictureFault fault = pattern.read(style.token, DigitPattern::Side::whole)) {
      return fault;
    }
  } else if (digits.size() <= values::small_digits &&
             add_without_digits(values::small_value(digits), style, out)) {
    return nullptr;
  }
  pattern.mandatory = std::max(pattern.mandatory, style.min_digits);
  pattern.write(digits, out);
  if (style.is_ordinal) out.add(ordinal_suffix(digits));
  return nullptr;
}

PictureFault format_integer(std::string_view integer, std::string_view picture, TextBuilder& out) {
  NumeralStyle style{picture};
  if (const std::size_t last = picture.rfind(';'); last != std::string_view::npos) {
    const std::string_view modifier = part_of(picture, last + 1);
    if (!is_format_modifier(modifier)) return "what follows its last ';' is no format modifier";
    style = {part_of(picture, 0, last), modifier.starts_with('o')};
  }
  if (style.token.empty()) return "it has no format token";
  if (integer.starts_with('-')) {
    out.add('-');
    integer.remove_prefix(1);
  }
  return add_numeral(integer, style, out);
}

}  // namespace hedge::formatting
