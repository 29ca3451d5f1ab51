// Lowering: a correct schema's components become the rules of a hedge grammar, so that nothing
// later needs to know XSD.
//
// - An element declaration is a definition. A substitution group is a choice of definitions.
// - A wildcard is a choice of the global declarations that it takes in, and one more definition for
//   the names that have none.
// - xsi:nil is an attribute that chooses between the content and none.
// - xsi:type is a selector: the contents of all the types that it may name at that element.
// - An element with alternatives is a choice of definitions, one for each type that it can get.
// - Open content, and a wildcard that gives way to elements, are written out: see precedence.h.
//
// Tests: the documents in test/xsd/ and test/xsd11/.
#pragma once

#include "compiler/frontend/xsd/models/content_model.h"
#include "compiler/frontend/xsd/syntax/errors.h"

namespace hedge::compiler::xsd {

void lower(const Schema& schema, const Competing& competing, Grammar& grammar, Errors& errors);

}  // namespace hedge::compiler::xsd
