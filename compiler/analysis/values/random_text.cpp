// Makes up texts. A proposal follows the type's form and most of its facets, and is then checked;
// texts of patterns come from walking their machines. Proposals keep to what every validator reads
// alike: ASCII, years of four digits, numbers of few.
#include <algorithm>
#include <random>
#include <utility>
#include <vector>

#include "compiler/analysis/values/explorer.h"
#include "compiler/analysis/values/likely_texts.h"
#include "compiler/analysis/values/value_texts.h"
#include "runtime/values/calendar.h"

namespace hedge::compiler {
namespace {

using values::Form;
using values::Node;
using values::Type;

constexpr int proposals = 12;
constexpr std::int64_t widest_spread = 999'999;

std::string two_digits(std::int64_t number) {
  return (number < 10 ? "0" : "") + std::to_string(number);
}

void append_token(Literal& list, Literal token) {
  list.text += (list.text.empty() ? "" : " ") + token.text;
  list.bindings.merge(token.bindings);
}

class Proposer {
 public:
  Proposer(const ValueTypes& types, std::uint64_t seed)
      : random(seed), types_(types), tables_(types.tables()) {}

  Literal propose(ValueTypeId type) {
    const Type& record = tables_.types[type];
    const std::span<const ValueTypeId> members = tables_.members[record.members];
    if (record.enumeration.count != 0) return constant(type);
    if (record.patterns.count != 0) return patterned(type);
    switch (record.form) {
      case Form::list: return items(members[0], length(record, 1, 3));
      case Form::tokens: return tokens(tables_.nodes[record.nodes], 0);
      case Form::choice: return members.empty() ? Literal{} : propose(one_of(members));
      case Form::except:
      case Form::defaulted: return propose(members[0]);
      default: return {atom(record)};
    }
  }

  // One of the likely texts that satisfies the goal.
  std::optional<Literal> likely_text(TextGoal& goal, std::span<const ValueTypeId> sources) {
    std::vector<Literal> likely = likely_texts(types_, sources);
    std::erase_if(likely, [&](const Literal& text) { return !goal.is_satisfied_by(text); });
    if (likely.empty()) return std::nullopt;
    return one_of<Literal>(likely);
  }

  std::int64_t between(std::int64_t low, std::int64_t high) {
    return low >= high ? low : low + static_cast<std::int64_t>(random() % (high - low + 1));
  }

  template <class T>
  T one_of(std::span<const T> items) {
    return items[random() % items.size()];
  }

  std::mt19937_64 random;

 private:
  Literal constant(ValueTypeId type) {
    if (types_.needs_bindings(type)) {
      TextGoal goal(types_, {&type, 1}, {});
      return likely_text(goal, goal.in).value_or(Literal{});
    }
    const values::Constant value = one_of(tables_.constants[tables_.types[type].enumeration]);
    return {std::string(text_of(tables_.text, value.text))};
  }

  Literal patterned(ValueTypeId type) {
    TextGoal goal(types_, {&type, 1}, {});
    const Type& record = tables_.types[type];
    // A walk would give a valid date or number too, but a bizarre one.
    for (int i = 0; i < proposals && is_ordered(record.form); ++i) {
      const Literal text{atom(record) + (is_moment(record.form) && i % 2 == 1 ? "Z" : "")};
      if (goal.is_satisfied_by(text)) return text;
    }
    return Explorer(goal).wander(random).value_or(Literal{});
  }

  Literal items(ValueTypeId item, std::uint64_t count) {
    Literal list;
    for (std::uint64_t i = 0; i < count && list.text.size() < longest_text; ++i) {
      append_token(list, propose(item));
    }
    return list;
  }

  Literal tokens(std::span<const Node> nodes, std::uint32_t index) {
    const Node& node = nodes[index];
    if (node.kind == Node::Kind::leaf)
      return propose(ValueTypeId{tables_.words[node.letters.first]});
    std::vector<std::uint32_t> parts;
    for (std::uint32_t child = node.child; child != Node::no_node; child = nodes[child].sibling) {
      parts.push_back(child);
    }
    if (node.kind == Node::Kind::choice && !parts.empty()) parts = {one_of<std::uint32_t>(parts)};
    if (node.kind == Node::Kind::repeat) parts.resize(between(1, 2), node.child);
    Literal list;
    for (const std::uint32_t part : parts) append_token(list, tokens(nodes, part));
    return list;
  }

  std::uint64_t length(const Type& record, std::int64_t least, std::int64_t most) {
    const std::uint64_t wanted = between(least, most);
    return std::min({std::max(wanted, record.min_length), record.max_length, longest_text});
  }

  std::string atom(const Type& record) {
    if (is_decimal(record.form)) return decimal(record);
    if (is_float(record.form)) return floating(record);
    if (is_moment(record.form)) return moment(record);
    if (record.form == Form::boolean) return random() % 2 == 0 ? "true" : "false";
    if (record.form == Form::duration) {
      const std::int64_t days = between(0, 999);
      return format("P{0}DT{1}M", days, between(0, 999));
    }
    std::string letters(16, ' ');
    for (char& letter : letters) letter = static_cast<char>(between('a', 'z'));
    return text_of_length(record.form, length(record, 5, 8), letters);
  }

  // From a stretch of the range that is near zero, and not below it without need.
  std::int64_t whole_number(std::int64_t low, std::int64_t high, std::int64_t spread) {
    if (high > 0) {
      low = std::max<std::int64_t>(low, 0);
      return between(low, high - low > spread ? low + spread : high);
    }
    return between(high > INT64_MIN + spread ? std::max(low, high - spread) : high, high);
  }

  std::string decimal(const Type& record) {
    const std::uint32_t places =
        record.form == Form::integer
            ? 0
            : std::min<std::uint32_t>({record.fraction_digits, record.total_digits / 2,
                                       static_cast<std::uint32_t>(between(0, 2))});
    std::int64_t spread = 9;
    for (std::uint32_t i = places + 1; i < record.total_digits && spread < widest_spread; ++i) {
      spread = spread * 10 + 9;
    }
    std::string text = std::to_string(whole_number(record.low, record.high, spread));
    if (places != 0) text += ".";
    for (std::uint32_t i = 0; i < places; ++i) text += static_cast<char>(between('0', '9'));
    return text;
  }

  // In hundredths.
  std::string floating(const Type& record) {
    const auto scaled = [&](Slice bound, double otherwise) {
      const double value =
          bound.count == 0 ? otherwise : float_value(text_of(tables_.text, bound), record.form);
      return static_cast<std::int64_t>(std::max(-1e15, std::min(1e15, value * 100)));
    };
    const std::int64_t value =
        whole_number(scaled(record.lower, -1e15), scaled(record.upper, 1e15), widest_spread);
    return format("{0}{1}.{2}", value < 0 ? "-" : "", std::abs(value) / 100,
                  two_digits(std::abs(value) % 100));
  }

  std::int64_t year(const Type& record) {
    const auto year_of = [&](Slice bound, std::int64_t otherwise) {
      values::Moment value;
      const bool is_given = parse_moment(text_of(tables_.text, bound), record.form, value);
      return is_given ? static_cast<std::int64_t>(value.year) : otherwise;
    };
    const std::int64_t last = year_of(record.upper, year_of(record.lower, 1950) + 100);
    return between(year_of(record.lower, last - 100), last);
  }

  std::string moment(const Type& record) {
    const std::string year_text = format("{0:d4}", year(record));
    const std::string month = two_digits(between(1, 12));
    const std::string day = two_digits(between(1, 28));
    std::string time = two_digits(between(0, 23));
    for (int i = 0; i < 2; ++i) time += ":" + two_digits(between(0, 59));
    switch (record.form) {
      case Form::date_time: return year_text + "-" + month + "-" + day + "T" + time;
      case Form::time: return time;
      case Form::date: return year_text + "-" + month + "-" + day;
      case Form::year_month: return year_text + "-" + month;
      case Form::year: return year_text;
      case Form::month_day: return "--" + month + "-" + day;
      case Form::day: return "---" + day;
      default: return "--" + month;
    }
  }

  const ValueTypes& types_;
  ValueTables tables_;
};

std::optional<Literal> found_text(TextSearch search) {
  if (search.outcome != TextSearch::Outcome::found) return std::nullopt;
  return std::move(search.text);
}

// Each differs from a valid text in one place.
std::vector<Literal> slips_of(const Literal& valid) {
  std::vector<Literal> slips;
  const auto add = [&](const std::string& text) { slips.push_back({text, valid.bindings}); };
  add(valid.text + "x");
  add(valid.text + "0");
  if (!valid.text.empty() && static_cast<unsigned char>(valid.text.back()) < 0x80) {
    const std::string shorter = valid.text.substr(0, valid.text.size() - 1);
    add(shorter);
    add(shorter + "!");
  }
  return slips;
}

}  // namespace

std::optional<Literal> random_text(const ValueTypes& types, std::span<const ValueTypeId> in,
                                   std::uint64_t seed) {
  TextGoal goal(types, in, {});
  Proposer proposer(types, seed);
  for (int i = 0; i < proposals && !in.empty(); ++i) {
    Literal text = proposer.propose(in[i % in.size()]);
    if (goal.is_satisfied_by(text)) return text;
  }
  if (std::optional<Literal> text = proposer.likely_text(goal, in)) return text;
  if (std::optional<Literal> text = Explorer(goal).wander(proposer.random)) return text;
  return found_text(find_text(types, in, {}));
}

std::optional<Literal> invalid_text(const ValueTypes& types, ValueTypeId type, std::uint64_t seed) {
  const std::span<const ValueTypeId> types_to_miss(&type, 1);
  TextGoal goal(types, {}, types_to_miss);
  std::vector<Literal> misses = likely_texts(types, types_to_miss);
  if (const std::optional<Literal> valid = random_text(types, types_to_miss, seed)) {
    append_all(misses, slips_of(*valid));
  }
  std::erase_if(misses, [&](const Literal& text) { return !goal.is_satisfied_by(text); });
  if (misses.empty()) return found_text(find_text(types, {}, types_to_miss));
  return Proposer(types, seed).one_of<Literal>(misses);
}

}  // namespace hedge::compiler
