// A DTD does more than its automaton says. The reader puts in its entities and its defaults before
// anything is validated, and a document with standalone="yes" must not depend on that. This
// compares those effects. Each difference is a change if a document shows it, and otherwise a
// doubt.
#pragma once

#include "compiler/analysis/inclusion/witnesses.h"

namespace hedge::compiler {

// Adds to the changes and the doubts of the result. `own` is the schema whose documents are meant.
void compare_dtd_effects(ComparedSchemas& schemas, std::size_t own, Witnesses& witnesses,
                         Inclusion& result);

}  // namespace hedge::compiler
