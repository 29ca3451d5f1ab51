// Searches for the smallest element that one type accepts and all its counterparts reject. That
// decides inclusion, and so emptiness, universality and equivalence.
//
// The search runs one thread of the type beside the set of the counterparts' threads. When the
// thread comes to a child, it asks a *question* of the same kind: for the elements of the child's
// type, which sets of the child's counterparts accept them? A smaller set is never worse for a
// witness, so only the minimal sets are kept (an antichain). The cheapest item is expanded first,
// so the first witness is the smallest.
// Cost: exponential at worst, so every step draws on a budget.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "compiler/analysis/documents/openings.h"
#include "compiler/analysis/inclusion/threads.h"

namespace hedge::compiler {

struct SearchOptions {
  Universe universe;
  std::size_t budget;
  // True only if the counterpart accepts every element of the model, or if that is to be assumed.
  std::function<bool(const ContentModel& own, const Counterpart& counterpart)> accepts_all;
  // If false, children are not searched: a counterpart accepts a child only if `accepts_all` says
  // so.
  bool descends = true;
  bool children_only = false;       // assumes that attributes and values pass
  Cost below = impossible;          // what costs this much or more is of no interest
  Cost largest = largest_document;  // what costs this much or more is not built
  std::span<const DefinitionId> counterpart_definitions = {};  // all that counterparts can come to
};

struct SearchResult {
  enum class Outcome : std::uint8_t { found, none, gave_up };
  Outcome outcome;
  std::size_t work = 0;
  Cost cost = impossible;  // of what the element holds
  Node element = {};       // unless it is too large to build
};

SearchResult search(Threads& threads, Generator& generator, const Opening& opening,
                    const SearchOptions& options);

}  // namespace hedge::compiler
