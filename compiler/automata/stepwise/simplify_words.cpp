// An interleave's operand keeps its state in a register, which holds one value. An operand that
// could be in several states at once would send its element to the slow engine, so operands are
// made deterministic, and small, first.
#include <algorithm>
#include <map>
#include <optional>

#include "compiler/automata/stepwise/content_graph.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

bool uses_registers(const WordState& state) {
  const auto move_does = [](const tables::Move& move) {
    return move.guard != always || move.action != no_action;
  };
  const auto exit_does = [](const WordState::Exit& exit) { return exit.guard != always; };
  return std::ranges::any_of(state.moves, move_does) || std::ranges::any_of(state.exits, exit_does);
}

std::optional<WordAutomaton> subsets_of(const WordAutomaton& automaton) {
  const std::size_t most_states = 2 * automaton.size() + 64;
  Interner<NfaStateId, std::vector<NfaStateId>> subsets;
  subsets.intern({NfaStateId{0}});
  WordAutomaton result;
  while (result.size() < subsets.size()) {
    if (subsets.size() > most_states) return std::nullopt;
    WordState state;
    std::map<DefinitionId, std::vector<NfaStateId>> targets;
    for (const NfaStateId member : subsets[static_cast<NfaStateId>(result.size())]) {
      for (const tables::Move& move : automaton[member].moves) {
        targets[move.child].push_back(move.target);
      }
      if (state.exits.empty()) state.exits = automaton[member].exits;
    }
    for (auto& [child, target] : targets) {
      sort_unique(target);
      state.moves.push_back({child, always, no_action, subsets.intern(std::move(target))});
    }
    result.add(std::move(state));
  }
  return result;
}

WordAutomaton merge_equivalent(const WordAutomaton& automaton) {
  using Behaviour = std::pair<std::vector<tables::Move>, std::vector<WordState::Exit>>;
  IndexVector<NfaStateId, NfaStateId> block(automaton.size(), NfaStateId{0});
  for (;;) {
    Interner<NfaStateId, Behaviour> blocks;
    IndexVector<NfaStateId, NfaStateId> refined;
    for (WordState state : automaton) {
      for (tables::Move& move : state.moves) move.target = block[move.target];
      refined.add(blocks.intern({std::move(state.moves), std::move(state.exits)}));
    }
    if (refined == block) {
      WordAutomaton result;
      for (const NfaStateId id : blocks.ids()) result.add({blocks[id].first, blocks[id].second});
      return result;
    }
    block = std::move(refined);
  }
}

}  // namespace

WordAutomaton simplify(WordAutomaton automaton) {
  if (std::ranges::any_of(automaton, uses_registers)) return automaton;
  const std::optional<WordAutomaton> deterministic = subsets_of(automaton);
  return deterministic ? merge_equivalent(*deterministic) : automaton;
}

}  // namespace hedge::compiler
