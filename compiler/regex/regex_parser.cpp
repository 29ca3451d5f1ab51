// A recursive descent over the productions of appendix F. There are no anchors: ^ and $ are plain
// characters, and an expression matches a whole text.
#include <optional>
#include <string>
#include <utility>

#include "compiler/regex/regex.h"
#include "runtime/support/message.h"
#include "runtime/support/utf8.h"
#include "runtime/values/numbers.h"
#include "runtime/values/pattern_runs.h"

namespace hedge::compiler {
namespace {

constexpr int deepest_nesting = 200;

// A character or an escape. Only one that is a single character can end a range.
struct ClassPart {
  CharacterSet set;
  bool is_single;
};

ClassPart single(char32_t c) { return {{{c, c}}, true}; }

class RegexParser {
 public:
  RegexParser(std::string_view text, Location location, LeafSets& sets)
      : text_(text), rest_(text), location_(location), sets_(sets) {}

  llvm::Expected<Regex> parse() {
    HEDGE_TRY(Regex regex, choice(0));
    if (!rest_.empty()) return error("')' closes no group");
    return regex;
  }

 private:
  bool take(char c) {
    if (!rest_.starts_with(c)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  llvm::Error error(const std::string& what) const {
    const std::size_t column = count_characters(text_.substr(0, text_.size() - rest_.size())) + 1;
    return error_at(location_, "the pattern {0} is wrong near character {1}: {2} [pattern-syntax]",
                    Message(Quoted{text_}).view(), column, what);
  }

  llvm::Error too_deep() const {
    return make_error(
        {location_, format("the pattern is nested more than {0} deep", deepest_nesting), {}, true});
  }

  static Regex simplified(Regex regex) {
    if (regex.operands.size() != 1) return regex;
    return std::move(regex.operands[0]);
  }

  llvm::Expected<Regex> choice(int depth) {
    if (depth > deepest_nesting) return too_deep();
    Regex branches{Regex::Kind::choice};
    do {
      Regex pieces{Regex::Kind::sequence};
      while (!rest_.empty() && rest_[0] != '|' && rest_[0] != ')') {
        HEDGE_TRY(Regex operand, atom(depth));
        HEDGE_TRY(Regex piece, quantified(std::move(operand)));
        pieces.operands.push_back(std::move(piece));
      }
      branches.operands.push_back(simplified(std::move(pieces)));
    } while (take('|'));
    return simplified(std::move(branches));
  }

  llvm::Expected<Regex> atom(int depth) {
    if (take('(')) {
      HEDGE_TRY(Regex inner, choice(depth + 1));
      if (!take(')')) return error("a group is not closed");
      return inner;
    }
    if (std::string_view("?*+{").find(rest_[0]) != std::string_view::npos) {
      return error(format("'{0}' has nothing to repeat", rest_[0]));
    }
    if (rest_[0] == ']' || rest_[0] == '}') {
      return error(format("'{0}' must be written '\\{0}'", rest_[0]));
    }
    CharacterSet set;
    if (take('.')) {
      set = complement({{'\n', '\n'}, {'\r', '\r'}});
    } else if (take('[')) {
      HEDGE_TRY(set, character_class(depth));
    } else {
      HEDGE_TRY(ClassPart part, character_or_escape());
      set = std::move(part.set);
    }
    return Regex{Regex::Kind::leaf, {}, sets_.intern(std::move(set))};
  }

  llvm::Expected<Regex> quantified(Regex operand) {
    Regex repeat{Regex::Kind::repeat, {}, none<LeafId>, 0, values::unlimited};
    if (take('?')) {
      repeat.max = 1;
    } else if (take('+')) {
      repeat.min = 1;
    } else if (take('{')) {
      HEDGE_CHECK(read_counts(repeat));
    } else if (!take('*')) {
      return operand;
    }
    if (repeat.max == 0) return Regex{Regex::Kind::sequence};
    if (repeat.min == 1 && repeat.max == 1) return operand;
    repeat.operands.push_back(std::move(operand));
    return repeat;
  }

  llvm::Error read_counts(Regex& repeat) {
    const std::optional<values::Decimal> min = count();
    const std::optional<values::Decimal> max = take(',') ? count() : min;
    if (!min || !take('}')) return error("a count is written {2}, {2,} or {2,5}");
    if (max && compare(*min, *max) == values::Order::greater) {
      return error("the first count is greater than the second");
    }
    // No text is long enough to tell larger counts apart.
    const auto size_of = [](const values::Decimal& number) -> std::uint64_t {
      return number.whole.size() > values::small_digits ? INT64_MAX
                                                        : values::small_value(number.whole);
    };
    repeat.min = size_of(*min);
    if (max) repeat.max = size_of(*max);
    return llvm::Error::success();
  }

  std::optional<values::Decimal> count() {
    const std::string_view digits = rest_.substr(0, rest_.find_first_not_of("0123456789"));
    rest_.remove_prefix(digits.size());
    values::Decimal number;
    if (!parse_decimal(digits, values::Form::integer, number)) return std::nullopt;
    return number;
  }

  // After the opening bracket.
  llvm::Expected<CharacterSet> character_class(int depth) {
    if (depth > deepest_nesting) return too_deep();
    const bool negated = take('^');
    std::vector<CharacterRange> ranges;
    for (bool first = true; first || !ends_group(rest_); first = false) {
      HEDGE_TRY(const CharacterSet part, class_part(first));
      ranges.insert(ranges.end(), part.begin(), part.end());
    }
    CharacterSet set = set_of(std::move(ranges));
    if (negated) set = complement(set);
    if (take('-') && take('[')) {
      HEDGE_TRY(const CharacterSet removed, character_class(depth + 1));
      set = difference(set, removed);
    }
    if (!take(']')) return error("a subtraction must end its class");
    return set;
  }

  static bool ends_group(std::string_view text) {
    return text.starts_with(']') || text.starts_with("-[");
  }

  llvm::Expected<CharacterSet> class_part(bool first) {
    if (rest_.empty()) return error("a class is not closed");
    if (ends_group(rest_)) return error("a class is empty");
    if (rest_[0] == '[') return error("in a class, '[' must be written '\\['");
    if (take('-')) {
      if (first || ends_group(rest_)) return single('-').set;
      return error("in the middle of a class, '-' must be written '\\-'");
    }
    HEDGE_TRY(ClassPart low, character_or_escape());
    if (!low.is_single || !rest_.starts_with('-') || ends_group(rest_) ||
        ends_group(rest_.substr(1))) {
      return low.set;
    }
    take('-');
    if (rest_.empty() || rest_[0] == '-') return error("a range has no end");
    HEDGE_TRY(const ClassPart high, character_or_escape());
    if (!high.is_single) return error("a range must end with a single character");
    if (high.set[0].first < low.set[0].first) return error("a range ends before it starts");
    return CharacterSet{{low.set[0].first, high.set[0].first}};
  }

  llvm::Expected<ClassPart> character_or_escape() {
    if (!take('\\')) return single(values::take_character(rest_));
    if (rest_.empty()) return error("nothing follows the backslash");
    const std::string_view before = rest_;
    const char32_t c = values::take_character(rest_);
    if (c == 'n' || c == 'r' || c == 't') return single(c == 'n' ? '\n' : c == 'r' ? '\r' : '\t');
    if (std::u32string_view(U"\\|.?*+(){}-[]^").find(c) != std::u32string_view::npos) {
      return single(c);
    }
    if (c == 'p' || c == 'P') {
      HEDGE_TRY(const CharacterSet set, property());
      return ClassPart{c == 'p' ? set : complement(set), false};
    }
    if (std::optional<CharacterSet> set = escape_set(c)) return ClassPart{std::move(*set), false};
    return error(
        format("XSD has no escape '\\{0}'", before.substr(0, before.size() - rest_.size())));
  }

  llvm::Expected<CharacterSet> property() {
    if (!take('{') || rest_.find('}') == std::string_view::npos) {
      return error("a category or a block is written in braces, as in \\p{Lu}");
    }
    const std::string_view name = rest_.substr(0, rest_.find('}'));
    std::optional<CharacterSet> set = property_set(name);
    if (!set) return error(format("Unicode has no category or block '{0}'", name));
    rest_.remove_prefix(name.size() + 1);
    return std::move(*set);
  }

  std::string_view text_;
  std::string_view rest_;
  Location location_;
  LeafSets& sets_;
};

}  // namespace

llvm::Expected<Regex> parse_regex(std::string_view text, Location location, LeafSets& sets) {
  return RegexParser(text, location, sets).parse();
}

}  // namespace hedge::compiler
