// The different subtrees of one document, as a partial algebra whose goal is the whole.
#pragma once

#include <cstdint>

#include "runtime/context_free/solver.h"

namespace hedge::context_free {

class Subtrees final : public Algebra {
 public:
  void clear() { terms_.clear(); }
  // Operands come before their terms, and the whole comes last. `absent` if memory ran out.
  std::uint32_t add(Tuple term) { return terms_.intern(term); }
  std::uint32_t size() const { return terms_.size(); }

  // Whether the grammar derives the whole.
  Solver::Outcome derive(const Program& program);
  // After the answer no: the first subtree that no rule gave, or else the whole.
  std::uint32_t first_underived();

  std::uint32_t apply(Tuple term) override { return terms_.find(term); }
  bool is_goal(std::uint32_t value) override { return value + 1 == terms_.size(); }
  const TupleTable* terms() const override { return &terms_; }
  Tuple parents(std::uint32_t value) const override {
    return {parents_.data() + starts_[value], starts_[value + 1] - starts_[value]};
  }

 private:
  bool find_parents();

  TupleTable terms_;
  Buffer<std::uint32_t> parents_;
  Buffer<std::size_t> starts_;
  Solver solver_;
};

}  // namespace hedge::context_free
