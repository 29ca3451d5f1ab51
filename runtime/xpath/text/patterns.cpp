// matches(), replace(), tokenize() and analyze-string().
#include "runtime/regex/search_dfa.h"
#include "runtime/support/characters.h"
#include "runtime/support/part_of.h"
#include "runtime/xpath/library/functions.h"
#include "runtime/xpath/text/tools.h"

namespace hedge::xpath {
namespace {

bool find_next_match(Evaluator& evaluator, regex::Matcher& matcher) {
  const regex::Search search = matcher.find_next();
  evaluator.spend(matcher.take_work());
  if (search == regex::Search::limit) {
    evaluator.fail_at_limit("a regular expression needs too many steps or too much memory");
  }
  return search == regex::Search::found;
}

std::string_view flags_at(const Call& call, std::uint32_t index) {
  return index < call.count ? call[index].text() : std::string_view();
}

void check_replacement(Evaluator& evaluator, std::string_view replacement) {
  for (std::size_t i = 0; i < replacement.size(); ++i) {
    const char c = replacement[i];
    if (c != '\\' && c != '$') continue;
    const char next = ++i < replacement.size() ? replacement[i] : ' ';
    if (c == '\\' ? next != '\\' && next != '$' : !values::is_digit(next)) {
      evaluator.fail("FORX0004", "in the replacement ", Quoted{replacement},
                     ", '$' must come before a digit, and '\\' before '\\' or '$'");
    }
  }
}

// Further digits belong to a group's number as long as it stays below 10, or there is such a group.
void add_replacement(const text::Matches& matches, std::string_view replacement, Text& out) {
  for (std::size_t i = 0; i < replacement.size(); ++i) {
    if (replacement[i] != '$') {
      out << replacement[replacement[i] == '\\' ? ++i : i];
      continue;
    }
    std::uint32_t group = replacement[++i] - '0';
    for (; i + 1 < replacement.size() && values::is_digit(replacement[i + 1]); ++i) {
      const std::uint32_t longer = group * 10 + (replacement[i + 1] - '0');
      if (longer > 9 && longer >= matches.program.group_count()) break;
      group = longer;
    }
    out << matches.matcher.group(group);
  }
}

Value split_at_spaces(Evaluator& evaluator, std::string_view input) {
  Items words(evaluator);
  for (input = trim(input); !input.empty();) {
    std::size_t size = 0;
    while (size < input.size() && !is_space(input[size])) ++size;
    words.push(make_string(part_of(input, 0, size)));
    input = trim(part_of(input, size));
  }
  return words.value();
}

// Writes what `group` matched, with the groups inside it. Those that were left over from an earlier
// round of a repeat lie outside, and are dropped. Groups nest no deeper than their pattern.
void add_group(Evaluator& evaluator, const text::Matches& matches, std::string_view input,
               std::uint32_t group, text::ResultTree& result) {
  const regex::Matcher& matcher = matches.matcher;
  std::size_t position = matcher.group_start(group);
  evaluator.spend(matches.program.group_count());
  for (std::uint32_t inner = group + 1; inner < matches.program.group_count(); ++inner) {
    if (matches.program.syntax.group_parents[inner] != group || !matcher.has_group(inner) ||
        matcher.group_start(inner) < position ||
        matcher.group_end(inner) > matcher.group_end(group)) {
      continue;
    }
    result.builder.text(part_of(input, position, matcher.group_start(inner) - position));
    result.start("group");
    result.attribute("nr", Message(inner).view());
    add_group(evaluator, matches, input, inner, result);
    position = matcher.group_end(inner);
  }
  result.builder.text(part_of(input, position, matcher.group_end(group) - position));
  result.builder.end();
}

}  // namespace

text::Matches::Matches(Evaluator& evaluator, std::string_view text, std::string_view pattern,
                       std::string_view flags)
    : program(Tools::of(evaluator).program(evaluator, pattern, flags)),
      matcher(Tools::of(evaluator).matcher),
      evaluator_(evaluator),
      text_(text) {
  matcher.start(program, "");
  if (program.may_be_empty && find_next_match(evaluator, matcher)) {
    evaluator.fail("FORX0003", "the pattern ", Quoted{pattern}, " matches the empty text");
  }
  matcher.start(program, text);
}

bool text::Matches::next() {
  const bool found = find_next_match(evaluator_, matcher);
  gap_ = part_of(text_, end_, found ? matcher.group_start(0) - end_ : std::string_view::npos);
  if (found) end_ = matcher.group_end(0);
  return found;
}

Value library::fn_matches(const Call& call) {
  const std::string_view input = call[0].text();
  if (const std::string_view data = call.data(); !data.empty()) {
    const regex::SearchDfa dfa(data);
    call.evaluator.spend(input.size() / 4);
    return make_boolean(dfa.finds(input));
  }
  text::Tools& tools = text::Tools::of(call.evaluator);
  tools.matcher.start(tools.program(call.evaluator, call[1].text(), flags_at(call, 2)), input);
  return make_boolean(find_next_match(call.evaluator, tools.matcher));
}

Value library::fn_replace(const Call& call) {
  text::Matches matches(call.evaluator, call[0].text(), call[1].text(), flags_at(call, 3));
  const std::string_view replacement = call[2].text();
  const bool is_literal = matches.program.flags.is_literal;
  if (!is_literal) check_replacement(call.evaluator, replacement);
  Text out(call.evaluator);
  while (matches.next()) {
    out << matches.gap();
    if (is_literal) {
      out << replacement;
    } else {
      add_replacement(matches, replacement, out);
    }
  }
  return out.empty() ? make_string(matches.gap()) : (out << matches.gap()).item();
}

Value library::fn_tokenize(const Call& call) {
  if (call.count == 1) return split_at_spaces(call.evaluator, call[0].text());
  text::Matches matches(call.evaluator, call[0].text(), call[1].text(), flags_at(call, 2));
  Items tokens(call.evaluator);
  for (bool goes_on = !call[0].text().empty(); goes_on;) {
    goes_on = matches.next();
    tokens.push(make_string(matches.gap()));
  }
  return tokens.value();
}

Value library::fn_analyze_string(const Call& call) {
  text::Matches matches(call.evaluator, call[0].text(), call[1].text(), flags_at(call, 2));
  text::ResultTree result(call.evaluator);
  result.start("analyze-string-result");
  while (true) {
    const bool found = matches.next();
    if (!matches.gap().empty()) {
      result.start("non-match");
      result.builder.text(matches.gap());
      result.builder.end();
    }
    if (!found) return call.evaluator.finish_tree(result.builder);
    result.start("match");
    add_group(call.evaluator, matches, call[0].text(), 0, result);
  }
}

}  // namespace hedge::xpath
