// The functions on strings that need no tables. Texts are UTF-8, and results are views of their
// arguments where they can be.
#include <algorithm>
#include <cmath>

#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"
#include "runtime/xpath/items/texts.h"
#include "runtime/xpath/library/functions.h"

namespace hedge::xpath::library {
namespace {

std::string_view paid_text(const Call& call, std::uint32_t index) {
  call.evaluator.spend(call[index].size / bytes_per_step);
  return call[index].text();
}

// A text of the same length, whose bytes compare as the collation does.
std::string_view folded(Evaluator& evaluator, std::string_view text, Collation collation) {
  if (collation == Collation::codepoint) return text;
  char* const bytes = evaluator.allocate<char>(text.size());
  std::ranges::transform(text, bytes, to_ascii_lower);
  return {bytes, text.size()};
}

std::string_view search_text(const Call& call, std::uint32_t index) {
  if (call.count < 3) return call[index].text();
  return folded(call.evaluator, paid_text(call, index), collation_at(call, 2));
}

[[gnu::always_inline]] inline std::size_t place_of_part(const Call& call) {
  if (call.count < 3) return find_text(paid_text(call, 0), call[1].text());
  return find_text(search_text(call, 0), search_text(call, 1));
}

std::string_view take_character(std::string_view& text) {
  std::size_t size = 1;
  while (size < text.size() && is_utf8_continuation(text[size])) ++size;
  const std::string_view character = part_of(text, 0, size);
  text.remove_prefix(size);
  return character;
}

std::string_view after_characters(std::string_view text, std::size_t count) {
  for (; count != 0 && !text.empty(); --count) take_character(text);
  return text;
}

Value joined(Evaluator& evaluator, std::span<const Item> items, std::string_view separator) {
  if (items.size() == 1) return make_string(string_of(evaluator, items[0]));
  Text text(evaluator);
  for (const Item& item : items) {
    if (&item != items.data()) text << separator;
    text << string_of(evaluator, item);
  }
  evaluator.spend(items.size() + text.size() / bytes_per_step);
  return text.item();
}

Value percent_encoded(const Call& call, bool (*is_kept)(char)) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  call.evaluator.spend(call[0].size);
  Text text(call.evaluator);
  for (const char c : call[0].text()) {
    if (c >= ' ' && c <= '~' && is_kept(c)) {
      text << c;
    } else {
      text << '%' << digits[c >> 4 & 15] << digits[c & 15];
    }
  }
  return text.item();
}

double round_half_up(Evaluator& evaluator, Item number) {
  return round_number(evaluator, number, Rounding::half_up).number;
}

}  // namespace

Stretch stretch_at(const Call& call, std::size_t size) {
  const double start = round_half_up(call.evaluator, call[1]);
  const double stop = call.count > 2 ? start + round_half_up(call.evaluator, call[2]) : INFINITY;
  if (!(start < stop)) return {};
  const auto place = [&](double position) {
    return static_cast<std::size_t>(std::clamp(position - 1, 0.0, static_cast<double>(size)));
  };
  return {place(start), place(stop)};
}

Value fn_codepoints_to_string(const Call& call) {
  Text text(call.evaluator);
  for (const Item item : items_of(call[0])) {
    const std::int64_t code = to_int64(item);
    if (code < 0 || code > 0x10ffff || !is_xml_character(static_cast<char32_t>(code))) {
      call.evaluator.fail("FOCH0001", string_of(call.evaluator, item),
                          " is not a character of XML");
    }
    text.add_character(static_cast<char32_t>(code));
  }
  return text.item();
}

Value fn_string_to_codepoints(const Call& call) {
  call.evaluator.spend(call[0].size);
  Items codes(call.evaluator);
  codes.reserve(call[0].size);
  for (std::string_view rest = call[0].text(); !rest.empty();) {
    codes.push(make_integer(decode_utf8(take_character(rest)).code));
  }
  return codes.value();
}

Value fn_compare(const Call& call) {
  const Collation collation = collation_at(call, 2);
  if (call[0].is_empty() || call[1].is_empty()) return {};
  return make_integer(static_cast<int>(compare(call.evaluator, call[0], call[1], true, collation)) -
                      1);
}

Value fn_codepoint_equal(const Call& call) {
  if (call[0].is_empty() || call[1].is_empty()) return {};
  return make_boolean(paid_text(call, 0) == call[1].text());
}

Value fn_collation_key(const Call& call) {
  return make_string(folded(call.evaluator, paid_text(call, 0), collation_at(call, 1)),
                     Type::base64_binary);
}

Value fn_contains_token(const Call& call) {
  const Collation collation = collation_at(call, 2);
  const Item wanted = make_string(trim(call[1].text()));
  for (const Item item : items_of(call[0])) {
    call.evaluator.spend(1 + item.size);
    std::string_view rest = item.text();
    for (std::string_view token; !(token = values::take_token(rest)).empty();) {
      if (are_equal(call.evaluator, make_string(token), wanted, collation))
        return make_boolean(true);
    }
  }
  return make_boolean(false);
}

Value fn_concat(const Call& call) {
  return joined(call.evaluator, {call.arguments, call.count}, {});
}

Value fn_string_join(const Call& call) {
  return joined(call.evaluator, items_of(call[0]), call.count > 1 ? call[1].text() : "");
}

Value fn_substring(const Call& call) {
  const Stretch stretch = stretch_at(call, call[0].size);
  call.evaluator.spend(stretch.end / 4);
  const std::string_view rest = after_characters(call[0].text(), stretch.first);
  if (stretch.end == call[0].size) return make_string(rest);
  return make_string(
      part_of(rest, 0, rest.size() - after_characters(rest, stretch.end - stretch.first).size()));
}

Value fn_string_length(const Call& call) {
  return make_integer(static_cast<std::int64_t>(count_characters(paid_text(call, 0))));
}

Value fn_normalize_space(const Call& call) {
  return make_string(collapse_space(call.evaluator, call[0].text()));
}

Value fn_translate(const Call& call) {
  Text text(call.evaluator);
  text.reserve(call[0].size);
  call.evaluator.spend(std::uint64_t{call[0].size} * (1 + call[1].size / bytes_per_step));
  for (std::string_view rest = call[0].text(); !rest.empty();) {
    const std::string_view character = take_character(rest);
    const std::size_t place = find_text(call[1].text(), character);
    if (place == std::string_view::npos) {
      text << character;
      continue;
    }
    std::string_view to =
        after_characters(call[2].text(), count_characters(part_of(call[1].text(), 0, place)));
    if (!to.empty()) text << take_character(to);
  }
  return text.item();
}

Value fn_contains(const Call& call) {
  return make_boolean(place_of_part(call) != std::string_view::npos);
}

Value fn_starts_with(const Call& call) {
  return make_boolean(part_of(search_text(call, 0), 0, call[1].size) == search_text(call, 1));
}

Value fn_ends_with(const Call& call) {
  return make_boolean(search_text(call, 0).ends_with(search_text(call, 1)));
}

Value fn_substring_before(const Call& call) {
  const std::size_t place = place_of_part(call);
  return make_string(part_of(call[0].text(), 0, place == std::string_view::npos ? 0 : place));
}

Value fn_substring_after(const Call& call) {
  const std::size_t place = place_of_part(call);
  return make_string(
      part_of(call[0].text(), place == std::string_view::npos ? place : place + call[1].size));
}

Value fn_encode_for_uri(const Call& call) {
  return percent_encoded(call, [](char c) {
    return values::is_letter(c) || values::is_digit(c) || c == '-' || c == '_' || c == '.' ||
           c == '~';
  });
}

Value fn_iri_to_uri(const Call& call) {
  return percent_encoded(call, [](char c) {
    return std::string_view(" <>\"{}|\\^`").find(c) == std::string_view::npos;
  });
}

Value fn_escape_html_uri(const Call& call) {
  return percent_encoded(call, [](char) { return true; });
}

}  // namespace hedge::xpath::library
