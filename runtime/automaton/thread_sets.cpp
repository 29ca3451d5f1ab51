#include "runtime/automaton/thread_sets.h"

#include <algorithm>

namespace hedge {
namespace {

// Before pruning, a set may be this many times the limit.
constexpr std::uint64_t slack = 16;

}  // namespace

void ThreadSets::begin() {
  next_.clear();
  starts_.clear();
  outcome_ = Outcome::done;
}

std::uint64_t* ThreadSets::add(NfaStateId state, const std::uint64_t* registers, ActionId action) {
  const std::size_t start = next_.size();
  const std::size_t count = floors_of(index_of(state)).size();
  if (starts_.size() / slack > most_threads_) outcome_ = Outcome::too_many;
  if (outcome_ != Outcome::done) return nullptr;
  if (!next_.resize(start + 1 + count, 0) || !starts_.push(start)) {
    outcome_ = Outcome::out_of_memory;
    return nullptr;
  }
  next_[start] = index_of(state);
  std::uint64_t* own = next_.data() + start + 1;
  if (registers != nullptr) std::copy_n(registers, count, own);
  if (action != no_action) tables_.run(action, own);
  return own;
}

bool ThreadSets::copy_registers(std::uint64_t* registers) const {
  for (const std::size_t start : starts_) {
    registers = std::copy_n(next_.data() + start + 1, floors_of(next_[start]).size(), registers);
  }
  return outcome_ == Outcome::done;
}

// Zero if the threads have one state, and differ only in counts that have reached their floors.
int ThreadSets::compare_below_floors(const std::uint64_t* a, const std::uint64_t* b) const {
  if (*a != *b) return *a < *b ? -1 : 1;
  for (const std::uint64_t floor : floors_of(*a)) {
    const std::uint64_t of_a = std::min(*++a, floor);
    const std::uint64_t of_b = std::min(*++b, floor);
    if (of_a != of_b) return of_a < of_b ? -1 : 1;
  }
  return 0;
}

bool ThreadSets::is_needless(const std::uint64_t* thread, std::size_t kept) const {
  const std::uint64_t* end = thread + 1 + floors_of(*thread).size();
  while (kept-- > 0) {
    const std::uint64_t* other = next_.data() + starts_[kept];
    if (compare_below_floors(other, thread) != 0) return false;
    if (std::equal(thread, end, other, [](auto own, auto others) { return others <= own; }))
      return true;
  }
  return false;
}

// Sorted so, a thread comes shortly after any that makes it needless.
void ThreadSets::prune() {
  std::sort(starts_.begin(), starts_.end(), [&](std::size_t first, std::size_t second) {
    const std::uint64_t* a = next_.data() + first;
    const std::uint64_t* b = next_.data() + second;
    if (const int order = compare_below_floors(a, b); order != 0) return order < 0;
    const std::size_t size = 1 + floors_of(*a).size();
    return std::lexicographical_compare(a, a + size, b, b + size);
  });
  std::size_t kept = 0;
  for (const std::size_t start : starts_) {
    if (!is_needless(next_.data() + start, kept)) starts_[kept++] = start;
  }
  starts_.truncate(kept);
}

ThreadSets::Outcome ThreadSets::commit(std::size_t level) {
  if (outcome_ != Outcome::done) return outcome_;
  if (starts_.size() > 1) prune();
  if (starts_.size() > most_threads_) return Outcome::too_many;
  const FrameDetail& detail = stack_.details[level];
  StateId& state = stack_.frames[level].state = gap;
  words_.truncate(detail.threads);
  for (const std::size_t start : starts_) {
    const std::uint64_t* thread = next_.data() + start;
    const std::size_t count = floors_of(*thread).size();
    if (starts_.size() == 1 && tables_.nfa_states[*thread].alone != none<StateId>) {
      state = tables_.nfa_states[*thread].alone;
      std::copy_n(thread + 1, count, stack_.registers.data() + detail.registers);
    } else if (!words_.append(thread, 1 + count)) {
      return Outcome::out_of_memory;
    }
  }
  return Outcome::done;
}

}  // namespace hedge
