// Pushdown tree automata and outside-in grammars have the same languages (Guessarian, "Pushdown
// Tree Automata", 1983). An automaton is run as its grammar.
// Tests: test/terms.
#pragma once

#include "compiler/terms/devices.h"

namespace hedge::compiler::terms {

// Theorem 1, both ways. The grammar that is given must mean its outside-in language.
llvm::Expected<TreeGrammar> to_grammar(const PushdownAutomaton& automaton);
PushdownAutomaton to_pushdown(const TreeGrammar& grammar);
// Theorem 3: the store is a word of return addresses.
PushdownAutomaton to_restricted(const TreeGrammar& grammar);

// No two rules can apply at once.
bool is_deterministic(const PushdownAutomaton& automaton);
// Each rule reads input.
bool is_real_time(const PushdownAutomaton& automaton);
// The store never branches.
bool is_restricted(const PushdownAutomaton& automaton);

}  // namespace hedge::compiler::terms
