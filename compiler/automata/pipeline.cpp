#include "compiler/automata/pipeline.h"

namespace hedge::compiler {

Automata build_automata(Grammar grammar, const Budget& budget, Context context) {
  Automata automata{reduce(std::move(grammar)), {}, {}, {}, {}};
  automata.hedge = build_hedge_automaton(automata.grammar, context == Context::parent
                                                               ? TypeSharing::by_content
                                                               : TypeSharing::per_definition);
  automata.stepwise = to_stepwise(automata.hedge);
  automata.deterministic =
      determinize(automata.grammar, automata.hedge, automata.stepwise, budget, context);
  automata.minimal = minimize(automata.deterministic);
  return automata;
}

}  // namespace hedge::compiler
