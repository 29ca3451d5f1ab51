// The minimizer and the partition refinement under it agree with slow twins, which fill in a table
// of the pairs that differ. And without parent context, different grammars for one language
// minimize to the same automaton, if they have no attributes, values or registers.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <type_traits>
#include <vector>

#include "compiler/automata/pipeline.h"
#include "compiler/support/partition.h"
#include "test/unit/properties/random_model.h"

namespace hedge::properties {
namespace {

using compiler::unbounded;

// ---- Other grammars for the same language ----

Expression rewrite_repeat(const Expression& whole, Dice& dice) {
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

void rewrite(Model& model, Dice& dice) {
  if (dice.percent(30)) {
    // The rule of the root stays whole, since `start` is not rewritten.
    const std::size_t rule = dice.below(model.rules.size());
    if (rule != model.start.rule) split_rule(model, rule, dice);
    return;
  }
  const std::vector<Expression*> all = expressions_of(model);
  Expression& chosen = *dice.pick(all);
  if (chosen.op == Op::repeat) chosen = rewrite_repeat(chosen, dice);
  if (chosen.op == Op::group) chosen = distribute(chosen);
  if (chosen.op == Op::choice) dice.shuffle(chosen.operands);
}

// ---- A form that does not depend on the numbering ----

class CanonicalForm {
 public:
  explicit CanonicalForm(const compiler::Automata& automata)
      : automata_(automata), dfa_(automata.minimal) {}

  // States are numbered as they are visited, so equal texts mean isomorphic automata.
  std::string text() {
    std::map<std::string, NameId> names;
    for (const NameId name : automata_.grammar.names.ids()) {
      names[automata_.grammar.names.describe(name)] = name;
    }
    const OpenId document = dfa_.open_of[automata_.hedge.document];
    std::string text = "document " + number(initial(document)) + "\n";
    for (const auto& [written, name] : names) text += written + " " + number(initial(name)) + "\n";
    for (std::size_t i = 0; i < visited_.size(); ++i) {
      const compiler::TypeSet result = result_of(visited_[i]);
      text += std::ranges::count(result, automata_.hedge.document) != 0 ? "final" : "";
      text += " text " + number(dfa_.states[visited_[i]].on_text) + ":";
      for (std::size_t j = 0; j <= i; ++j) {
        text += " " + number(apply(visited_[i], visited_[j]));
        text += "/" + number(apply(visited_[j], visited_[i]));
      }
      text += "\n";
    }
    return text;
  }

 private:
  std::string number(StateId state) {
    if (state == none<StateId>) return "-";
    if (std::ranges::count(visited_, state) == 0) visited_.push_back(state);
    return std::to_string(std::ranges::find(visited_, state) - visited_.begin());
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
  std::vector<StateId> visited_;
};

// Nothing if the automaton outgrows a small budget.
std::optional<std::string> canonical_form(const Model& model) {
  const compiler::Automata automata = compiler::build_automata(
      to_grammar(model), {.states = 120, .work = 100'000}, compiler::Context::ignored);
  if (!automata.minimal.types_falling_back.empty()) return std::nullopt;
  return CanonicalForm(automata).text();
}

TEST(Minimal, GrammarsOfOneLanguage) {
  const Seeds range = seeds(200);
  std::set<std::string> forms;
  for (unsigned seed = range.first; seed < range.end; ++seed) {
    Dice dice(seed);
    Model model = random_model({.repeated_names = dice.percent(70)}, dice);
    model.rules.push_back({NameSet::of({"", "top"}), model.start});
    model.start = element(model.rules.size() - 1);
    const std::optional<std::string> form = canonical_form(model);
    for (int round = 0; form && round < 3; ++round) {
      const std::string before = to_string(model);
      for (int i = 0; i < 3; ++i) rewrite(model, dice);
      const std::optional<std::string> again = canonical_form(model);
      if (!again) break;
      ASSERT_EQ(*form, *again) << "seed " << seed << "\n" << before << "\n" << to_string(model);
      forms.insert(*again);
    }
  }
  // Or else the form would hide differences, or too few automata were compared.
  EXPECT_GE(forms.size(), (range.end - range.first) / 2);
}

// ---- The slow twins ----

using Pairs = std::vector<std::vector<bool>>;

// Starts from "all are equivalent", and strikes out pairs until `agree` holds for all that are
// left.
template <class Agree>
Pairs equivalent_pairs(std::size_t size, Agree agree) {
  Pairs pairs(size, std::vector<bool>(size, true));
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (std::uint32_t a = 0; a < size; ++a) {
      for (std::uint32_t b = 0; b < a; ++b) {
        if (!pairs[a][b] || agree(a, b, pairs)) continue;
        pairs[a][b] = pairs[b][a] = false;
        has_changed = true;
      }
    }
  }
  return pairs;
}

TEST(Minimal, PartitionAgreesWithATableOfPairs) {
  const Seeds range = seeds(300);
  for (unsigned seed = range.first; seed < range.end; ++seed) {
    Dice dice(seed);
    const std::size_t size = dice.between(1, 40);
    std::vector<std::uint32_t> colours;
    std::vector<std::vector<std::size_t>> targets(size);
    for (std::vector<std::size_t>& row : targets) {
      colours.push_back(dice.percent(15) ? 1 : 0);
      for (unsigned letter = 0; letter <= seed % 2; ++letter) row.push_back(dice.below(size));
    }
    const compiler::Partition partition = compiler::coarsest_partition(
        size, [&](std::uint32_t member, compiler::Signature& signature) {
          signature.add(colours[member]);
          for (const std::size_t target : targets[member])
            signature.add(signature.block_of(target));
        });
    const Pairs pairs = equivalent_pairs(size, [&](auto a, auto b, const Pairs& known) {
      return colours[a] == colours[b] &&
             std::ranges::equal(targets[a], targets[b],
                                [&](std::size_t x, std::size_t y) { return known[x][y]; });
    });
    for (std::size_t a = 0; a < size; ++a) {
      for (std::size_t b = 0; b < size; ++b) {
        ASSERT_EQ(partition.blocks[a] == partition.blocks[b], pairs[a][b]) << "seed " << seed;
      }
    }
  }
}

// Whether two states do the same in one step, given which of their targets are equivalent.
bool take_equal_steps(const compiler::StepwiseDfa& dfa, const compiler::State& a,
                      const compiler::State& b, const Pairs& known) {
  const auto same_target = [&](StateId x, StateId y) {
    return x == none<StateId> || y == none<StateId> ? x == y : known[index_of(x)][index_of(y)];
  };
  const auto same_outcome = [&](const compiler::Outcome& x, const compiler::Outcome& y) {
    return x.result == y.result && x.action == y.action && same_target(x.target, y.target);
  };
  const auto same_case = [&](const compiler::Case& x, const compiler::Case& y) {
    return x.guard == y.guard && x.open == y.open && x.traits == y.traits &&
           std::ranges::equal(x.outcomes, y.outcomes, same_outcome);
  };
  const auto same_edge = [&](const auto& x, const auto& y) {
    if (x.first != y.first || x.second == none<EdgeId> || y.second == none<EdgeId>) return x == y;
    return std::ranges::equal(dfa.edges[x.second], dfa.edges[y.second], same_case);
  };
  return a.register_count == b.register_count && a.spacing == b.spacing && a.exits == b.exits &&
         same_target(a.on_text, b.on_text) && std::ranges::equal(a.edges, b.edges, same_edge);
}

// One automaton with the states of both, of which the second's are renumbered.
compiler::StepwiseDfa side_by_side(compiler::StepwiseDfa first, compiler::StepwiseDfa second) {
  const auto shift = [](auto& id, std::size_t by) {
    using Id = std::remove_reference_t<decltype(id)>;
    if (id != none<Id>) id = static_cast<Id>(index_of(id) + by);
  };
  const std::size_t states = first.states.size();
  for (compiler::State& state : second.states) {
    shift(state.on_text, states);
    for (auto& entry : state.edges) shift(entry.second, first.edges.size());
    first.states.add(state);
  }
  for (compiler::Edge& edge : second.edges) {
    for (compiler::Case& next : edge) {
      for (compiler::Outcome& outcome : next.outcomes) shift(outcome.target, states);
    }
    first.edges.add(edge);
  }
  return first;
}

// Each state has exactly one equivalent in the minimal automaton, and each start goes to that one.
void check_minimal(const compiler::StepwiseDfa& dfa, const compiler::StepwiseDfa& minimal) {
  const compiler::StepwiseDfa both = side_by_side(dfa, minimal);
  const Pairs pairs = equivalent_pairs(both.states.size(), [&](auto a, auto b, const Pairs& known) {
    return take_equal_steps(both, both.states[StateId{a}], both.states[StateId{b}], known);
  });
  const auto first_minimal = static_cast<std::ptrdiff_t>(dfa.states.size());
  for (const std::vector<bool>& row : pairs) {
    EXPECT_EQ(std::count(row.begin() + first_minimal, row.end(), true), 1);
  }
  for (const OpenId open : dfa.opens.ids()) {
    for (std::size_t i = 0; i < dfa.opens[open].starts.size(); ++i) {
      EXPECT_TRUE(pairs[index_of(dfa.opens[open].starts[i].state)]
                       [dfa.states.size() + index_of(minimal.opens[open].starts[i].state)]);
    }
  }
}

TEST(Minimal, AgreesWithATableOfPairs) {
  const Seeds range = seeds(300);
  unsigned reduced = 0;
  for (unsigned seed = range.first; seed < range.end && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Dice dice(seed);
    const compiler::Automata automata = compiler::build_automata(
        to_grammar(random_model(Features::random(dice), dice)), {.states = 100, .work = 100'000});
    if (!automata.minimal.types_falling_back.empty()) continue;
    check_minimal(automata.deterministic, automata.minimal);
    reduced += automata.minimal.states.size() < automata.deterministic.states.size() ? 1 : 0;
  }
  EXPECT_GE(reduced, (range.end - range.first) / 20);
}

}  // namespace
}  // namespace hedge::properties
