// The search for the smallest element that one type accepts and its rivals all reject: the heart
// of inclusion, and so of emptiness, universality and equivalence.
//
// It runs one thread of the type beside the set of the rivals' threads. A child is a question of
// the same kind, asked top-down when a thread comes to it and answered bottom-up: which sets of
// the child's rivals can an element of its type get away with? Only antichains are kept, as fewer
// rivals are never worse, and the cheapest item goes first, so the first answer is the smallest.
// Cost: exponential at worst, so every step draws on a budget.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "compiler/analysis/documents/readings.h"
#include "compiler/analysis/inclusion/threads.h"

namespace hedge::compiler {

struct SearchOptions {
  Universe universe;
  std::size_t budget;
  // True only if the rival accepts every element of the shape, or if that is to be assumed.
  std::function<bool(const Shape& own, const Rival& rival)> accepts_all;
  // Otherwise a child is taken to be rejected by every rival of which that is not said.
  bool descends = true;
  bool children_only = false;  // assumes that attributes and values pass
  Cost below = impossible;     // what costs this much or more is of no interest
  std::span<const DefinitionId> rival_definitions = {};  // all that rivals can come to
};

struct SearchResult {
  enum class Outcome : std::uint8_t { found, none, gave_up };
  Outcome outcome;
  std::size_t work = 0;
  Cost cost = impossible;  // of what the element holds
  Node element = {};       // unless it is larger than the largest document
};

SearchResult search(Threads& threads, Generator& generator, const Reading& reading,
                    const SearchOptions& options);

}  // namespace hedge::compiler
