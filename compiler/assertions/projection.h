// Finds what the assertions of a type can see of their element, so that no more is held.
//
// Paths of named children become a trie. Wherever a test does anything else with a node, all that
// is inside that node is kept, and where it goes up or sideways, all of the element. The method is
// that of Marian and Siméon, "Projecting XML Documents" (2003). Tests: test/xsd11/streaming.test.
#pragma once

#include <span>

#include "compiler/grammar/names.h"
#include "compiler/xpath/syntax/syntax.h"
#include "runtime/assertions/format.h"

namespace hedge::compiler {

assertions::ProjectionId add_projection(std::span<const xpath::Expr* const> tests,
                                        const Names& names,
                                        assertions::ProgramArrays<Vector>& arrays);

}  // namespace hedge::compiler
