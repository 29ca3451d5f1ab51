// From an automaton back to a pattern, by eliminating its states one by one.
//
// The pattern can be exponentially larger than the automaton, and for the automata of ordinary
// contents two things keep it from that. A state that can do all that another can gets an empty
// edge to it instead, which turns the automaton of `a?, b?, c?` back into a chain. And the state
// that adds least to the labels goes first.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "compiler/grammar/patterns.h"

namespace hedge::compiler {

enum class VertexId : std::uint32_t {};

struct WordEdge {
  PatternId label;
  VertexId target;
  auto operator<=>(const WordEdge&) const = default;
};

struct WordVertex {
  std::vector<WordEdge> edges = {};
  bool is_final = false;
};

// It starts in its first vertex. Text is some_text_pattern, and a second text must change nothing.
using WordGraph = IndexVector<VertexId, WordVertex>;

// Nothing if the pattern would be too large.
std::optional<PatternId> to_pattern(WordGraph graph, Patterns& patterns);

}  // namespace hedge::compiler
