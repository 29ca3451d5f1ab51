#include "runtime/engine/recovery.h"

#include <algorithm>

namespace hedge {
namespace {

constexpr std::size_t most_guesses = 32;
constexpr std::size_t farthest_search = 500;
// Two swapped children leave a second mismatch this soon after the first.
constexpr std::uint8_t reach_of_one_mistake = 2;

// An element that is out of place, and does not start as its name demands either, more likely has
// the wrong name. Its content is then left alone, as that of an unknown element is.
bool may_be_misnamed(const FrameDetail& element) {
  return element.is_unexpected && element.children_to_skip_errors_in != 0;
}

}  // namespace

// The child may be one too many, come after missing ones, or be misspelt.
void Recovery::recover_from_child(const StartTag& start, KnownName name, bool parent_may_be_value) {
  const std::size_t parent = stack.top() - 1;
  if (may_be_misnamed(stack.details[parent])) {
    stack.frames[parent].state = none<StateId>;
    return;
  }
  threads.begin();
  threads.for_each(parent, [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    if (threads.gathered() < most_guesses) resume_after(thread, registers, name);
  });
  const bool belongs_here = !candidates_.empty();
  const bool is_follow_on_error =
      belongs_here && stack.details[parent].children_to_skip_errors_in != 0;
  if (!is_follow_on_error && !explanations_.content.repeats_wrong_namespace(start) &&
      reporter.admit()) {
    explanations_.content.unexpected_element(start, name, belongs_here);
  }

  threads.for_each(parent, [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    if (threads.gathered() >= 2 * most_guesses) return;
    threads.keep(thread, registers);
    for (const tables::Move& move : tables.moves[thread.moves]) {
      if (belongs_here || threads.gathered() >= most_guesses) break;
      if (tables.holds(move.guard, registers)) threads.add(move.target, registers, move.action);
    }
  });
  commit_threads(parent);
  if (parent_may_be_value) stack.frames[parent].state = none<StateId>;
  stack.details[parent].children_to_skip_errors_in = is_follow_on_error ? 0 : reach_of_one_mistake;
  FrameDetail& child = stack.details.back();
  child.is_unexpected = true;
  child.children_to_skip_errors_in = 1;
  child.registers = stack.registers_after(tables, parent);
  child.threads = threads.end();
}

bool Recovery::reach(NfaStateId state) {
  if (!succeeded(reached_.push(state))) return false;
  is_reached_[index_of(state)] = 1;
  return true;
}

// Finds the moves for `name` that lie ahead of a state, whatever their guards.
void Recovery::resume_after(const tables::NfaState& state, const std::uint64_t* registers,
                            KnownName name) {
  for (const NfaStateId old : reached_) is_reached_[index_of(old)] = 0;
  reached_.clear();
  bool searched_behind = false;
  if (!succeeded(is_reached_.resize(tables.nfa_states.size(), 0)) ||
      !reach(static_cast<NfaStateId>(&state - tables.nfa_states.data()))) {
    return;
  }
  for (std::size_t i = 0; i < reached_.size(); ++i) {
    for (const tables::Move& move : tables.moves[tables.nfa_states[reached_[i]].moves]) {
      if (tables.has_name(move.child, name)) {
        candidates_.add(tables.definitions[move.child]);
        if (searched_behind) return;
        if (threads.gathered() < most_guesses) threads.add(move.target, registers, move.action);
      } else if (reached_.size() < farthest_search && is_reached_[index_of(move.target)] == 0) {
        reach(move.target);
      }
    }
    // A child that comes too late still has a type, by which its own content is checked.
    if (i + 1 == reached_.size() && candidates_.empty() && !searched_behind) {
      searched_behind = reach(tables.variants[state.variant].start);
    }
  }
}

// The variants that come nearest go on, and the first of them is explained.
void Recovery::recover_from_attributes(const StartTag& start) {
  if (!succeeded(!tag.out_of_memory() && !values.out_of_memory())) return;
  stack.details.back().has_error = true;
  std::uint64_t least = UINT64_MAX;
  VariantId nearest = none<VariantId>;
  for (const Candidate& candidate : candidates_.all()) {
    if (candidate.type == none<TypeId>) continue;
    tag.match(candidate.type, *candidate.traits);
    const Slice variants = tables.types[candidate.type].variants;
    for (std::uint32_t i = variants.first; i < variants.first + variants.count; ++i) {
      const std::uint64_t distance = Repairs(tables, tag).cost(VariantId{i});
      if (distance < least) {
        least = distance;
        nearest = VariantId{i};
        candidates_.choose(candidate);
        threads.begin();
      }
      if (distance == least && threads.gathered() < most_guesses)
        candidates_.add_threads(VariantId{i});
    }
  }
  if (nearest == none<VariantId>) {
    if (reporter.admit()) explanations_.types.no_type(start);
    return;
  }
  const Candidate& chosen = candidates_.chosen();
  tag.match(chosen.type, *chosen.traits);
  const bool has_its_names =
      tag.holds(tables.variants[nearest].when) &&
      std::ranges::none_of(tag.attributes(), [](const TagAttribute& attribute) {
        return !attribute.fits && attribute.slot == no_index;
      });
  if (!has_its_names && may_be_misnamed(stack.details.back())) return;
  explanations_.attributes.wrong_attributes({start, candidates_.all(), chosen, nearest});
  // Conditions that failed with the attributes would fail the children as well.
  if (tables.variants[nearest].conditions.count == 0 || tag.holds(tables.variants[nearest].when)) {
    commit_threads(stack.top());
  }
}

}  // namespace hedge
