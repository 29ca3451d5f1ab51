// Fills in the parts of a type's record that are there for speed.
#pragma once

#include <span>

#include "compiler/support/index_vector.h"
#include "runtime/format/value_tables.h"

namespace hedge::compiler {

// Keeps the first constant of each value, and hashes them.
void set_enumeration(std::span<const values::Constant> constants, values::Type& record,
                     ValueArrays<Vector>& arrays);

// Sets `low` and `high` from the bounds.
void set_quick_range(values::Type& record, const ValueTables& tables);

values::Plan plan_of(const values::Type& record, const ValueTables& tables);

}  // namespace hedge::compiler
