#include "compiler/analysis/values/explorer.h"

#include <llvm/ADT/DenseSet.h>

#include <algorithm>
#include <utility>

#include "compiler/analysis/values/type_machines.h"
#include "runtime/support/utf8.h"
#include "runtime/values/words.h"

namespace hedge::compiler {
namespace {

using State = Machine::State;
using Outcome = TextSearch::Outcome;

constexpr std::size_t steps_for_sample = 20'000;
constexpr std::size_t longest_wander = 14;

bool is_alphanumeric(char32_t c) {
  return c < 0x80 && (values::is_letter(char(c)) || values::is_digit(char(c)));
}

// A letter or a digit, if the class has any.
char32_t pick(const std::u32string& members, std::mt19937_64* random) {
  const auto plain = static_cast<std::size_t>(std::ranges::count_if(members, is_alphanumeric));
  return members[random == nullptr || plain == 0 ? 0 : (*random)() % plain];
}

}  // namespace

bool TextGoal::is_satisfied_by(const Literal& text) {
  const auto accepts = [&](ValueTypeId type) { return checker_.accepts(type, text); };
  return std::ranges::all_of(in, accepts) && std::ranges::none_of(not_in, accepts);
}

Explorer::Explorer(TextGoal& goal) : goal_(goal) {
  TypeMachines machines(goal.types);
  std::vector<MachinePtr> parts;
  for (const ValueTypeId type : goal.in) parts.push_back(machines.of(type));
  for (const ValueTypeId type : goal.not_in) parts.push_back(negation(machines.of(type)));
  machine_ = all_of(std::move(parts));
  alphabet_ = machines.alphabet();
}

TextSearch Explorer::shortest(std::size_t budget) { return complete({}, budget, nullptr); }

std::optional<Literal> Explorer::wander(std::mt19937_64& random) {
  std::u32string text;
  State state = machine_->start();
  for (std::size_t steps = longest_wander / 2 + random() % (longest_wander / 2); steps > 0;
       --steps) {
    // Any printable ASCII that leads on, with letters and digits the likelier.
    std::u32string choices;
    for (const std::u32string& members : alphabet_) {
      if (members[0] <= ' ' || members[0] >= 0x7f) continue;
      if (machine_->next(state, members[0]) == Machine::dead) continue;
      for (std::size_t i = 0; i <= members.size() / 4; ++i) choices += pick(members, &random);
    }
    if (choices.empty()) break;
    text += choices[random() % choices.size()];
    state = machine_->next(state, text.back());
  }
  // A state that is not dead may still lead nowhere.
  for (;; text.resize(text.size() / 2)) {
    TextSearch search = complete(text, steps_for_sample, &random);
    if (search.outcome == Outcome::found) return std::move(search.text);
    if (text.empty()) return std::nullopt;
  }
}

TextSearch Explorer::complete(std::u32string start, std::size_t budget, std::mt19937_64* random) {
  struct Visit {
    State state;
    std::size_t previous;
    const std::u32string* letter;
  };
  State first = machine_->start();
  for (const char32_t c : start) first = machine_->next(first, c);
  std::vector<Visit> visits = {{first, 0, nullptr}};
  llvm::DenseSet<std::uint64_t> seen = {index_of(first)};
  Outcome failure = Outcome::impossible;
  std::size_t steps = 0;
  for (std::size_t i = 0; i < visits.size(); ++i) {
    if (machine_->verdict(visits[i].state) != Verdict::no) {
      std::u32string end;
      for (std::size_t at = i; at != 0; at = visits[at].previous) {
        end += pick(*visits[at].letter, random);
      }
      Literal text = literal_of(start + std::u32string(end.rbegin(), end.rend()));
      if (goal_.is_satisfied_by(text)) return {Outcome::found, std::move(text), steps};
      failure = Outcome::unknown;
      steps += end.size();
    }
    if ((steps += alphabet_.size()) > budget) return {Outcome::unknown, {}, steps};
    for (const std::u32string& members : alphabet_) {
      const State next = machine_->next(visits[i].state, members[0]);
      if (next != Machine::dead && seen.insert(index_of(next)).second) {
        visits.push_back({next, i, &members});
      }
    }
  }
  return {failure, {}, steps};
}

// Binds the prefixes that a wanted QName would need.
Literal Explorer::literal_of(const std::u32string& text) const {
  Literal result;
  for (const char32_t c : text) {
    char bytes[4];
    result.text.append(bytes, encode_utf8(c, bytes));
  }
  const auto needs_bindings = [&](ValueTypeId type) { return goal_.types.needs_bindings(type); };
  if (std::ranges::none_of(goal_.in, needs_bindings)) return result;
  std::string_view rest = result.text;
  for (std::string_view token; !(token = values::take_token(rest)).empty();) {
    const std::string prefix(values::split_name(token).prefix);
    if (!prefix.empty() && !prefix.starts_with("xml") && values::is_qualified_name_text(token)) {
      result.bindings[prefix] = "urn:example";
    }
  }
  return result;
}

}  // namespace hedge::compiler
