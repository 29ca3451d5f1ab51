// From a content pattern to a word automaton with registers, by Thompson's construction built
// backwards: a pattern is given the node that follows it, so equal continuations are one node.
//
// A bounded repeat is a loop with a counter. An interleave is a single node: each operand becomes
// an automaton of its own whose state is a register, so the cost is the sum of the operands' sizes
// and not their product. So is a long run of optional children, whose register is the place in it.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "compiler/automata/stepwise/content_graph.h"
#include "compiler/grammar/patterns.h"

namespace hedge::compiler {

struct ContentAutomaton {
  WordAutomaton words;
  std::vector<std::uint64_t> floors;  // one for each register but the conditions
};

// What the contents of one grammar share.
struct ContentContext {
  const Patterns& patterns;
  Formulas& formulas;
  std::uint64_t moves_left = unbounded;  // at zero, the automata are incomplete
  RegisterCode code = {};
  std::unordered_map<PatternId, WordAutomaton> plain_operands = {};  // those without registers
};

ContentAutomaton build_content_automaton(PatternId content, ContentContext& context);

}  // namespace hedge::compiler
