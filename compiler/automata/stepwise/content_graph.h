// The children of one content as a graph with epsilon arcs, and as a word automaton without them.
#pragma once

#include <cstdint>
#include <vector>

#include "compiler/automata/hedge/formulas.h"
#include "compiler/automata/stepwise/registers.h"

namespace hedge::compiler {

enum class NodeId : std::uint32_t {};

// Every arc that reads nothing leads to a lower node, except the one that starts a loop's next
// round. A `stay` reads a child, but only in its own node and not at the end of a path to it.
struct Arc {
  enum class Kind : std::uint8_t { epsilon, next_round, value, child, stay };
  Kind kind;
  NodeId target;
  DefinitionId child = text_letter;
  GuardId guard = always;
  ActionId action = no_action;
  ValueTypeId value = none<ValueTypeId>;
};

using ContentGraph = IndexVector<NodeId, std::vector<Arc>>;
inline constexpr NodeId final_node{0};

// Until a variant is complete, a condition's register is this plus its formula.
inline constexpr std::uint32_t condition_register = 0x8000'0000;

inline tables::RegisterTest condition_test(FormulaId formula) {
  return {1, 1, condition_register + index_of(formula)};
}

// An update that changes nothing, and says that the register is zero here.
inline tables::RegisterUpdate known_zero(std::uint32_t reg) {
  return {reg, tables::UpdateKind::increment, 0};
}

struct WordState {
  struct Exit {
    GuardId guard;
    ValueTypeId value;
    auto operator<=>(const Exit&) const = default;
  };
  std::vector<tables::Move> moves;  // sorted
  std::vector<Exit> exits;          // without a value, one at most
};

using WordAutomaton = IndexVector<NfaStateId, WordState>;  // it starts in its first state

// Takes the moves that it makes from `moves_left`. If that comes to zero, the result is incomplete.
WordAutomaton remove_epsilons(const ContentGraph& graph, NodeId start, RegisterCode& code,
                              Formulas& formulas, std::uint64_t& moves_left);

// The smallest deterministic automaton over definitions, if there are no registers and it is not
// much larger. Otherwise the same automaton.
WordAutomaton simplify(WordAutomaton automaton);

}  // namespace hedge::compiler
