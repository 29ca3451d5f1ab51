// Writes a simple assertion in the form that runtime/assertions/quick_tests.h runs.
#pragma once

#include "compiler/grammar/names.h"
#include "compiler/xpath/syntax/syntax.h"
#include "runtime/assertions/format.h"

namespace hedge::compiler {

// None for a test that has no such form.
assertions::QuickId add_quick_form(const xpath::Expr& test, const Names& names,
                                   assertions::ProgramArrays<Vector>& arrays);

}  // namespace hedge::compiler
