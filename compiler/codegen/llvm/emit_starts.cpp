#include "compiler/codegen/llvm/emit_starts.h"

#include <algorithm>
#include <bit>
#include <iterator>

namespace hedge::compiler {

using tables::FormulaKind;

Value TagFormulas::any_set(const Bits& bits) const {
  return (bits_ & bits_.code->constant(bits_.type(), bits)) != 0;
}

Value TagFormulas::all_set(const Bits& bits) const {
  const Value mask = bits_.code->constant(bits_.type(), bits);
  return (bits_ & mask) == mask;
}

Value TagFormulas::is_possible(TypeId type) const {
  const TypeBits& own = plan_.types.at(type);
  Value possible = ~any_set(own.forbidden);
  for (const Bits& bits : own.fatal) possible = possible & ~all_set(bits);
  return possible;
}

Value TagFormulas::holds(TypeId type, FormulaId id) {
  if (const auto known = known_.find({type, id}); known != known_.end()) return known->second;
  const tables::Formula& formula = tables_.formulas[id];
  if (formula.kind == FormulaKind::any_of || formula.kind == FormulaKind::all_of) {
    return known_[{type, id}] = combine(type, formula);
  }
  const Value is_set = any_set(plan_.types.at(type).sources[formula.bit]);
  return formula.kind == FormulaKind::bit_set ? is_set : ~is_set;
}

// The operands that are single bits become two tests of masks. `any_of` is handled as the negation
// of `all_of` its negated operands.
Value TagFormulas::combine(TypeId type, const tables::Formula& formula) {
  const bool is_negated = formula.kind == FormulaKind::any_of;
  Bits must_be_set;
  Bits must_be_clear;
  Value all = bits_.code->constant(ir::flag, true);
  for (const FormulaId id : tables_.formula_operands[formula.operands]) {
    const tables::Formula& operand = tables_.formulas[id];
    if (operand.kind == FormulaKind::bit_set || operand.kind == FormulaKind::bit_clear) {
      const Bits& sources = plan_.types.at(type).sources[operand.bit];
      const bool wants_set = (operand.kind == FormulaKind::bit_set) != is_negated;
      if (!wants_set || sources.size() == 1) {
        std::ranges::copy(sources, std::back_inserter(wants_set ? must_be_set : must_be_clear));
        continue;
      }
    }
    all = all & (is_negated ? ~holds(type, id) : holds(type, id));
  }
  all = all & all_set(must_be_set) & ~any_set(must_be_clear);
  return is_negated ? ~all : all;
}

void TagFormulas::choose_start(const Element& element, std::span<const Block> blocks,
                               Block otherwise) {
  Code& code = *bits_.code;
  std::map<VariantId, std::uint64_t> masks;
  for (const StartPlan& start : element.starts) {
    for (const VariantId variant : tables_.variant_ids[start.start->variants]) {
      if (masks.size() < 63) masks.try_emplace(variant, std::uint64_t{2} << masks.size());
    }
  }
  // The lowest bit stands for all the variants that no start here has.
  Value holding = code.constant(ir::i64, 0);
  for (const auto& [type, bits] : plan_.types) {
    const Value possible = is_possible(type);
    const Slice variants = tables_.types[type].variants;
    for (std::uint32_t i = variants.first; i < variants.first + variants.count; ++i) {
      const auto mask = masks.find(VariantId{i});
      const Value starts = possible & holds(type, tables_.variants[i].when);
      holding = holding | starts.as(ir::i64)
                              << (mask == masks.end() ? 0 : std::countr_zero(mask->second));
    }
  }
  std::vector<std::pair<std::uint64_t, Block>> cases;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    std::uint64_t wanted = 0;
    for (const VariantId variant : tables_.variant_ids[element.starts[i].start->variants]) {
      wanted |= masks.contains(variant) ? masks[variant] : 1;
    }
    if (wanted % 2 == 0) cases.emplace_back(wanted, blocks[i]);
  }
  code.choose(holding, cases, otherwise);
}

}  // namespace hedge::compiler
