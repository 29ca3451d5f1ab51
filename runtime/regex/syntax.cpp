// A recursive descent, at most `deepest_nesting` deep. After the first fault the rest of the text
// is dropped, which ends every loop, so the productions need not pass failure up.
#include "runtime/regex/syntax.h"

#include <algorithm>

#include "runtime/support/characters.h"
#include "runtime/support/part_of.h"
#include "runtime/support/utf8.h"

namespace hedge::regex {
namespace {

using TermKind = Term::Kind;

// An escape that stands for a set. Only a single character can end a range.
constexpr char32_t not_single = UINT32_MAX;

class PatternParser {
 public:
  PatternParser(std::string_view pattern, Dialect dialect, Flags flags, Syntax& syntax,
                SyntaxError& error)
      : pattern_(pattern),
        rest_(pattern),
        dialect_(dialect),
        flags_(flags),
        syntax_(syntax),
        sets_(syntax.sets),
        error_(error) {}

  bool parse() {
    if (!syntax_.group_parents.push(0)) fail_at_limit("is too large");
    syntax_.root = flags_.is_literal ? literal() : choice(0);
    if (!rest_.empty()) fail("')' closes no group");
    if (sets_.out_of_memory()) fail_at_limit("is too large");
    return !failed_;
  }

 private:
  // The operands of one term.
  struct Operands {
    TermId first = none<TermId>;
    TermId last = none<TermId>;
  };

  bool is_xpath() const { return dialect_ == Dialect::xpath; }

  // All look-ahead outside classes goes through here.
  bool at_end() {
    if (flags_.ignores_spaces && class_depth_ == 0) {
      while (!rest_.empty() && is_space(rest_[0])) rest_.remove_prefix(1);
    }
    return rest_.empty();
  }
  bool is_at(std::string_view any) {
    return !at_end() && any.find(rest_[0]) != std::string_view::npos;
  }
  bool is_at_digit() { return is_at("0123456789"); }
  bool take(char c) {
    if (at_end() || rest_[0] != c) return false;
    rest_.remove_prefix(1);
    return true;
  }
  char32_t take_character() {
    if (rest_.empty()) return 0;
    const Decoded next = decode_utf8(rest_);
    rest_.remove_prefix(std::max(next.size, 1U));
    return next.code;
  }

  template <class... Parts>
  void fail(const Parts&... what) {
    if (failed_) return;
    const std::uint64_t column = count_characters({pattern_.data(), rest_.data()}) + 1;
    error_ = {Message("the pattern ", Quoted{pattern_}, " is wrong near character ", column, ": ",
                      what...)};
    stop();
  }
  template <class... Parts>
  void fail_at_limit(const Parts&... what) {
    if (failed_) return;
    error_ = {Message("the pattern ", what...), true};
    stop();
  }
  void stop() {
    failed_ = true;
    rest_.remove_prefix(rest_.size());
  }
  void check_depth(int depth) {
    if (depth > deepest_nesting) fail_at_limit("is nested more than ", deepest_nesting, " deep");
  }

  TermId add(const Term& term) {
    if (!syntax_.terms.push(term) || sets_.size() > most_ranges) fail_at_limit("is too large");
    return static_cast<TermId>(syntax_.terms.size() - 1);
  }
  void append(Operands& operands, TermId term) {
    if (failed_) return;
    const bool is_first = operands.first == none<TermId>;
    (is_first ? operands.first : syntax_.terms[index_of(operands.last)].sibling) = term;
    operands.last = term;
  }
  TermId joined(TermKind kind, Operands operands) {
    if (operands.first != none<TermId> && operands.first == operands.last) return operands.first;
    return add({.kind = kind, .child = operands.first});
  }
  TermId set_term(std::size_t first) {
    sets_.finish(first);
    return add({.kind = TermKind::set,
                .set = {std::uint32_t(first), std::uint32_t(sets_.size() - first)}});
  }
  void add_range(char32_t first, char32_t last) {
    sets_.add(first, last);
    if (flags_.ignores_case) sets_.add_case_variants(first, last);
  }

  TermId literal() {
    Operands characters;
    while (!rest_.empty()) {
      const std::size_t set = sets_.size();
      const char32_t c = take_character();
      add_range(c, c);
      append(characters, set_term(set));
    }
    return joined(TermKind::sequence, characters);
  }

  TermId choice(int depth) {
    check_depth(depth);
    Operands branches;
    do {
      Operands pieces;
      while (!at_end() && !is_at("|)")) append(pieces, quantified(atom(depth)));
      append(branches, joined(TermKind::sequence, pieces));
    } while (take('|'));
    return joined(TermKind::choice, branches);
  }

  TermId atom(int depth) {
    if (take('(')) return group(depth);
    if (is_xpath() && take('^')) {
      return add({flags_.multiline ? TermKind::line_start : TermKind::text_start});
    }
    if (is_xpath() && take('$')) {
      return add({flags_.multiline ? TermKind::line_end : TermKind::text_end});
    }
    const std::string_view first = part_of(rest_, 0, 1);
    if (is_at("?*+{")) fail("'", first, "' has nothing to repeat");
    if (is_at("]}")) fail("'", first, "' must be written '\\", first, "'");
    const std::size_t set = sets_.size();
    if (take('.')) {
      if (!flags_.dot_matches_all) {
        sets_.add('\n', '\n');
        sets_.add('\r', '\r');
      }
      sets_.complement(set);
    } else if (take('[')) {
      character_class(depth);
    } else {
      const bool is_escape = take('\\');
      if (is_escape && is_xpath() && is_at("123456789")) return back_reference();
      const char32_t c = is_escape ? escape() : take_character();
      if (c != not_single) add_range(c, c);
    }
    return set_term(set);
  }

  TermId group(int depth) {
    bool captures = is_xpath();
    if (is_xpath() && take('?')) {
      if (!take(':')) fail("only ':' may follow '(?'");
      captures = false;
    }
    const std::uint32_t outer = open_group_;
    const auto number = static_cast<std::uint32_t>(syntax_.group_parents.size());
    if (captures) {
      if (!syntax_.group_parents.push(outer)) fail_at_limit("is too large");
      open_group_ = number;
    }
    const TermId inner = choice(depth + 1);
    if (!take(')')) fail("a group is not closed");
    open_group_ = outer;
    return captures ? add({.kind = TermKind::group, .group = number, .child = inner}) : inner;
  }

  // Further digits belong to it as long as there is such a group.
  TermId back_reference() {
    const std::size_t groups = syntax_.group_parents.size();
    std::uint32_t number = take_character() - '0';
    while (is_at_digit() && std::uint64_t{number} * 10 + (rest_[0] - '0') < groups) {
      number = number * 10 + (take_character() - '0');
    }
    std::uint32_t open = open_group_;
    while (open > number) open = syntax_.group_parents[open];
    if (number >= groups || open == number) {
      fail("a back-reference must follow the end of its group");
    }
    syntax_.has_back_references = true;
    return add({.kind = TermKind::back_reference, .group = number});
  }

  TermId quantified(TermId operand) {
    Term repeat{.kind = TermKind::repeat, .child = operand, .max = unbounded};
    if (take('?')) {
      repeat.max = 1;
    } else if (take('+')) {
      repeat.min = 1;
    } else if (take('{')) {
      read_counts(repeat);
    } else if (!take('*')) {
      return operand;
    }
    repeat.is_reluctant = is_xpath() && take('?');
    if (repeat.max == 0) return add({TermKind::sequence});
    return repeat.min == 1 && repeat.max == 1 ? operand : add(repeat);
  }

  void read_counts(Term& repeat) {
    const std::optional<std::uint64_t> min = count();
    const std::optional<std::uint64_t> max = take(',') ? count() : min;
    if (!min || !take('}')) return fail("a count is written {2}, {2,} or {2,5}");
    if (max && *min > *max) return fail("the first count is greater than the second");
    repeat.min = *min;
    if (max) repeat.max = *max;
  }

  // No text is long enough to tell the largest counts apart.
  std::optional<std::uint64_t> count() {
    if (!is_at_digit()) return std::nullopt;
    std::uint64_t number = 0;
    while (is_at_digit()) {
      const char32_t digit = take_character() - '0';
      number = number >= 100'000'000'000'000'000 ? INT64_MAX : number * 10 + digit;
    }
    return number;
  }

  static bool ends_group(std::string_view text) {
    return text.starts_with(']') || text.starts_with("-[");
  }

  // After the opening bracket.
  void character_class(int depth) {
    check_depth(depth);
    ++class_depth_;
    const std::size_t set = sets_.size();
    const bool negated = take('^');
    for (bool first = true; !failed_ && (first || !ends_group(rest_)); first = false) {
      class_part(first);
      if (sets_.size() > most_ranges) fail_at_limit("is too large");
    }
    if (negated) sets_.complement(set);
    if (take('-') && take('[')) {
      const std::size_t removed = sets_.size();
      character_class(depth + 1);
      sets_.subtract(set, removed);
    }
    if (!take(']')) fail("a subtraction must end its class");
    --class_depth_;
  }

  void class_part(bool first) {
    if (rest_.empty()) return fail("a class is not closed");
    if (ends_group(rest_)) return fail("a class is empty");
    if (rest_[0] == '[') return fail("in a class, '[' must be written '\\['");
    if (take('-')) {
      const bool starts_range = is_at_range();
      if (!first && !ends_group(rest_) && dialect_ == Dialect::xsd10) {
        return fail("in the middle of a class, '-' must be written '\\-'");
      }
      if (starts_range) return fail("at the start of a range, '-' must be written '\\-'");
      return sets_.add('-', '-');
    }
    const char32_t low = class_character();
    if (low == not_single) return;
    if (!is_at_range()) return add_range(low, low);
    take('-');
    if (rest_.empty() || rest_[0] == '-') return fail("a range has no end");
    const char32_t high = class_character();
    if (high == not_single) return fail("a range must end with a single character");
    if (high < low) return fail("a range ends before it starts");
    add_range(low, high);
  }

  bool is_at_range() const {
    return rest_.starts_with('-') && !ends_group(rest_) && !ends_group(part_of(rest_, 1));
  }

  char32_t class_character() { return take('\\') ? escape() : take_character(); }

  // After the backslash. Returns the character, or adds the set.
  char32_t escape() {
    if (at_end()) fail("nothing follows the backslash");
    if (is_at("\\|.?*+(){}-[]^") || (is_xpath() && is_at("$"))) return take_character();
    const char* const start = rest_.data();
    const char32_t c = take_character();
    if (c == 'n' || c == 'r' || c == 't') return c == 'n' ? '\n' : c == 'r' ? '\r' : '\t';
    if (c == 'p' || c == 'P') {
      property(c == 'P');
    } else if (!sets_.add_escape(c)) {
      fail(is_xpath() ? "XPath" : "XSD", " has no escape '\\",
           std::string_view(start, rest_.data()), "'");
    }
    return not_single;
  }

  void property(bool negated) {
    if (!take('{') || rest_.find('}') == std::string_view::npos) {
      return fail("a category or a block is written in braces, as in \\p{Lu}");
    }
    const std::string_view start = rest_;
    Message name;
    while (!take('}')) {
      name << part_of(rest_, 0, 1);
      rest_.remove_prefix(1);
    }
    const std::size_t set = sets_.size();
    if (sets_.add_property(name.view())) {
      if (negated) sets_.complement(set);
    } else if (dialect_ == Dialect::xsd11 && may_name_block(name.view())) {
      sets_.add(0, last_character);
    } else {
      rest_ = start;
      fail("Unicode has no category or block '", name.view(), "'");
    }
  }

  static bool may_name_block(std::string_view name) {
    const auto is_allowed = [](char c) {
      return c == '-' || (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
    };
    return name.size() > 2 && name.starts_with("Is") &&
           std::all_of(name.begin(), name.end(), is_allowed);
  }

  std::string_view pattern_;
  std::string_view rest_;
  Dialect dialect_;
  Flags flags_;
  Syntax& syntax_;
  RangeStack& sets_;
  SyntaxError& error_;
  std::uint32_t open_group_ = 0;
  int class_depth_ = 0;
  bool failed_ = false;
};

}  // namespace

std::optional<Flags> parse_flags(std::string_view letters) {
  Flags flags;
  for (const char letter : letters) {
    switch (letter) {
      case 's': flags.dot_matches_all = true; break;
      case 'm': flags.multiline = true; break;
      case 'i': flags.ignores_case = true; break;
      case 'x': flags.ignores_spaces = true; break;
      case 'q': flags.is_literal = true; break;
      default: return std::nullopt;
    }
  }
  return flags;
}

bool parse(std::string_view pattern, Dialect dialect, Flags flags, Syntax& syntax,
           SyntaxError& error) {
  syntax.terms.clear();
  syntax.sets.clear();
  syntax.group_parents.clear();
  syntax.has_back_references = false;
  return PatternParser(pattern, dialect, flags, syntax, error).parse();
}

}  // namespace hedge::regex
