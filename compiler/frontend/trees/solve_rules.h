// Solves a grammar's rules for its start, as in the proof of Kleene's theorem, which leaves one
// tree expression.
//
// Each definition is a hole. They are eliminated in turn, parents before children where recursion
// allows: the solution for one has the earlier solutions substituted into it, and is iterated if it
// still has its own hole. The start then takes all the solutions, in order.
// Cost: linear without recursion through several definitions, and exponential at worst.
#pragma once

#include <string>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler::trees {

// `elements` has the text of each definition, and `start` that of the start. In both, a child is
// written as its entry in `holes`.
llvm::Expected<std::string> solve_rules(const Grammar& grammar, const std::string& start,
                                        const IndexVector<DefinitionId, std::string>& elements,
                                        const IndexVector<DefinitionId, std::string>& holes);

inline constexpr std::size_t longest_expression = 16'000'000;  // bytes
llvm::Error expression_too_long();

}  // namespace hedge::compiler::trees
