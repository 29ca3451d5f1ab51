// XSD's constraints on the facets of one step of restriction (part 2, 4.1.5 and 4.3).
#pragma once

#include <cstdint>
#include <span>

#include "compiler/values/value_types.h"

namespace hedge::compiler {

// Leaves out only the syntax of patterns.
llvm::Error check_facets(const ValueTypes& types, ValueTypeId base, std::span<const Facet> facets);

// The values of facets that have passed. A count stops below values::unlimited.
std::uint64_t count_of(const Facet& facet);
values::WhiteSpace white_space_of(const Facet& facet);

constexpr bool is_bound(FacetKind kind) {
  return kind >= FacetKind::max_inclusive && kind <= FacetKind::min_exclusive;
}

}  // namespace hedge::compiler
