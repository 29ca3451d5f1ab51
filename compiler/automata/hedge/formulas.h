// Boolean formulas over the bits that a start tag's attributes set, simplified and interned.
#pragma once

#include <cstdint>
#include <vector>

#include "compiler/support/index_vector.h"
#include "runtime/format/tables.h"

namespace hedge::compiler {

struct Formula {
  tables::FormulaKind kind;
  std::uint32_t bit = 0;
  std::vector<FormulaId> operands = {};
  auto operator<=>(const Formula&) const = default;
};

class Formulas {
 public:
  Formulas();

  FormulaId bit_set(std::uint32_t bit);
  FormulaId bit_clear(std::uint32_t bit);
  FormulaId all_of(const std::vector<FormulaId>& operands);
  FormulaId any_of(const std::vector<FormulaId>& operands);

  const Formula& operator[](FormulaId id) const { return formulas_[id]; }
  IdRange<FormulaId> ids() const { return formulas_.ids(); }

 private:
  FormulaId join(tables::FormulaKind kind, const std::vector<FormulaId>& operands);

  Interner<FormulaId, Formula> formulas_;
};

}  // namespace hedge::compiler
