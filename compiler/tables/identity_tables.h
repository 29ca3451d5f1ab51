// Compiles the selectors and fields of all identity constraints into one automaton.
#pragma once

#include "compiler/grammar/grammar.h"
#include "runtime/format/identity_tables.h"

namespace hedge::compiler {

IdentityArrays<Vector> build_identity_tables(const Grammar& grammar);

}  // namespace hedge::compiler
