// Content Type Restricts, of XSD 1.1: the base must accept all sequences of children that the
// restriction does, and give each child a declaration that allows as much.
//
// The two automata are run side by side, which finds a shortest counterexample. They are large for
// high counts and for `all`, so two cheaper proofs are tried too: the mapping of particles that XSD
// 1.0 demands, and counting the children for each particle of a base that is an `all`.
// Tests: test/xsd11/restriction.test.
#pragma once

#include "compiler/frontend/xsd/models/content_model.h"

namespace hedge::compiler::xsd {

// `has_competition` is true unless no element of either model competes with one of its wildcards.
void check_content_inclusion(const ContentModel& model, const ContentModel& base,
                             bool has_competition, const Schema& schema, const Grammar& grammar,
                             Errors& errors);

}  // namespace hedge::compiler::xsd
