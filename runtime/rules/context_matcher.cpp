#include "runtime/rules/context_matcher.h"

#include <algorithm>

#include "runtime/support/hash.h"
#include "runtime/xslt/host.h"

namespace hedge::rules {
namespace {

// With more than this, what earlier documents needed is dropped.
constexpr std::size_t most_kept_bytes = std::size_t{16} << 20;

template <class T>
std::uint32_t count_of(const Buffer<T>& buffer) {
  return static_cast<std::uint32_t>(buffer.size());
}

}  // namespace

std::size_t ContextMatcher::bytes_used() const {
  return states_.size() * sizeof(State) + (steps_.size() + rules_.size()) * sizeof(StepId) +
         (guarded_.size() + masks_.size()) * sizeof(std::uint64_t) + slots_.size() * sizeof(Slot);
}

// After a failure the tables may be half changed, so the next walk starts afresh.
void ContextMatcher::check(bool allocated) {
  if (allocated &&
      bytes_used() <=
          std::min<std::uint64_t>(
              std::max<std::uint64_t>(evaluator_.limits.max_memory, most_kept_bytes), UINT32_MAX))
    return;
  tree_ = nullptr;
  evaluator_.fail_at_limit(allocated ? "matching the rules' contexts needs too much memory"
                                     : "out of memory");
}

void ContextMatcher::reset() {
  states_.clear();
  steps_.clear();
  rules_.clear();
  guarded_.clear();
  masks_.clear();
  slots_.clear();
  check(slots_.resize(256, {free_key, {}}));
  slot_mask_ = slots_.size() - 1;
  slots_used_ = 0;
  next_.clear();
  intern();
}

StateId ContextMatcher::start(StepId step, const tree::Tree& tree) {
  // Only the document's own tree keeps its place in memory and its spellings.
  if (tree_ != &tree || spelling_epoch_ != tree.spelling_epoch() || bytes_used() > most_kept_bytes)
    reset();
  tree_ = tree.rank == xslt::Files::first_rank ? &tree : nullptr;
  spelling_epoch_ = tree.spelling_epoch();
  return with_step(dead_state, step);
}

void ContextMatcher::remember(std::uint64_t key, Move move) {
  find(key) = {key, move};
  if (++slots_used_ * 3 < slots_.size()) return;
  old_slots_.clear();
  check(old_slots_.append(slots_.data(), slots_.size()));
  slots_.clear();
  check(slots_.resize(4 * old_slots_.size(), {free_key, {}}));
  slot_mask_ = slots_.size() - 1;
  for (const Slot& slot : old_slots_) {
    if (slot.key != free_key) find(slot.key) = slot;
  }
}

void ContextMatcher::activate(StepId step) {
  const StepId below = tables_.steps[step].below;
  check(next_.push(step) && (below == none<StepId> || next_.push(below)));
}

StateId ContextMatcher::intern() {
  std::sort(next_.begin(), next_.end());
  next_.truncate(std::unique(next_.begin(), next_.end()) - next_.begin());
  evaluator_.spend(next_.size());
  const std::string_view bytes(reinterpret_cast<const char*>(next_.data()),
                               next_.size() * sizeof(StepId));
  for (std::uint64_t seed = 0;; ++seed) {
    const std::uint64_t key = hash_bytes(bytes, seed) | set_bit;
    const Slot slot = find(key);
    if (slot.key == free_key) {
      const StateId added{count_of(states_)};
      add_state();
      remember(key, {added, {}});
      return added;
    }
    const Slice steps = states_[index_of(slot.move.target)].steps;
    if (std::ranges::equal(next_.span(), std::span(steps_.data() + steps.first, steps.count)))
      return slot.move.target;
  }
}

void ContextMatcher::add_state() {
  State state{{count_of(steps_), count_of(next_)}, {count_of(rules_), 0}, true};
  check(steps_.append(next_.data(), next_.size()));
  for (const StepId id : next_) {
    const Step& step = tables_.steps[id];
    state.is_last = state.is_last && step.edges.count == 0;
    check(rules_.append(tables_.rule_ids.data() + step.rules.first, step.rules.count));
  }
  RuleId* const first = rules_.data() + state.rules.first;
  std::sort(first, rules_.end());
  const RuleId* const last = std::unique(first, rules_.end(), [&](RuleId a, RuleId b) {
    return tables_.rules[a].pattern == tables_.rules[b].pattern;
  });
  state.rules.count = static_cast<std::uint32_t>(last - first);
  rules_.truncate(last - rules_.data());
  check(states_.push(state));
}

StateId ContextMatcher::with_step(StateId state, StepId step) {
  const std::uint64_t key = key_of(state, index_of(step)) | step_bit;
  if (const Slot& slot = find(key); slot.key == key) return slot.move.target;
  const Slice steps = states_[index_of(state)].steps;
  next_.clear();
  check(next_.append(steps_.data() + steps.first, steps.count));
  activate(step);
  const StateId target = intern();
  remember(key, {target, {}});
  return target;
}

void ContextMatcher::follow(const Edge& edge, xpath::Item node, std::uint32_t first_guarded) {
  evaluator_.spend(1);
  if ((edge.kinds & xpath::bit_of(node.kind())) == 0) return;
  if (edge.name_test != none<xpath::EntryId> &&
      !xslt::holds_without_error(evaluator_, evaluator_.program()[edge.name_test],
                                 evaluator_.begin_context(node))) {
    return;
  }
  if (edge.guard == none<GuardId>) return activate(edge.target);
  const GuardGroupId group = tables_.guards[edge.guard].group;
  const Slice guards = tables_.guard_groups[group].guards;
  std::size_t entry = first_guarded;
  while (entry < guarded_.size() && guarded_[entry].group != group) ++entry;
  if (entry == guarded_.size()) {
    check(guarded_.push({group, count_of(masks_)}) &&
          masks_.resize(masks_.size() + (guards.count + 63) / 64, 0));
  }
  const std::uint32_t bit = index_of(edge.guard) - guards.first;
  masks_[guarded_[entry].mask + bit / 64] |= std::uint64_t{1} << bit % 64;
}

ContextMatcher::Move ContextMatcher::add_move(std::uint64_t key, StateId from, xpath::Item node) {
  const tree::Symbol symbol = node.document->symbol(node.index());
  const std::uint32_t first_guarded = count_of(guarded_);
  const Slice steps = states_[index_of(from)].steps;
  next_.clear();
  for (const StepId id : std::span(steps_.data() + steps.first, steps.count)) {
    const Step& step = tables_.steps[id];
    if (step.loops != 0) check(next_.push(id));
    const auto follow_all = [&](tree::Symbol wanted) {
      for (const Edge& edge :
           std::ranges::equal_range(tables_.edges[step.edges], wanted, {}, &Edge::symbol)) {
        follow(edge, node, first_guarded);
      }
    };
    follow_all(tree::other_symbol);
    if (symbol != tree::other_symbol) follow_all(symbol);
  }
  const Move move{intern(), {first_guarded, count_of(guarded_) - first_guarded}};
  remember(key, move);
  return move;
}

}  // namespace hedge::rules
