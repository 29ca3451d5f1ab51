// Walks the product of some types' machines in search of a text.
#pragma once

#include <cstdint>
#include <optional>
#include <random>
#include <span>
#include <string>
#include <vector>

#include "compiler/analysis/values/machines.h"
#include "compiler/analysis/values/value_texts.h"
#include "compiler/values/literals.h"

namespace hedge::compiler {

// What a text should be: in some types and not in others.
class TextGoal {
 public:
  TextGoal(const ValueTypes& types, std::span<const ValueTypeId> in,
           std::span<const ValueTypeId> not_in)
      : types(types), in(in), not_in(not_in), checker_(types) {}

  bool is_satisfied_by(const Literal& text);

  const ValueTypes& types;
  const std::span<const ValueTypeId> in;
  const std::span<const ValueTypeId> not_in;

 private:
  LiteralChecker checker_;
};

class Explorer {
 public:
  explicit Explorer(TextGoal& goal);

  // Breadth first, within a budget.
  TextSearch shortest(std::size_t budget);
  // Some random steps, and then the shortest way to a text that satisfies the goal.
  std::optional<Literal> wander(std::mt19937_64& random);

 private:
  TextSearch complete(std::u32string start, std::size_t budget, std::mt19937_64* random);
  Literal literal_of(const std::u32string& text) const;

  TextGoal& goal_;
  MachinePtr machine_;
  std::vector<std::u32string> alphabet_;
};

}  // namespace hedge::compiler
