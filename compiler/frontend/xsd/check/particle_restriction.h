// Particle Valid (Restriction). XSD 1.0 asks for more than a smaller language: the restriction's
// particles must map onto the base's, by a table of cases (rcase-*), after groups that make no
// difference are taken out and substitution groups are written as choices.
// Cost: at most the product of the two models' sizes. Tests: test/xsd/restriction.test.
#pragma once

#include "compiler/frontend/xsd/resolve/components.h"
#include "compiler/frontend/xsd/syntax/errors.h"

namespace hedge::compiler::xsd {

// Nothing if the particle restricts the base.
std::optional<Diagnostic> map_particles(const Particle& particle, const Particle& base,
                                        const Schema& schema, const Grammar& grammar,
                                        Errors& errors);

}  // namespace hedge::compiler::xsd
