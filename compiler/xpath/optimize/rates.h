// How often a value changes, and how often a place in an expression is evaluated. Where the value
// changes less often than its place is evaluated, a cache or an index pays.
#pragma once

#include <bit>
#include <cstdint>

#include "compiler/xpath/terms/term.h"

namespace hedge::compiler::xpath {

// The first three are those of Lifetime. Then comes one for each local variable, outermost first.
using Rate = std::uint32_t;
inline constexpr Rate per_document = 1;
inline constexpr Rate per_context = 2;
inline constexpr Rate every_time = UINT32_MAX;
constexpr Rate per_binding(std::uint32_t slot) { return 3 + slot; }

// For a given focus.
inline Rate rate_beside_focus(const Term& term) {
  if ((term.uses & uses::unknown) != 0 || term.locals >> 63 != 0) return every_time;
  if (term.locals != 0) return per_binding(std::bit_width(term.locals) - 1);
  if ((term.uses & (uses::context | uses::current)) != 0) return per_context;
  return (term.uses & (uses::document | uses::context_tree)) != 0 ? per_document : 0;
}

// The tree of the context node is nearly always the document's.
inline Rate rate_of(const Term& term) {
  if ((term.uses & uses::focus & ~uses::tree) != 0) return every_time;
  const Rate rate = rate_beside_focus(term);
  return rate == 0 && (term.uses & uses::tree) != 0 ? per_document : rate;
}

}  // namespace hedge::compiler::xpath
