// The YIELD algebra, whose values are trees with the variables x1, x2, ... The leaf `f.2` stands
// for f(x1, x2), and subst(t, t1, ..., tk) for t with each xi replaced by ti. Any other symbol
// stands for itself.
#pragma once

#include "compiler/terms/devices.h"

namespace hedge::compiler::terms {

llvm::Expected<TermId> evaluate_yield_algebra(Terms& terms, TermId tree);

// The values of the trees of a regular grammar, which form an inside-out language.
llvm::Expected<TreeGrammar> evaluate_yield_algebra(const TreeGrammar& regular);

}  // namespace hedge::compiler::terms
