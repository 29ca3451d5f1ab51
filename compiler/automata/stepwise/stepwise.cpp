// Joins the word automata of all variants into one automaton, and gives each variant's conditions
// their registers.
#include "compiler/automata/stepwise/stepwise.h"

#include <algorithm>

#include "compiler/automata/stepwise/content_automaton.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

std::vector<FormulaId> conditions_of(const WordAutomaton& words, const RegisterCode& code) {
  std::vector<FormulaId> conditions;
  const auto add = [&](GuardId guard) {
    for (const tables::RegisterTest& test : code.guards[guard]) {
      if (test.reg >= condition_register)
        conditions.push_back(FormulaId{test.reg - condition_register});
    }
  };
  for (const WordState& state : words) {
    for (const tables::Move& move : state.moves) add(move.guard);
    for (const WordState::Exit& exit : state.exits) add(exit.guard);
  }
  sort_unique(conditions);
  return conditions;
}

// Copies guards and actions, with the conditions' registers put first.
struct Renumbering {
  const std::vector<FormulaId>& conditions;
  const RegisterCode& from;
  RegisterCode& to;

  std::uint32_t operator()(std::uint32_t reg) const {
    if (reg == no_index) return reg;
    if (reg < condition_register) return reg + conditions.size();
    return std::ranges::lower_bound(conditions, FormulaId{reg - condition_register}) -
           conditions.begin();
  }
  GuardId operator()(GuardId id) const {
    if (id == always) return id;
    Guard guard = from.guards[id];
    for (tables::RegisterTest& test : guard) {
      test.reg = (*this)(test.reg);
      test.only_if_reg = (*this)(test.only_if_reg);
    }
    std::ranges::sort(guard);
    return to.guards.intern(std::move(guard));
  }
  ActionId operator()(ActionId id) const {
    if (id == no_action) return id;
    Action action = from.actions[id];
    for (tables::RegisterUpdate& update : action) update.reg = (*this)(update.reg);
    return to.actions.intern(std::move(action));
  }
};

}  // namespace

StepwiseNfa to_stepwise(HedgeAutomaton& hedge) {
  StepwiseNfa nfa;
  ContentContext context{hedge.contents, hedge.formulas};
  for (const VariantId id : hedge.variants.ids()) {
    const Variant& variant = hedge.variants[id];
    ContentAutomaton content = build_content_automaton(variant.content, context);
    VariantEntry entry{static_cast<NfaStateId>(nfa.states.size()), std::move(content.floors),
                       conditions_of(content.words, context.code)};
    entry.floors.insert(entry.floors.begin(), entry.conditions.size(), unbounded);
    const Renumbering renumber{entry.conditions, context.code, nfa.code};
    for (WordState& word_state : content.words) {
      NfaState state{id, std::move(word_state.moves)};
      for (tables::Move& move : state.moves) {
        move = {move.child, renumber(move.guard), renumber(move.action),
                NfaStateId{index_of(entry.start) + index_of(move.target)}};
      }
      for (const WordState::Exit& exit : word_state.exits) {
        state.exits.push_back({variant.type, renumber(exit.guard), exit.value});
      }
      nfa.states.add(std::move(state));
    }
    nfa.entries.add(std::move(entry));
  }
  return nfa;
}

}  // namespace hedge::compiler
