// The moves of a set of threads, sorted by the name that they read and by what the registers hold.
#pragma once

#include <llvm/ADT/SmallVector.h>

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "compiler/automata/stepwise/stepwise.h"

namespace hedge::compiler {

// A thread's move, with its guard and action on the registers of the whole frame.
struct ThreadMove {
  DefinitionId child;
  GuardId guard;
  ActionId action;
  tables::Thread target;
  auto operator<=>(const ThreadMove&) const = default;
};

// Most names have one move.
using ThreadMoves = llvm::SmallVector<ThreadMove, 1>;

GuardId shift(GuardId guard, std::uint32_t first_register, RegisterCode& code);

// Sorted by child, so text comes last.
ThreadMoves moves_of(const std::vector<tables::Thread>& threads, const StepwiseNfa& nfa,
                     RegisterCode& code);

// A name map. A name without moves is taken out of a wider entry.
std::vector<std::pair<NameId, ThreadMoves>> split_by_name(const ThreadMoves& moves,
                                                          const Grammar& grammar);

// Ordered so that the first guard that holds comes with exactly the moves that are possible.
// Nothing if the guards can hold in too many combinations.
std::optional<std::vector<std::pair<GuardId, ThreadMoves>>> split_by_guard(const ThreadMoves& moves,
                                                                           RegisterCode& code);

// The action of taking all these moves at once. Moves that others make redundant are removed from
// `moves`. Returns nothing if the moves disagree about a register, which can hold only one value.
std::optional<ActionId> combined_action(ThreadMoves& moves, const StepwiseNfa& nfa,
                                        RegisterCode& code);

}  // namespace hedge::compiler
