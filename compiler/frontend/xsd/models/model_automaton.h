// A content model as a deterministic automaton that gives each child to one particle, as XSD 1.1
// does: an element goes before a wildcard, and both go before open content.
//
// A state is the derivative of the model by the children so far, and is made when it is first
// reached. Counts are unrolled and an `all` has a state for each subset, so the callers try other
// ways first, and pay for each state. Tests: test/xsd11/wildcards.test, restriction.test.
#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

#include "compiler/frontend/xsd/models/content_model.h"

namespace hedge::compiler::xsd {

// What Errors::afford is to be paid for one of its steps.
inline constexpr std::uint64_t steps_per_automaton_step = 20;

class ModelAutomaton {
 public:
  using State = PatternId;

  struct Move {
    const Particle* leaf;  // may be that of the open content
    NameClass names;       // the moves of a state have no name in common
    State target;
  };

  ModelAutomaton(const ContentModel& model, const Names& names);

  State start() const { return start_; }
  bool is_final(State state) const { return patterns_.is_nullable(state); }
  const std::vector<Move>& moves(State state);
  // The steps of work since the last call.
  std::uint64_t take_cost() { return std::exchange(cost_, 0); }

 private:
  // For each leaf that can come first, what is left after it. Leaves are numbered as definitions.
  using Derivatives = std::map<DefinitionId, PatternId>;

  PatternId pattern_of(const Particle& particle);
  const Derivatives& derive(PatternId pattern);
  Derivatives derive_anew(const Pattern& pattern);

  const ContentModel& model_;
  const Names& names_;
  Patterns patterns_;
  Interner<DefinitionId, const Particle*> leaves_;
  std::unordered_map<const ModelGroup*, PatternId> groups_;
  std::unordered_map<PatternId, Derivatives> derivatives_;
  std::unordered_map<State, std::vector<Move>> moves_;
  State start_;
  std::uint64_t cost_ = 0;
};

}  // namespace hedge::compiler::xsd
