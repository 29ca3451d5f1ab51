// An interleave's operand keeps its state in a register, which holds one value. An operand that
// could be in several states at once would send its element to the slow engine, so operands are
// made deterministic, and small, first.
#include <algorithm>
#include <map>
#include <optional>

#include "compiler/automata/stepwise/content_graph.h"
#include "compiler/support/partition.h"
#include "compiler/support/sorted.h"
#include "compiler/support/subset_construction.h"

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
  const auto row_of = [&](const std::vector<NfaStateId>& subset) -> std::optional<WordState> {
    if (subsets.size() > most_states) return std::nullopt;
    WordState state;
    std::map<DefinitionId, std::vector<NfaStateId>> targets;
    for (const NfaStateId member : subset) {
      for (const tables::Move& move : automaton[member].moves) {
        targets[move.child].push_back(move.target);
      }
      if (state.exits.empty()) state.exits = automaton[member].exits;
    }
    for (auto& [child, target] : targets) {
      sort_unique(target);
      state.moves.push_back({child, always, no_action, subsets.intern(std::move(target))});
    }
    return state;
  };
  return construct_subsets(subsets, row_of);
}

WordAutomaton merge_equivalent(const WordAutomaton& automaton) {
  const Partition partition =
      coarsest_partition(automaton.size(), [&](std::uint32_t member, Signature& signature) {
        const WordState& state = automaton[NfaStateId{member}];
        signature.add(state.exits.size());
        for (const WordState::Exit& exit : state.exits) signature.add(exit.value);
        for (const tables::Move& move : state.moves) {
          signature.add(move.child, signature.block_of(move.target));
        }
      });
  WordAutomaton result;
  for (const std::uint32_t member : partition.first_members) {
    WordState state = automaton[NfaStateId{member}];
    for (tables::Move& move : state.moves) move.target = partition.block_of(move.target);
    result.add(std::move(state));
  }
  return result;
}

}  // namespace

WordAutomaton simplify(WordAutomaton automaton) {
  if (std::ranges::any_of(automaton, uses_registers)) return automaton;
  const std::optional<WordAutomaton> deterministic = subsets_of(automaton);
  return deterministic ? merge_equivalent(*deterministic) : automaton;
}

}  // namespace hedge::compiler
