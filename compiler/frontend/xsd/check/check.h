// Checking: the constraints that hold between complete components. It changes nothing.
#pragma once

#include "compiler/frontend/xsd/models/content_model.h"
#include "compiler/frontend/xsd/resolve/components.h"
#include "compiler/frontend/xsd/syntax/errors.h"

namespace hedge::compiler::xsd {

// Default and fixed values, and the types of substitution groups. Tests:
// test/xsd/declarations.test.
void check_declarations(const Schema& schema, const Grammar& grammar, Errors& errors);

// Extensions, restrictions and redefined groups. Tests: test/xsd/derivation.test.
void check_derivations(const Schema& schema, const Competing& competing, const Grammar& grammar,
                       Errors& errors);

// Element Declarations Consistent. Tests: test/xsd/declarations.test.
void check_consistency(const Schema& schema, const Names& names, Errors& errors);

// Unique Particle Attribution. Tests: test/xsd/ambiguity.test.
Competing check_attribution(const Schema& schema, const Names& names, Errors& errors);

// Why `element` cannot stand in a restriction where the base has `wanted`.
struct ElementMismatch {
  const char* rule;  // in XSD 1.0
  const char* text;  // {0} is the element
};
std::optional<ElementMismatch> find_mismatch(const Element& element, const Element& wanted,
                                             XsdVersion version, const ValueTypes& values);

// True if `wanted` is not a fixed value, or if `value` is fixed to the same.
bool keeps_fixed_value(const Type& type, const std::optional<ValueConstraint>& value,
                       const Type& wanted_type, const std::optional<ValueConstraint>& wanted,
                       const ValueTypes& values);

}  // namespace hedge::compiler::xsd
