// Finds the rules that fire at each node, for all patterns at once.
//
// A state is a set of the automaton's steps. States and the moves between them are made when a
// document first needs them, and are kept for later documents. So a node whose edges have no guards
// costs one look-up, however many rules there are. A guard that holds adds its step to the state.
// Tests: test/rules/contexts.test, test/rules/agreement.test.
#pragma once

#include <cstdint>
#include <span>

#include "runtime/rules/format.h"
#include "runtime/xpath/evaluator/evaluator.h"

namespace hedge::rules {

enum class StateId : std::uint32_t {};

// All but rules_of() may fail through the evaluator, at a limit.
class ContextMatcher {
 public:
  static constexpr StateId dead_state{0};

  // The guards that a move has in one group.
  struct Guarded {
    GuardGroupId group;
    std::uint32_t mask;  // in masks(): a bit for each guard of the group
  };
  struct Move {
    StateId target;  // if no guard holds
    Slice guarded;
  };

  ContextMatcher(const RuleTables& tables, xpath::Evaluator& evaluator)
      : tables_(tables), evaluator_(evaluator) {}

  // The state from which the tree's root is read. Earlier states are no longer good.
  StateId start(StepId step, const tree::Tree& tree);

  Move move(StateId from, const tree::Tree& tree, tree::NodeIndex node) {
    const std::uint64_t key =
        key_of(from, index_of(tree.spelling(node)) << 3 | static_cast<unsigned>(tree.kind(node)));
    const Slot& slot = find(key);
    return slot.key == key ? slot.move : add_move(key, from, xpath::make_node(tree, node));
  }
  StateId with_step(StateId state, StepId step);

  const Guarded& guarded(std::uint32_t index) const { return guarded_[index]; }
  const std::uint64_t* masks() const { return masks_.data(); }
  // The first of each pattern.
  std::span<const RuleId> rules_of(StateId state) const {
    const Slice rules = states_[index_of(state)].rules;
    return {rules_.data() + rules.first, rules.count};
  }
  // Whether no context can match anything inside the node.
  bool is_last(StateId state) const { return states_[index_of(state)].is_last; }

 private:
  struct State {
    Slice steps;
    Slice rules;
    bool is_last;
  };
  // One table has three kinds of keys: a state and a name, a state and a step, and a set's hash.
  struct Slot {
    std::uint64_t key;
    Move move;
  };
  static constexpr std::uint64_t free_key = 0;
  static constexpr std::uint64_t step_bit = std::uint64_t{1} << 62;
  static constexpr std::uint64_t set_bit = std::uint64_t{1} << 63;

  static std::uint64_t key_of(StateId state, std::uint32_t letter) {
    return std::uint64_t{index_of(state) + 1} << 32 | letter;
  }
  Slot& find(std::uint64_t key) {
    std::size_t place = (key * 0x9e3779b97f4a7c15) >> 32;
    while (slots_[place & slot_mask_].key != key && slots_[place & slot_mask_].key != free_key)
      ++place;
    return slots_[place & slot_mask_];
  }

  void reset();
  void remember(std::uint64_t key, Move move);
  Move add_move(std::uint64_t key, StateId from, xpath::Item node);
  void follow(const Edge& edge, xpath::Item node, std::uint32_t first_guarded);
  void activate(StepId step);
  // Of the steps in `next_`.
  StateId intern();
  void add_state();
  std::size_t bytes_used() const;
  void check(bool allocated);

  const RuleTables& tables_;
  xpath::Evaluator& evaluator_;
  const tree::Tree* tree_ = nullptr;  // whose spellings the moves are for
  std::uint32_t spelling_epoch_ = 0;

  Buffer<State> states_;
  Buffer<StepId> steps_;
  Buffer<RuleId> rules_;
  Buffer<Guarded> guarded_;
  Buffer<std::uint64_t> masks_;
  Buffer<Slot> slots_;
  std::size_t slot_mask_ = 0;
  std::size_t slots_used_ = 0;
  Buffer<StepId> next_;
  Buffer<Slot> old_slots_;
};

}  // namespace hedge::rules
