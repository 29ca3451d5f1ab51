// From the bits of a start tag to the variants that it starts.
#pragma once

#include <map>

#include "compiler/codegen/llvm/primitives.h"
#include "compiler/codegen/plan/plan.h"

namespace hedge::compiler {

// Writes straight code without branches. With constant bits, its values are constants too.
class TagFormulas {
 public:
  TagFormulas(const Tables& tables, const StartTagPlan& plan, Value bits)
      : tables_(tables), plan_(plan), bits_(bits) {}

  Value holds(TypeId type, FormulaId formula);
  // Jumps to the block of the start whose variants are exactly those that hold.
  void choose_start(const Element& element, std::span<const Block> blocks, Block otherwise);

 private:
  Value any_set(const Bits& bits) const;
  Value all_set(const Bits& bits) const;
  Value is_possible(TypeId type) const;
  Value combine(TypeId type, const tables::Formula& formula);

  const Tables& tables_;
  const StartTagPlan& plan_;
  Value bits_;
  std::map<std::pair<TypeId, FormulaId>, Value> known_;
};

}  // namespace hedge::compiler
