// The subset construction, for any kind of automaton: each state of the result stands for a set of
// states of the input, and only the sets that some input reaches are made.
#pragma once

#include <optional>
#include <type_traits>
#include <utility>

#include "compiler/support/index_vector.h"

namespace hedge::compiler {

// `subsets` holds the start states. `row_of(subset)` is called once for each subset, in the order
// of their ids: it interns the subsets that this one leads to, and returns the state's row in an
// std::optional. There can be 2^n subsets, so it returns nothing once its budget is spent, and then
// the result is nothing too.
template <class Id, class Subset, class RowOf,
          class Row = typename std::invoke_result_t<RowOf, const Subset&>::value_type>
std::optional<IndexVector<Id, Row>> construct_subsets(Interner<Id, Subset>& subsets, RowOf row_of) {
  IndexVector<Id, Row> rows;
  while (rows.size() < subsets.size()) {
    std::optional<Row> row = row_of(subsets[static_cast<Id>(rows.size())]);
    if (!row) return std::nullopt;
    rows.add(std::move(*row));
  }
  return rows;
}

}  // namespace hedge::compiler
