// Sorting, grouping and splitting. operations.h says what the operands are.
#pragma once

#include "runtime/xslt/plans.h"

namespace hedge::xslt {

Value sort_items(Evaluator& evaluator, Value items, Value keys);
// Gives an array for each group: its items, and its key.
Value group_items(Evaluator& evaluator, Value keyed_items, Grouping grouping);
Value split_text(Evaluator& evaluator, std::string_view text, std::string_view pattern,
                 std::string_view flags);

}  // namespace hedge::xslt
