// The curried automaton: a(t1 ... tn) is read as (...(a @ t1) @ ...) @ tn, so a move joins a
// parent's state so far with the child that has just closed. It is nondeterministic and has no
// epsilon moves. Counts, and the progress of an interleave's operands, are in registers, which are
// zero outside their pattern.
#pragma once

#include <cstdint>
#include <vector>

#include "compiler/automata/hedge/hedge_automaton.h"
#include "compiler/automata/stepwise/registers.h"

namespace hedge::compiler {

struct NfaState {
  VariantId variant;
  std::vector<tables::Move> moves = {};
  std::vector<tables::Exit> exits = {};
};

struct VariantEntry {
  NfaStateId start;
  // One for each register. A counter holds the repetitions completed before the current one, and
  // its floor is the least at which it may be left. Other registers have the floor `unbounded`.
  std::vector<std::uint64_t> floors = {};
  std::vector<FormulaId> conditions = {};  // the first registers start as their truth
};

struct StepwiseNfa {
  RegisterCode code;
  IndexVector<NfaStateId, NfaState> states;
  IndexVector<VariantId, VariantEntry> entries;
};

// May add formulas to the hedge automaton, for conditions that it joins.
StepwiseNfa to_stepwise(HedgeAutomaton& hedge);

}  // namespace hedge::compiler
