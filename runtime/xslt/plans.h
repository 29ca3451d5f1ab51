// Plans for nodes, and building them: see operations.h.
#pragma once

#include <span>

#include "runtime/xpath/evaluator/evaluator.h"
#include "runtime/xslt/operations.h"

namespace hedge::xslt {

using xpath::Evaluator;
using xpath::Item;
using xpath::Value;

// For the operations from `element` to `copy_of`.
Item make_plan(Evaluator& evaluator, Operation operation, std::span<const Value> operands);
Item checked_name(Evaluator& evaluator, Item name);

// With `as_values`, a text may be given as its untyped value.
Value build_nodes(Evaluator& evaluator, Value content, bool as_values);
// XSLT's simple content.
Item join_content(Evaluator& evaluator, Value content, std::string_view separator);

}  // namespace hedge::xslt
