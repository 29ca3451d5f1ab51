#include "compiler/codegen/llvm/quick_checks.h"

#include <algorithm>
#include <map>
#include <set>

#include "runtime/native/abi/machine.h"
#include "runtime/values/value_checker.h"

namespace hedge::compiler {
namespace {

using values::Form;
using values::Type;

constexpr std::size_t most_alternatives = 4;
constexpr std::size_t most_classes = 6;
constexpr std::size_t most_literals = 4096;
constexpr std::uint32_t most_parsed_digits = 8;

class NoContext final : public ValueContext {
 public:
  bool resolve_prefix(std::string_view, std::string_view&) const override {
    was_asked = true;
    return false;
  }
  bool is_unparsed_entity(std::string_view) const override {
    was_asked = true;
    return false;
  }
  bool satisfies(std::uint32_t, const AssertedValue&) const override {
    was_asked = true;
    return false;
  }
  mutable bool was_asked = false;
};

// The atomic types of which each text is also one of `id`, unless it is empty.
void find_leaves(const ValueTables& tables, ValueTypeId id, std::vector<const Type*>& leaves) {
  const Type& type = tables.types[id];
  const bool is_transparent = type.form == Form::choice || type.form == Form::defaulted;
  if (!is_transparent || (type.facets & values::has_enumeration) != 0)
    return leaves.push_back(&type);
  if (type.facets != 0) return;
  for (const ValueTypeId member : tables.members[type.members]) find_leaves(tables, member, leaves);
}

// Those that are excluded count too, since another test is likely to take them.
void gather_literals(const ValueTables& tables, const Type& type,
                     std::set<std::string_view>& texts) {
  if (type.form == Form::boolean) texts.insert({"true", "false", "1", "0"});
  for (const values::Constant& constant : tables.constants[type.enumeration]) {
    if (texts.size() < most_literals) texts.insert(text_of(tables.text, constant.text));
  }
  if (type.form != Form::except) return;
  for (const ValueTypeId member : tables.members[type.members])
    gather_literals(tables, tables.types[member], texts);
}

quick::Literals find_literals(const ValueTables& tables, const ValueRule& rule,
                              const std::vector<const Type*>& leaves, TextPlace place) {
  std::set<std::string_view> texts;
  for (const Type* type : leaves) gather_literals(tables, *type, texts);
  const ByteSet plain = plain_bytes(place);
  const auto is_plain = [&](unsigned char byte) { return byte >= 0x80 || plain[byte]; };
  quick::Literals literals;
  for (const std::string_view text : texts) {
    if (text.size() >= native::window || !std::ranges::all_of(text, is_plain)) continue;
    const std::optional<std::uint32_t> failed = failed_tests(tables, rule, text);
    if (failed && *failed != rule.all_failed()) {
      literals.entries.push_back({std::string(text), *failed});
    }
  }
  return literals;
}

// Follows the automata of the patterns along the transitions that most characters take.
std::optional<quick::Check> follow_patterns(const ValueTables& tables, const Type& type,
                                            quick::Run run) {
  std::vector<const values::Pattern*> patterns;
  std::vector<std::uint32_t> states;
  for (const std::uint32_t index : tables.words[type.patterns]) {
    const values::Pattern& pattern = tables.patterns[index];
    if (pattern.rows.count == 0) return std::nullopt;
    patterns.push_back(&pattern);
    states.push_back(pattern.start);
    run.size.min = std::max(run.size.min, pattern.min_length);
    run.size.max = std::min(run.size.max, pattern.max_length);
  }
  const auto column = [&](std::size_t i, std::size_t letter) {
    return tables.transitions[patterns[i]->rows][states[i] + letter];
  };

  quick::Positions positions;
  for (std::size_t size = 0; size < native::window && size <= run.size.max; ++size) {
    bool accepts = true;
    for (std::size_t i = 0; i < states.size(); ++i) {
      accepts &= column(i, patterns[i]->class_count) != 0;
    }
    if (accepts && size >= run.size.min) positions.lengths |= 1U << size;
    std::map<std::vector<std::uint32_t>, ByteSet> ways;
    const ByteSet& allowed = size == 0 ? run.first : run.bytes;
    for (std::size_t byte = 0; byte < allowed.size(); ++byte) {
      std::vector<std::uint32_t> next;
      for (std::size_t i = 0; i < states.size(); ++i) {
        next.push_back(column(i, tables.bytes[patterns[i]->ascii][byte]));
      }
      if (allowed[byte] && std::ranges::count(next, 0U) == 0) ways[next].set(byte);
    }
    if (ways.empty()) break;
    const auto widest =
        std::ranges::max_element(ways, {}, [](const auto& way) { return way.second.count(); });
    if (size == 0 && accepts && widest->first == states && run.first == run.bytes) {
      run.bytes = run.first = widest->second;
      return run;
    }
    states = widest->first;
    positions.classes.push_back(widest->second);
  }

  std::set<std::string> distinct;
  for (const ByteSet& set : positions.classes) distinct.insert(set.to_string());
  if (positions.lengths == 0 || distinct.size() > most_classes) return std::nullopt;
  return positions;
}

// The empty text is left out, since a default may take its place.
quick::Size length_of(const Type& type) {
  return {std::max<std::uint64_t>(type.min_length, 1), type.max_length};
}

std::optional<quick::Check> check_string(const ValueTables& tables, const Type& type,
                                         TextPlace place) {
  const ByteSet name_start = letter_bytes() | bytes_in(type.form == Form::nc_name ? "_" : "_:");
  const ByteSet name = name_start | digit_bytes() | bytes_in("-.");
  quick::Run run{name, name_start, length_of(type)};
  switch (type.form) {
    case Form::name:
    case Form::nc_name: break;
    case Form::name_token: run.first = name; break;
    case Form::language:
      run.bytes = run.first = letter_bytes();
      run.size.max = std::min<std::uint64_t>(run.size.max, 8);
      break;
    case Form::any_uri:
      if (type.patterns.count != 0) return std::nullopt;
      return quick::Uri{plain_bytes(place) & ~bytes_in(" %#[]"), run.size};
    case Form::string: {
      run.size.min = type.min_length;
      run.bytes = run.first = plain_bytes(place);
      if (type.white_space != values::WhiteSpace::collapse) break;
      // Collapsing only shortens a text, and keeps its first character unless that is a space.
      run.first.reset(' ');
      if (run.size.min > 1 || type.patterns.count != 0) run.bytes.reset(' ');
      break;
    }
    default: return std::nullopt;
  }
  if (type.patterns.count != 0) return follow_patterns(tables, type, run);
  return run;
}

quick::Check check_binary(const Type& type) {
  // Far more than a buffer holds, and small enough to multiply.
  constexpr std::uint64_t huge = std::uint64_t{1} << 48;
  const std::uint64_t min = std::min(type.min_length, huge);
  const std::uint64_t max = std::min(type.max_length, huge);
  // The last group of base64 has from one to three octets.
  if (type.form == Form::base64_binary) {
    return quick::Base64{{(min + 4) / 3 * 4, max / 3 * 4}};
  }
  const ByteSet digits = digit_bytes() | bytes_in("abcdefABCDEF");
  return quick::Run{digits, digits, {2 * min, 2 * max}, 2};
}

quick::Number check_number(const Type& type) {
  const bool is_bounded = (type.facets & values::has_bounds) != 0;
  quick::Number number{.has_sign = !is_bounded || type.low < 0,
                       .has_point = type.form != Form::integer,
                       .whole_digits = is_bounded ? 0 : values::any_digits,
                       .fraction_digits = type.fraction_digits,
                       .total_digits = type.total_digits,
                       .has_range = false,
                       .low = type.low,
                       .high = type.high};
  if (!is_bounded) return number;
  const auto fits = [&](std::int64_t limit) {
    return type.low <= (number.has_sign ? -limit : 0) && limit <= type.high;
  };
  for (std::int64_t limit = 1; number.whole_digits < 18 && fits(limit *= 10);)
    ++number.whole_digits;
  if (number.whole_digits < most_parsed_digits) {
    number.whole_digits = most_parsed_digits;
    number.has_range = true;
  }
  return number;
}

std::optional<quick::Numerals> check_numerals(const Type& type) {
  if (is_float(type.form) && type.facets == 0) {
    return quick::Numerals{true, true, true, values::any_digits};
  }
  if (!is_decimal(type.form) || (type.facets & ~values::has_bounds) != 0) return std::nullopt;
  const quick::Number number = check_number(type);
  if (number.has_range) return std::nullopt;
  return quick::Numerals{number.has_sign, number.has_point, false, number.whole_digits};
}

// Of a list of names, only one with a single item.
std::optional<quick::Check> check_list(const ValueTables& tables, const Type& type,
                                       TextPlace place) {
  const Type& item = tables.types[tables.members[type.members][0]];
  if (std::optional<quick::Numerals> numerals = check_numerals(item)) {
    numerals->list = length_of(type);
    return numerals;
  }
  const bool is_name =
      item.form == Form::name || item.form == Form::nc_name || item.form == Form::name_token;
  if (!is_name || item.facets != 0 || type.min_length > 1 || type.max_length == 0) {
    return std::nullopt;
  }
  return check_string(tables, item, place);
}

std::optional<quick::Check> check_moment(Form form) {
  switch (form) {
    case Form::date_time: return quick::Moment{"YYYY-MM-DDThh:mm:ss"};
    case Form::date: return quick::Moment{"YYYY-MM-DD"};
    case Form::time: return quick::Moment{"hh:mm:ss"};
    case Form::year_month: return quick::Moment{"YYYY-MM"};
    case Form::year: return quick::Moment{"YYYY"};
    default: return std::nullopt;
  }
}

std::optional<quick::Check> check_leaf(const ValueTables& tables, const Type& type,
                                       TextPlace place) {
  const auto has_only = [&](unsigned facets) { return (type.facets & ~facets) == 0; };
  if (is_string(type.form) && has_only(values::has_length | values::has_patterns)) {
    return check_string(tables, type, place);
  }
  if ((type.form == Form::base64_binary || type.form == Form::hex_binary) &&
      has_only(values::has_length)) {
    return check_binary(type);
  }
  if (is_decimal(type.form) && has_only(values::has_bounds | values::has_digits)) {
    return check_number(type);
  }
  if (type.form == Form::list && has_only(values::has_length)) {
    return check_list(tables, type, place);
  }
  if (!has_only(0)) return std::nullopt;
  return is_float(type.form) ? check_numerals(type) : check_moment(type.form);
}

// Whether a text that is not empty can fail only by being too long.
bool limits_only_length(const Type& type) {
  const bool may_vanish = type.white_space == values::WhiteSpace::collapse;
  return type.form == Form::string && (type.facets & ~values::has_length) == 0 &&
         type.min_length <= (may_vanish ? 0U : 1U);
}

}  // namespace

ByteSet plain_bytes(TextPlace place) {
  return bytes_from(' ', 0x7f) & ~bytes_in(place == TextPlace::content ? "<&]" : "<&\"'");
}

ByteSet harmless_bytes(TextPlace place) { return plain_bytes(place) | space_bytes(); }

std::optional<std::uint32_t> failed_tests(const ValueTables& tables, const ValueRule& rule,
                                          std::string_view text) {
  const NoContext context;
  ValueChecker checker;
  checker.bind(tables, context);
  std::uint32_t failed = 0;
  for (std::size_t i = 0; i < rule.tests.size(); ++i) {
    const auto accepts = [&](ValueTypeId type) { return checker.accepts(type, text); };
    if (std::ranges::none_of(rule.tests[i], accepts)) failed |= 1U << i;
  }
  if (context.was_asked || checker.out_of_memory()) return std::nullopt;
  return failed;
}

QuickChecks find_quick_checks(const ValueTables& tables, const ValueRule& rule, TextPlace place) {
  std::vector<const Type*> leaves;
  for (const std::vector<ValueTypeId>& test : rule.tests) {
    for (const ValueTypeId type : test) find_leaves(tables, type, leaves);
  }
  QuickChecks quick;
  const bool takes_empty = failed_tests(tables, rule, "") == 0U;
  const auto open =
      std::ranges::find_if(leaves, [](auto type) { return limits_only_length(*type); });
  if (rule.tests.size() == 1 && open != leaves.end()) {
    const ByteSet harmless = harmless_bytes(place);
    quick.takes_any_text = true;
    quick.longest = (*open)->max_length;
    quick.checks.emplace_back(
        quick::Run{harmless, harmless, {takes_empty ? 0U : 1U, quick.longest}});
    return quick;
  }

  quick::Literals literals = find_literals(tables, rule, leaves, place);
  if (!literals.entries.empty()) quick.checks.emplace_back(std::move(literals));
  if (rule.tests.size() > 1) return quick;
  for (const Type* type : leaves) {
    std::optional<quick::Check> check = check_leaf(tables, *type, place);
    if (!check || quick.checks.size() == most_alternatives) continue;
    if (auto* run = std::get_if<quick::Run>(&*check); run != nullptr && !takes_empty) {
      run->size.min = std::max<std::uint64_t>(run->size.min, 1);
    }
    if (auto* positions = std::get_if<quick::Positions>(&*check); positions && !takes_empty) {
      positions->lengths &= ~1U;
    }
    quick.checks.push_back(std::move(*check));
  }
  return quick;
}

}  // namespace hedge::compiler
