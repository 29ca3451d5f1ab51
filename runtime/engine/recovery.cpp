// What the table engine does after an error. It does not guess which mistake was made: it goes on
// with a thread for each likely one, and lets the children that follow decide.
#include <algorithm>

#include "runtime/engine/table_engine.h"

namespace hedge {
namespace {

constexpr std::size_t most_guesses = 32;
constexpr std::size_t farthest_search = 500;
// Two swapped children leave a second mismatch this soon after the first.
constexpr std::uint8_t grace_period = 2;

// An element that is out of place, and does not start as its name demands either, more likely has
// the wrong name. Its content is then left alone, as that of an unknown element is.
bool may_be_misnamed(const FrameDetail& element) { return element.is_stray && element.grace != 0; }

}  // namespace

// The child may be one too many, come after missing ones, or be misspelt.
void TableEngine::recover_from_child(const StartTag& tag, KnownName name) {
  const std::size_t parent = top() - 1;
  if (may_be_misnamed(stack_.details[parent])) {
    stack_.frames[parent].state = none<StateId>;
    return;
  }
  threads_.begin();
  threads_.for_each(parent, [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    if (threads_.gathered() < most_guesses) resume_after(thread, registers, name);
  });
  const bool belongs_here = !candidates_.empty();
  const bool is_echo = belongs_here && stack_.details[parent].grace != 0;
  if (!is_echo && !explainer_.repeats_wrong_namespace(tag) && reporter_.admit()) {
    explainer_.unexpected_element(tag, name, belongs_here);
  }

  threads_.for_each(parent, [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    if (threads_.gathered() >= 2 * most_guesses) return;
    threads_.add(static_cast<NfaStateId>(&thread - tables_.nfa_states.data()), registers);
    for (const tables::Move& move : tables_.moves[thread.moves]) {
      if (belongs_here || threads_.gathered() >= most_guesses) break;
      if (tables_.holds(move.guard, registers)) threads_.add(move.target, registers, move.action);
    }
  });
  commit_threads(parent);
  if (is_holding_) stack_.frames[parent].state = none<StateId>;
  stack_.details[parent].grace = is_echo ? 0 : grace_period;
  FrameDetail& child = stack_.details.back();
  child.is_stray = true;
  child.grace = 1;
  child.registers = registers_after(parent);
  child.threads = threads_.end();
}

// Finds the moves for `name` that lie ahead of a state, whatever their guards.
void TableEngine::resume_after(const tables::NfaState& state, const std::uint64_t* registers,
                               KnownName name) {
  reached_.clear();
  bool searched_behind = false;
  if (!succeeded(reached_.push(static_cast<NfaStateId>(&state - tables_.nfa_states.data()))))
    return;
  for (std::size_t i = 0; i < reached_.size(); ++i) {
    for (const tables::Move& move : tables_.moves[tables_.nfa_states[reached_[i]].moves]) {
      if (has_name(move.child, name)) {
        add_candidate(tables_.definitions[move.child]);
        if (searched_behind) return;
        if (threads_.gathered() < most_guesses) threads_.add(move.target, registers, move.action);
      } else if (reached_.size() < farthest_search &&
                 std::ranges::find(reached_, move.target) == reached_.end()) {
        succeeded(reached_.push(move.target));
      }
    }
    // A child that comes too late still has a type, by which its own content is checked.
    if (i + 1 == reached_.size() && candidates_.empty() && !searched_behind) {
      searched_behind = succeeded(reached_.push(tables_.variants[state.variant].start));
    }
  }
}

// The variants that come nearest go on, and the first of them is explained.
void TableEngine::recover_from_attributes(const StartTag& tag) {
  if (!succeeded(!tag_.out_of_memory() && !values_.out_of_memory())) return;
  stack_.details.back().faulty = true;
  std::uint64_t least = UINT64_MAX;
  VariantId nearest = none<VariantId>;
  for (const Candidate& candidate : candidates_) {
    if (candidate.type == none<TypeId>) continue;
    tag_.match(candidate.type, *candidate.traits);
    const Slice variants = tables_.types[candidate.type].variants;
    for (std::uint32_t i = variants.first; i < variants.first + variants.count; ++i) {
      const std::uint64_t distance = Repairs(tables_, tag_).cost(VariantId{i});
      if (distance < least) {
        least = distance;
        nearest = VariantId{i};
        chosen_ = candidate;
        threads_.begin();
      }
      if (distance == least && threads_.gathered() < most_guesses) add_threads(VariantId{i});
    }
  }
  if (nearest == none<VariantId>) {
    if (reporter_.admit()) explainer_.no_type(tag);
    return;
  }
  tag_.match(chosen_.type, *chosen_.traits);
  const bool has_its_names =
      tag_.holds(tables_.variants[nearest].when) &&
      std::ranges::none_of(tag_.attributes(), [](const TagAttribute& attribute) {
        return !attribute.fits && attribute.slot == no_index;
      });
  if (!has_its_names && may_be_misnamed(stack_.details.back())) return;
  explainer_.wrong_attributes({tag, candidates_.span(), chosen_, nearest});
  // Conditions that failed with the attributes would fail the children as well.
  if (tables_.variants[nearest].conditions.count == 0 ||
      tag_.holds(tables_.variants[nearest].when)) {
    commit_threads(top());
  }
}

}  // namespace hedge
