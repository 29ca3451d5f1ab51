#include "runtime/context_free/subtrees.h"

#include <algorithm>

namespace hedge::context_free {
namespace {

constexpr std::uint64_t least_budget = 200'000'000;
constexpr std::uint64_t steps_per_subtree = 1000;

}  // namespace

// A counting sort of the pairs of an operand and its term.
bool Subtrees::find_parents() {
  starts_.clear();
  if (!starts_.resize(size() + std::size_t{1}, 0)) return false;
  for (std::uint32_t id = 0; id < size(); ++id) {
    for (const std::uint32_t operand : terms_[id].subspan(1)) ++starts_[operand];
  }
  for (std::uint32_t id = 0; id < size(); ++id) starts_[id + 1] += starts_[id];
  if (!parents_.resize(starts_.back())) return false;
  for (std::uint32_t id = 0; id < size(); ++id) {
    for (const std::uint32_t operand : terms_[id].subspan(1)) parents_[--starts_[operand]] = id;
  }
  return true;
}

Solver::Outcome Subtrees::derive(const Program& program) {
  if (!find_parents()) return Solver::Outcome::out_of_memory;
  return solver_.solve(program, *this, least_budget + steps_per_subtree * size());
}

std::uint32_t Subtrees::first_underived() {
  Buffer<std::size_t>& is_derived = starts_;
  std::ranges::fill(is_derived, 0);
  for (std::uint32_t fact = 0; fact < solver_.fact_count(); ++fact) {
    const std::uint32_t value = solver_.derivation(fact).value;
    if (value < size()) is_derived[value] = 1;
  }
  std::uint32_t id = 0;
  while (id + 1 < size() && is_derived[id] != 0) ++id;
  return id;
}

}  // namespace hedge::context_free
