// The stages from a grammar to its minimal automaton, and their printed forms.
#pragma once

#include <cstdint>
#include <string>

#include "compiler/automata/dfa/dfa.h"

namespace hedge::compiler {

struct Automata {
  Grammar grammar;  // reduced
  HedgeAutomaton hedge;
  StepwiseNfa stepwise;
  StepwiseDfa deterministic;
  StepwiseDfa minimal;
};

Automata build_automata(Grammar grammar, const Budget& budget = {},
                        Context context = Context::parent);

enum class Stage : std::uint8_t { hedge, stepwise, deterministic, minimal };

std::string print_stage(const Automata& automata, Stage stage);
// The states of some types, for Graphviz. The hedge automaton has none to draw.
std::string print_dot(const Automata& automata, Stage stage, const TypeSet& types);

}  // namespace hedge::compiler
