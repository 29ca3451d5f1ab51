// Lowering: a correct schema's components become the rules of a hedge grammar, so that nothing
// later needs to know XSD.
//
// - An element declaration is a definition. A substitution group is a choice of definitions.
// - A wildcard is a choice of the global declarations that it takes in, and one more definition for
//   the names that have none.
// - xsi:nil is an attribute that chooses between the content and none.
// - xsi:type is a selector: the contents of all the types that it may name at that element.
//
// Tests: the documents in test/xsd/.
#pragma once

#include "compiler/frontend/xsd/resolve/components.h"
#include "compiler/frontend/xsd/syntax/errors.h"

namespace hedge::compiler::xsd {

void lower(const Schema& schema, Grammar& grammar, Errors& errors);

}  // namespace hedge::compiler::xsd
