// Searches of an element's content model, which tell why a child is out of order: what has to come
// before it, or what it has to come before. They ignore guards beyond the first step, and give up
// after a fixed amount of work, so they may find nothing where there is something to say.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/diagnostics/expected.h"

namespace hedge {

class Routes : Scene {
 public:
  Routes(const Scene& scene, Expected& expected) : Scene(scene), expected_(expected) {}

  // All three are for the element at `level`. A null `child` stands for its end.
  // Makes the first children of the shortest ways to `child` the leading ones. False if there is no
  // way, or if only a count is in the way.
  bool lead_towards(std::size_t level, const KnownName* child);
  // Whether every way to `child` has a child named `step`.
  bool is_needed_before(std::size_t level, NameId step, KnownName child);
  // For a child that cannot come any more: a child that the element has had, and that belongs after
  // it. Or none.
  NameId find_successor(std::size_t level, KnownName child, bool is_repeated);

 private:
  struct Visit {
    NfaStateId state;
    NfaStateId first;  // the state after the first step of the way here
    std::uint32_t steps;
  };

  bool begin_search();
  void visit(const Visit& next);
  void visit_threads(std::size_t level);
  std::span<const tables::Move> moves_of(NfaStateId state);
  bool is_goal(NfaStateId state, const KnownName* child) const;
  bool has_given_up() const { return work_ > most_work_; }

  Expected& expected_;
  std::size_t most_work_ = 0;
  Buffer<Visit> visits_;
  Buffer<std::uint8_t> is_visited_;  // by NfaStateId
  Buffer<NfaStateId> firsts_;
  std::size_t work_ = 0;
};

}  // namespace hedge
