// Resolving: turns the nodes of a composition into components, as the specification maps them.
// It reports what leaves a component without a meaning, such as a name that is not declared or a
// cycle. Names, simple types and identity constraints go straight into the grammar.
// Tests: test/xsd/resolve.test.
#pragma once

#include "compiler/frontend/xsd/resolve/components.h"
#include "compiler/frontend/xsd/syntax/compose.h"

namespace hedge::compiler::xsd {

Schema resolve(const Composition& composition, const Sources& sources, Grammar& grammar,
               Errors& errors);

}  // namespace hedge::compiler::xsd
