#include "compiler/automata/hedge/formulas.h"

#include "compiler/support/sorted.h"

namespace hedge::compiler {

using tables::FormulaKind;

// A longer operand stays whole, so that a chain of n joins costs n and not its square.
constexpr std::size_t longest_flattened = 32;

Formulas::Formulas() {
  formulas_.intern({FormulaKind::any_of});
  formulas_.intern({FormulaKind::all_of});
}

FormulaId Formulas::bit_set(std::uint32_t bit) {
  return formulas_.intern({FormulaKind::bit_set, bit});
}

FormulaId Formulas::bit_clear(std::uint32_t bit) {
  return formulas_.intern({FormulaKind::bit_clear, bit});
}

FormulaId Formulas::all_of(const std::vector<FormulaId>& operands) {
  return join(FormulaKind::all_of, operands);
}

FormulaId Formulas::any_of(const std::vector<FormulaId>& operands) {
  return join(FormulaKind::any_of, operands);
}

FormulaId Formulas::join(FormulaKind kind, const std::vector<FormulaId>& operands) {
  const FormulaId decisive = kind == FormulaKind::any_of ? formula_true : formula_false;
  std::vector<FormulaId> flat;
  for (const FormulaId operand : operands) {
    if (operand == decisive) return decisive;
    const Formula& formula = formulas_[operand];
    if (formula.kind == kind && formula.operands.size() <= longest_flattened) {
      flat.insert(flat.end(), formula.operands.begin(), formula.operands.end());
    } else {
      flat.push_back(operand);
    }
  }
  sort_unique(flat);
  if (flat.size() == 1) return flat[0];
  for (const FormulaId operand : flat) {
    const Formula& formula = formulas_[operand];
    if (formula.kind == FormulaKind::bit_set &&
        sorted_contains(flat, formulas_.find({FormulaKind::bit_clear, formula.bit}))) {
      return decisive;
    }
  }
  return formulas_.intern({kind, 0, std::move(flat)});
}

}  // namespace hedge::compiler
