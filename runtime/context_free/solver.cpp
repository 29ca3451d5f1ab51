#include "runtime/context_free/solver.h"

#include <algorithm>

namespace hedge::context_free {
namespace {

// Inside-out, an argument must have a tree even if it is then dropped. In a partial algebra this
// value stands for all the trees that have none.
constexpr std::uint32_t any_tree = absent - 1;
// What is stored costs more than what is only looked at, so that the budget bounds memory too.
constexpr std::uint64_t steps_to_store = 8;

}  // namespace

Solver::Outcome Solver::solve(const Program& program, Algebra& algebra, std::uint64_t budget) {
  program_ = &program;
  algebra_ = &algebra;
  if (!program.is_linear || algebra.terms() == nullptr) {
    return search(program.is_inside_out, budget);
  }
  // Sets are mostly faster, but only single values are sure to be few.
  const Outcome outcome = search(false, budget / 8);
  return outcome == Outcome::over_budget ? search(true, budget) : outcome;
}

Solver::Outcome Solver::search(bool passes_values, std::uint64_t budget) {
  passes_values_ = passes_values;
  budget_ = budget;
  outcome_ = Outcome::none;
  for (TupleTable* table : {&instances_, &facts_, &calls_, &sets_, &terms_}) table->clear();
  results_.clear();
  slots_.clear();
  links_.clear();
  callers_.clear();
  waiting_.clear();
  const std::uint32_t start[] = {0};
  instantiate(start);
  for (std::uint32_t begun = 0, joined = 0; is_running();) {
    if (begun < instances_.size()) {
      begin(begun++);
    } else if (joined < facts_.size()) {
      join(joined++);
    } else if (!waiting_.empty()) {
      call_with_sets();
    } else {
      break;
    }
  }
  return outcome_;
}

Solver::Derivation Solver::derivation(std::uint32_t fact) const {
  const std::uint32_t slot = facts_[fact][0];
  return {slots_[slot].node == absent ? nullptr : &node_of(slot), facts_[fact][1],
          links_[fact].reason};
}

std::uint32_t Solver::operand_fact(std::uint32_t fact, std::uint32_t place,
                                   std::uint32_t value) const {
  const std::uint32_t key[] = {operand(facts_[fact][0], place), value};
  return facts_.find(key);
}

bool Solver::succeeded(bool has_memory) {
  if (!has_memory && is_running()) outcome_ = Outcome::out_of_memory;
  return is_running();
}

bool Solver::spend(std::uint64_t steps) {
  if (steps > budget_ && is_running()) outcome_ = Outcome::over_budget;
  budget_ -= std::min(budget_, steps);
  return is_running();
}

void Solver::add_fact(std::uint32_t slot, std::uint32_t value, std::uint32_t reason) {
  if (!spend(1)) return;
  const std::uint32_t key[] = {slot, value};
  const std::uint32_t fact = facts_.intern(key);
  if (!succeeded(fact != absent) || fact < links_.size()) return;
  if (!succeeded(links_.push({reason})) || !spend(steps_to_store)) return;
  if (slot == 0 && value != any_tree && algebra_->is_goal(value)) {
    goal_ = fact;
    outcome_ = Outcome::found;
  }
}

std::uint32_t Solver::instantiate(Tuple key) {
  const std::uint32_t instance = instances_.intern(key);
  if (!succeeded(instance != absent) || instance < results_.size()) return instance;
  const Slice nodes = program_->nonterminals[key[0]];
  bool has_memory =
      results_.push(static_cast<std::uint32_t>(slots_.size())) && slots_.push({instance, absent});
  for (std::uint32_t i = 0; has_memory && i < nodes.count; ++i) {
    has_memory = slots_.push({instance, nodes.first + i});
  }
  if (succeeded(has_memory)) spend((nodes.count + key.size()) * steps_to_store);
  return instance;
}

void Solver::begin(std::uint32_t instance) {
  const std::uint32_t count = program_->nonterminals[instances_[instance][0]].count;
  const bool may_drop_any = passes_values_ && program_->is_linear && algebra_->terms() != nullptr;
  for (std::uint32_t i = 0; i < count && is_running(); ++i) {
    const std::uint32_t slot = results_[instance] + 1 + i;
    const Node& node = node_of(slot);
    if (may_drop_any) add_fact(slot, any_tree, absent);
    if (node.kind == NodeKind::parameter) {
      const std::uint32_t argument = instances_[instance][1 + node.head];
      const Tuple values = passes_values_ ? Tuple(&argument, 1) : sets_[argument];
      for (const std::uint32_t value : values) add_fact(slot, value, absent);
    } else if (node.operands.count == 0) {
      try_combinations(slot, absent, absent);
    } else if (node.kind == NodeKind::call && !passes_values_) {
      postpone(slot);
    }
  }
}

void Solver::join(std::uint32_t fact) {
  const std::uint32_t slot = facts_[fact][0];
  const std::uint32_t value = facts_[fact][1];
  links_[fact].older = slots_[slot].newest;
  slots_[slot].newest = fact;
  ++slots_[slot].count;
  if (slots_[slot].node == absent) {
    for (std::uint32_t at = slots_[slot].newest_caller; at != absent; at = callers_[at].older) {
      add_fact(callers_[at].slot, value, fact);
    }
    return;
  }
  const Node& node = node_of(slot);
  if (node.is_whole_side != 0) add_fact(results_[slots_[slot].instance], value, fact);
  const Tuple uses = program_->numbers[node.uses];
  for (std::size_t i = 0; i < uses.size() && is_running(); i += 2) {
    join_operand(sibling(slot, uses[i]), uses[i + 1], fact);
  }
}

// The operand at `place` has got the value of `fact`.
void Solver::join_operand(std::uint32_t slot, std::uint32_t place, std::uint32_t fact) {
  const Node& node = node_of(slot);
  if (node.kind == NodeKind::call && !passes_values_) return postpone(slot);
  std::uint64_t combinations = spend(node.operands.count) ? 1 : 0;
  for (std::uint32_t i = 0; i < node.operands.count; ++i) {
    if (i == place) continue;
    combinations = std::min<std::uint64_t>(combinations * slots_[operand(slot, i)].count, absent);
  }
  if (combinations == 0) return;
  if (node.kind == NodeKind::terminal && algebra_->terms() != nullptr) {
    if (passes_values_) add_fact(slot, any_tree, absent);
    const std::uint32_t value = facts_[fact][1];
    if (value == any_tree) return;
    if (algebra_->parents(value).size() < combinations) return match_parents(slot, place, value);
  }
  try_combinations(slot, place, fact);
}

void Solver::match_parents(std::uint32_t slot, std::uint32_t place, std::uint32_t value) {
  for (const std::uint32_t parent : algebra_->parents(value)) {
    const Tuple term = (*algebra_->terms())[parent];
    bool matches = term[0] == node_of(slot).head && term[1 + place] == value;
    if (!spend(matches ? term.size() : 1)) return;
    for (std::uint32_t i = 0; matches && i + 1 < term.size(); ++i) {
      const std::uint32_t key[] = {operand(slot, i), term[1 + i]};
      matches = facts_.find(key) != absent;
    }
    if (matches) add_fact(slot, parent, absent);
  }
}

// Evaluates the node on `fact` at `place` and on each choice of facts for its other operands.
void Solver::try_combinations(std::uint32_t slot, std::uint32_t place, std::uint32_t fact) {
  const std::uint32_t rank = node_of(slot).operands.count;
  Buffer<std::uint32_t>& chosen = scratch_;
  if (!succeeded(chosen.resize(rank) && term_.resize(rank + 1))) return;
  const auto first = [&](std::uint32_t i) {
    return i == place ? fact : slots_[operand(slot, i)].newest;
  };
  for (std::uint32_t i = 0; i < rank; ++i) chosen[i] = first(i);
  while (spend(1 + rank)) {
    term_[0] = node_of(slot).head;
    for (std::uint32_t i = 0; i < rank; ++i) term_[1 + i] = facts_[chosen[i]][1];
    evaluate(slot);
    std::uint32_t i = 0;
    for (; i < rank && (i == place || links_[chosen[i]].older == absent); ++i) chosen[i] = first(i);
    if (i == rank) return;
    chosen[i] = links_[chosen[i]].older;
  }
}

void Solver::evaluate(std::uint32_t slot) {
  if (node_of(slot).kind == NodeKind::call) return call(slot);
  const std::uint32_t value = algebra_->apply(term_.span());
  if (algebra_->terms() != nullptr) {
    if (value != absent) add_fact(slot, value, absent);
    if (passes_values_) add_fact(slot, any_tree, absent);
    return;
  }
  const std::uint32_t key[] = {slot, value};
  if (facts_.find(key) != absent) return;
  const std::uint32_t term = terms_.intern(term_.span());
  if (succeeded(term != absent)) add_fact(slot, value, term);
}

// A call with a set that will still grow is wasted. So calls wait until nothing else is left, and
// then those of the newest instance go first, the inner ones before the outer.
void Solver::postpone(std::uint32_t slot) {
  if (slots_[slot].is_waiting) return;
  slots_[slot].is_waiting = true;
  if (succeeded(waiting_.push(std::uint64_t{slots_[slot].instance} << 32 | ~slot))) {
    std::push_heap(waiting_.begin(), waiting_.end());
  }
}

void Solver::call_with_sets() {
  std::pop_heap(waiting_.begin(), waiting_.end());
  const auto slot = static_cast<std::uint32_t>(~waiting_.back());
  waiting_.pop();
  slots_[slot].is_waiting = false;
  const Node& node = node_of(slot);
  if (!succeeded(term_.resize(node.operands.count + 1))) return;
  term_[0] = node.head;
  for (std::uint32_t i = 0; i < node.operands.count; ++i) {
    const Slot& argument = slots_[operand(slot, i)];
    if (!spend(1 + argument.count) || !succeeded(scratch_.resize(argument.count))) return;
    std::uint32_t* next = scratch_.data();
    for (std::uint32_t at = argument.newest; at != absent; at = links_[at].older) {
      *next++ = facts_[at][1];
    }
    std::sort(scratch_.begin(), scratch_.end());
    term_[1 + i] = sets_.intern(scratch_.span());
    if (!succeeded(term_[1 + i] != absent)) return;
  }
  call(slot);
}

// The slot takes the results that the instance in `term_` has, and those that it will get.
void Solver::call(std::uint32_t slot) {
  const std::uint32_t key[] = {slot, instantiate(term_.span())};
  if (!is_running()) return;
  const std::uint32_t id = calls_.intern(key);
  if (!succeeded(id != absent) || id < callers_.size() || !spend(steps_to_store)) return;
  Slot& result = slots_[results_[key[1]]];
  if (!succeeded(callers_.push({slot, result.newest_caller}))) return;
  result.newest_caller = id;
  for (std::uint32_t at = result.newest; at != absent; at = links_[at].older) {
    add_fact(slot, facts_[at][1], at);
  }
}

}  // namespace hedge::context_free
