#include "runtime/diagnostics/repairs.h"

#include <algorithm>

namespace hedge {
namespace {

using tables::FormulaKind;

// An attribute that is there says more of the author's intent than one that is not, and its value
// says most. Yet one change is likelier than a drop and an addition together.
constexpr std::uint64_t cost_of_dropping = 8;
constexpr std::uint64_t cost_of_changing = 10;
// A type that knows the attribute's name is nearer than one that does not.
constexpr std::uint64_t cost_of_unknown = 11;

}  // namespace

std::span<const FormulaId> conjuncts_of(const Tables& tables, const tables::Variant& variant) {
  const tables::Formula& when = tables.formulas[variant.when];
  if (when.kind == FormulaKind::all_of) return tables.formula_operands[when.operands];
  return {&variant.when, 1};
}

NameId name_with_bit(const Tables& tables, TypeId type, std::uint32_t bit) {
  for (const tables::NameEntry& entry : tables.name_entries[tables.types[type].attributes]) {
    if (entry.value != no_index && tables.attribute_slots[entry.value].present_bit == bit) {
      return entry.key;
    }
  }
  return foreign_name;
}

std::uint64_t Repairs::cost(VariantId variant) const {
  std::uint64_t sum = cost(tables_.variants[variant].when);
  for (const TagAttribute& attribute : tag_.attributes()) {
    if (attribute.fits) continue;
    const bool is_unknown = attribute.slot == no_index;
    if (is_forbidden(attribute, is_unknown)) return impossible;
    sum += is_unknown ? cost_of_unknown : cost_of_changing;
  }
  return std::min(sum, impossible);
}

std::uint64_t Repairs::cost(FormulaId id) const {
  const tables::Formula& formula = tables_.formulas[id];
  if (formula.kind == FormulaKind::bit_set) return cost_of_setting(formula.bit);
  if (formula.kind == FormulaKind::bit_clear) return cost_of_clearing(formula.bit);
  const bool is_all = formula.kind == FormulaKind::all_of;
  std::uint64_t result = is_all ? 0 : impossible;
  for (const FormulaId operand : tables_.formula_operands[formula.operands]) {
    result = is_all ? result + cost(operand) : std::min(result, cost(operand));
  }
  return std::min(result, impossible);
}

std::uint64_t Repairs::cost_of_setting(std::uint32_t bit) const {
  if (tag_.is_set(bit)) return 0;
  for (const NameId name : rules_.not_added) {
    const std::uint32_t slot =
        tables_.look_up(tables_.types[tag_.matched_type()].attributes, tables_.known_name(name));
    if (slot != no_index && tables_.attribute_slots[slot].present_bit == bit) return impossible;
  }
  return rules_.adding_is_free ? 0 : cost_of_adding;
}

std::uint64_t Repairs::cost_of_clearing(std::uint32_t bit) const {
  const TagAttribute* attribute = tag_.is_set(bit) ? attribute_with_bit(bit) : nullptr;
  if (attribute == nullptr) return 0;
  const bool is_dropped = is_present_bit(*attribute, bit);
  if (is_forbidden(*attribute, is_dropped)) return impossible;
  // One that fits nothing is counted once, with the variant. Its name is still right, so a branch
  // that has no place for it is a little farther.
  if (!attribute->fits) return is_dropped ? cost_of_unknown - cost_of_changing : 0;
  return is_dropped ? cost_of_dropping : cost_of_changing;
}

bool Repairs::is_forbidden(const TagAttribute& attribute, bool is_dropped) const {
  const auto forbids = [&](KeptAttribute kept) {
    return kept.attribute == &attribute && (is_dropped || kept.with_value);
  };
  return forbids(rules_.fault) || forbids(rules_.cause);
}

const TagAttribute* Repairs::attribute_with_bit(std::uint32_t bit) const {
  for (const TagAttribute& attribute : tag_.attributes()) {
    if (attribute.slot == no_index) continue;
    const auto tests = tables_.attribute_tests[tables_.attribute_slots[attribute.slot].tests];
    if (is_present_bit(attribute, bit) ||
        std::ranges::count(tests, bit, &tables::AttributeTest::failed_bit) != 0) {
      return &attribute;
    }
  }
  return nullptr;
}

}  // namespace hedge
