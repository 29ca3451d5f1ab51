// Looks for a tree of a context-free grammar by its value in a finite algebra. All questions about
// grammars, automata and transducers on terms come down to this. runtime/context_free/solver.h has
// the algorithm.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "compiler/terms/devices.h"

namespace hedge::compiler::terms {

inline constexpr std::uint64_t default_derivation_budget = 200'000'000;

// Its values are numbers of the caller's choosing.
struct TermAlgebra {
  std::function<std::uint32_t(const Symbol& symbol, std::span<const std::uint32_t> operands)> apply;
  // It is asked once for each value of the start.
  std::function<bool(std::uint32_t value)> is_goal;
};

// Every tree is a goal.
TermAlgebra trivial_algebra();

// A tree, in `trees`, whose value is a goal, or none if it is proved that there is none. It is a
// limit error if the budget runs out.
llvm::Expected<TermId> find_tree(const TreeGrammar& grammar, const TermAlgebra& algebra,
                                 Terms& trees, std::uint64_t budget);

}  // namespace hedge::compiler::terms
