// Different spellings of one language minimize to the same automaton, up to its states' numbers.
// This holds for languages without attributes, values or registers, and without parent context.
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "compiler/automata/pipeline.h"
#include "test/unit/properties/random_model.h"

namespace hedge::properties {
namespace {

using compiler::unbounded;

// ---- Respelling ----

Expression respell_repeat(const Expression& whole, Dice& dice) {
  const Expression& body = whole.operands[0];
  const Expression star = repeat(body, 0, unbounded);
  if (whole.min == 1) {
    return dice.one_of<Expression>({{Op::group, {body, star}}, {Op::group, {star, body}}});
  }
  const Expression pairs = repeat({Op::group, {body, body}}, 0, unbounded);
  return dice.one_of<Expression>({{Op::group, {star, star}},
                                  optional({Op::group, {body, star}}),
                                  {Op::group, {pairs, optional(body)}}});
}

// a, (b | c) is (a, b) | (a, c).
Expression distribute(const Expression& group) {
  const auto choice = std::ranges::find(group.operands, Op::choice, &Expression::op);
  if (choice == group.operands.end()) return group;
  Expression result{Op::choice};
  for (const Expression& branch : choice->operands) {
    result.operands.push_back(group);
    result.operands.back().operands[choice - group.operands.begin()] = branch;
  }
  return result;
}

// Makes two rules of one: halves of its choice, or else a copy and a part of it.
void split_rule(Model& model, std::size_t rule, Dice& dice) {
  Rule other = model.rules[rule];
  Expression& content = model.rules[rule].content;
  if (content.op == Op::choice && content.operands.size() > 1) {
    other.content = content.operands.back();
    if (dice.percent(50)) content.operands.pop_back();
  } else if (content.op == Op::repeat) {
    other.content = content.operands[0];
  }
  const Expression both{Op::choice, {element(rule), element(model.rules.size())}};
  model.rules.push_back(other);
  std::vector<Expression*> uses = expressions_of(model);
  std::erase_if(uses, [&](Expression* use) { return use->op != Op::element || use->rule != rule; });
  for (Expression* use : uses) *use = both;
}

void respell(Model& model, Dice& dice) {
  if (dice.percent(30)) {
    // The rule of the root stays whole, since `start` is not rewritten.
    const std::size_t rule = dice.below(model.rules.size());
    if (rule != model.start.rule) split_rule(model, rule, dice);
    return;
  }
  const std::vector<Expression*> all = expressions_of(model);
  Expression& chosen = *dice.pick(all);
  if (chosen.op == Op::repeat) chosen = respell_repeat(chosen, dice);
  if (chosen.op == Op::group) chosen = distribute(chosen);
  if (chosen.op == Op::choice) dice.shuffle(chosen.operands);
}

// ---- A form that does not depend on the numbering ----

class CanonicalForm {
 public:
  explicit CanonicalForm(const compiler::Automata& automata)
      : automata_(automata), dfa_(automata.minimal) {}

  // States are numbered as they are met, so equal texts mean isomorphic automata.
  std::string text() {
    std::map<std::string, NameId> names;
    for (const NameId name : automata_.grammar.names.ids()) {
      names[automata_.grammar.names.describe(name)] = name;
    }
    const OpenId document = dfa_.open_of[automata_.hedge.document];
    std::string text = "document " + number(initial(document)) + "\n";
    for (const auto& [written, name] : names) text += written + " " + number(initial(name)) + "\n";
    for (std::size_t i = 0; i < met_.size(); ++i) {
      const compiler::TypeSet result = result_of(met_[i]);
      text += std::ranges::count(result, automata_.hedge.document) != 0 ? "final" : "";
      text += " text " + number(dfa_.states[met_[i]].on_text) + ":";
      for (std::size_t j = 0; j <= i; ++j) {
        text += " " + number(apply(met_[i], met_[j]));
        text += "/" + number(apply(met_[j], met_[i]));
      }
      text += "\n";
    }
    return text;
  }

 private:
  std::string number(StateId state) {
    if (state == none<StateId>) return "-";
    if (std::ranges::count(met_, state) == 0) met_.push_back(state);
    return std::to_string(std::ranges::find(met_, state) - met_.begin());
  }

  StateId initial(OpenId open) const {
    if (open == none<OpenId> || dfa_.opens[open].starts.empty()) return none<StateId>;
    const auto size = [](const compiler::Start& start) { return start.variants.size(); };
    return std::ranges::max(dfa_.opens[open].starts, {}, size).state;
  }

  StateId initial(NameId name) const {
    for (const compiler::State& state : dfa_.states) {
      for (const auto& [key, edge] : state.edges) {
        if (key == name && edge != none<EdgeId>) return initial(dfa_.edges[edge].front().open);
      }
    }
    return none<StateId>;
  }

  compiler::TypeSet result_of(StateId state) const {
    compiler::TypeSet result;
    for (const tables::Exit& exit : dfa_.states[state].exits) result.push_back(exit.type);
    return result;
  }

  StateId apply(StateId parent, StateId child) const {
    const compiler::TypeSet result = result_of(child);
    for (const auto& [name, edge] : dfa_.states[parent].edges) {
      if (edge == none<EdgeId>) continue;
      for (const compiler::Outcome& outcome : dfa_.edges[edge].front().outcomes) {
        if (outcome.result == result) return outcome.target;
      }
    }
    return none<StateId>;
  }

  const compiler::Automata& automata_;
  const compiler::StepwiseDfa& dfa_;
  std::vector<StateId> met_;
};

// Nothing if the automaton outgrows a small budget.
std::optional<std::string> canonical_form(const Model& model) {
  const compiler::Automata automata = compiler::build_automata(
      to_grammar(model), {.states = 120, .work = 100'000}, compiler::Context::ignored);
  if (!automata.minimal.types_falling_back.empty()) return std::nullopt;
  return CanonicalForm(automata).text();
}

TEST(Minimal, SpellingsOfOneLanguage) {
  const Seeds range = seeds(200);
  std::set<std::string> forms;
  for (unsigned seed = range.first; seed < range.end; ++seed) {
    Dice dice(seed);
    Model model = random_model({.rivals = dice.percent(70)}, dice);
    model.rules.push_back({NameSet::of({"", "top"}), model.start});
    model.start = element(model.rules.size() - 1);
    const std::optional<std::string> form = canonical_form(model);
    for (int round = 0; form && round < 3; ++round) {
      const std::string before = to_string(model);
      for (int i = 0; i < 3; ++i) respell(model, dice);
      const std::optional<std::string> again = canonical_form(model);
      if (!again) break;
      ASSERT_EQ(*form, *again) << "seed " << seed << "\n" << before << "\n" << to_string(model);
      forms.insert(*again);
    }
  }
  // Or else the form would hide differences, or too few automata were compared.
  EXPECT_GE(forms.size(), (range.end - range.first) / 2);
}

}  // namespace
}  // namespace hedge::properties
