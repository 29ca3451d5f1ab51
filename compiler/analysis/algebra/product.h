// The product of two schemas' stepwise automata, explored from the root down and written back as
// definitions of their grammar.
//
// An element of an own definition is *matched* with the counterpart definitions that could stand in
// its place, and becomes one new definition for each set of them that accepts it. Its content comes
// from *questions*, which run the threads of one type beside those of the counterpart types. For a
// difference, the sets are found by a fixpoint, as in a subset construction. An intersection needs
// no such thing: it takes the counterparts one at a time, and keeps what each accepts.
#pragma once

#include <cstddef>
#include <functional>

#include "compiler/analysis/inclusion/expand_selectors.h"

namespace hedge::compiler {

struct ProductOptions {
  bool is_difference;
  std::size_t budget;
  // True only if the counterpart accepts every element of the own definition, and has no IDs or
  // keys that must be kept; and the same the other way round.
  std::function<bool(DefinitionId own, DefinitionId counterpart)> own_suffices;
  std::function<bool(DefinitionId own, DefinitionId counterpart)> counterpart_suffices;
};

// The start pattern of the result, or a limit error.
llvm::Expected<PatternId> build_product(Grammar& grammar, const ExpandedSelectors& expanded,
                                        PatternId own_start, PatternId counterpart_start,
                                        const ProductOptions& options);

}  // namespace hedge::compiler
