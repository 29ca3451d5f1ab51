// Evaluates a context-free tree grammar in a finite algebra, on demand, to a least fixed point.
// With the subtrees of a document as the algebra that is membership, and with the states of a
// deterministic automaton it is inclusion (Engelfriet and Schmidt, "IO and OI", 1977).
//
// An *instance* is a nonterminal with values for its parameters: one each inside-out, and a set
// each outside-in. A *fact* says that a node of an instance has a value. Each new fact is joined
// with the older ones once, as in a chart parser, so the cost is that of the facts and their joins.
// For a fixed grammar that is polynomial if it is inside-out or linear. Otherwise, where membership
// is NP-complete, it is polynomial in the number of sets that are passed.
// Tests: test/terms.
#pragma once

#include <cstdint>

#include "runtime/context_free/program.h"
#include "runtime/context_free/tuple_table.h"

namespace hedge::context_free {

class Algebra {
 public:
  // `term` is a symbol and the values of its operands. A partial algebra may return `absent`.
  virtual std::uint32_t apply(Tuple term) = 0;
  virtual bool is_goal(std::uint32_t value) = 0;

  // A partial algebra lists the terms that have a value, and a value is the id of its term.
  virtual const TupleTable* terms() const { return nullptr; }
  // For a partial algebra: the values whose terms have this one as an operand.
  virtual Tuple parents(std::uint32_t /*value*/) const { return {}; }

 protected:
  ~Algebra() = default;
};

class Solver {
 public:
  enum class Outcome : std::uint8_t { found, none, over_budget, out_of_memory };

  // How a fact came about, from which a tree with its value can be built.
  struct Derivation {
    const Node* node;  // null for the result of an instance
    std::uint32_t value;
    std::uint32_t reason;  // a terminal's term; for a call or a result, the fact that it passes on
  };

  // Looks for a tree of the start whose value is a goal.
  Outcome solve(const Program& program, Algebra& algebra, std::uint64_t budget);

  // These last until the next search.
  std::uint32_t goal_fact() const { return goal_; }
  std::uint32_t fact_count() const { return facts_.size(); }
  Derivation derivation(std::uint32_t fact) const;
  // For an algebra that is not partial.
  Tuple term_of(const Derivation& terminal) const { return terms_[terminal.reason]; }
  // The fact that an operand of the node of `fact` has this value.
  std::uint32_t operand_fact(std::uint32_t fact, std::uint32_t place, std::uint32_t value) const;

 private:
  // The values of one node of an instance, or of the instance as a whole.
  struct Slot {
    std::uint32_t instance;
    std::uint32_t node;             // `absent` for the result
    std::uint32_t newest = absent;  // of the facts that have been joined
    std::uint32_t count = 0;
    std::uint32_t newest_caller = absent;
    bool is_waiting = false;
  };
  struct Fact {
    std::uint32_t reason;
    std::uint32_t older = absent;
  };
  struct Caller {
    std::uint32_t slot;
    std::uint32_t older;
  };

  const Node& node_of(std::uint32_t slot) const { return program_->nodes[slots_[slot].node]; }
  std::uint32_t sibling(std::uint32_t slot, std::uint32_t number) const {
    return results_[slots_[slot].instance] + 1 + number;
  }
  std::uint32_t operand(std::uint32_t slot, std::uint32_t place) const {
    return sibling(slot, program_->numbers[node_of(slot).operands.first + place]);
  }
  bool is_running() const { return outcome_ == Outcome::none; }
  Outcome search(bool passes_values, std::uint64_t budget);
  bool succeeded(bool has_memory);
  bool spend(std::uint64_t steps);

  void add_fact(std::uint32_t slot, std::uint32_t value, std::uint32_t reason);
  std::uint32_t instantiate(Tuple key);
  void begin(std::uint32_t instance);
  void join(std::uint32_t fact);
  void join_operand(std::uint32_t slot, std::uint32_t place, std::uint32_t fact);
  void match_parents(std::uint32_t slot, std::uint32_t place, std::uint32_t value);
  void try_combinations(std::uint32_t slot, std::uint32_t place, std::uint32_t fact);
  void evaluate(std::uint32_t slot);
  void postpone(std::uint32_t slot);
  void call_with_sets();
  void call(std::uint32_t slot);

  const Program* program_ = nullptr;
  Algebra* algebra_ = nullptr;
  bool passes_values_ = false;  // and not sets
  std::uint64_t budget_ = 0;
  Outcome outcome_ = Outcome::none;
  std::uint32_t goal_ = absent;

  TupleTable instances_;           // a nonterminal and its arguments
  Buffer<std::uint32_t> results_;  // by instance: the slot of its result, which its nodes' follow
  Buffer<Slot> slots_;
  TupleTable facts_;        // a slot and a value
  Buffer<Fact> links_;      // by fact
  TupleTable calls_;        // a slot and the instance that it has called
  Buffer<Caller> callers_;  // by call
  TupleTable sets_;
  TupleTable terms_;
  Buffer<std::uint64_t> waiting_;  // a heap of outside-in calls whose arguments have grown
  Buffer<std::uint32_t> term_;     // a head and its arguments
  Buffer<std::uint32_t> scratch_;
};

}  // namespace hedge::context_free
