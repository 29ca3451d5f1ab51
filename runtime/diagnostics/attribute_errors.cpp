#include "runtime/diagnostics/attribute_errors.h"

#include <algorithm>

#include "runtime/diagnostics/xsi_slips.h"

namespace hedge {
namespace {

using tables::FormulaKind;

// Each attribute that is tried as a cause costs a pass over the candidates.
constexpr std::size_t most_causes = 48;

}  // namespace

// Calls f with the tag matched to the variant's type, and ends with the nearest matched again.
template <class F>
void AttributeErrors::for_each_variant(const Mismatch& mismatch, F f) {
  for (const Candidate& candidate : mismatch.candidates) {
    if (candidate.type == none<TypeId>) continue;
    if (candidate.type != tag.matched_type()) tag.match(candidate.type, *candidate.traits);
    const Slice variants = tables.types[candidate.type].variants;
    for (std::uint32_t i = 0; i < variants.count; ++i) {
      f(VariantId{variants.first + i});
    }
  }
  if (mismatch.nearest.type != tag.matched_type())
    tag.match(mismatch.nearest.type, *mismatch.nearest.traits);
}

std::uint64_t AttributeErrors::least_cost(const Mismatch& mismatch, const RepairRules& rules) {
  std::uint64_t least = Repairs::impossible;
  for_each_variant(mismatch, [&](VariantId variant) {
    least = std::min(least, Repairs(tables, tag, rules).cost(variant));
  });
  return least;
}

// `rules` keep the fault. Its cause is an attribute that every repair must then drop or change.
bool AttributeErrors::write_cause(Message& message, const Mismatch& mismatch, RepairRules rules) {
  if (tag.attributes().empty() || tag.attributes().size() + rules.not_added.size() > most_causes ||
      least_cost(mismatch, rules) == Repairs::impossible) {
    return false;
  }
  const auto is_cause = [&](const TagAttribute& attribute, bool with_value) {
    rules.cause = {&attribute, with_value};
    return least_cost(mismatch, rules) == Repairs::impossible;
  };
  const TagAttribute* present = nullptr;
  for (const TagAttribute& attribute : tag.attributes()) {
    if (&attribute == rules.fault.attribute || attribute.slot == no_index) continue;
    if (!is_cause(attribute, attribute.fits)) continue;
    if (!is_cause(attribute, false)) {
      message << " when " << Quoted{attribute.source->name.written} << " is "
              << reporter.quote(attribute.source->value);
      return true;
    }
    if (present == nullptr) present = &attribute;
  }
  if (present != nullptr) message << " together with " << Quoted{present->source->name.written};
  return present != nullptr;
}

void AttributeErrors::add_for(const TagAttribute& attribute, const char* code,
                              const Message& message) {
  const Attribute& source = *attribute.source;
  Finding finding{code, source.offset, message.view(), expected_.items(), source.name.written};
  finding.value = source.value;
  definitions_.report(finding, stack.top());
}

void AttributeErrors::wrong_attributes(const Mismatch& mismatch) {
  misspelt_.clear();
  for (const TagAttribute& attribute : tag.attributes()) {
    if (attribute.fits || !reporter.admit()) continue;
    const bool is_global = std::ranges::count(tables.global_attributes, attribute.name.id,
                                              &tables::GlobalAttribute::name) != 0;
    if (attribute.slot == no_index && !is_global) {
      unknown_attribute(mismatch, attribute);
    } else {
      wrong_attribute_value(mismatch, attribute, no_index);
    }
  }
  explain_formula(mismatch, tables.variants[mismatch.variant].when);
}

void AttributeErrors::explain_formula(const Mismatch& mismatch, FormulaId id) {
  const Repairs repairs(tables, tag);
  const std::uint64_t cost = repairs.cost(id);
  if (cost == 0) return;
  const tables::Formula& formula = tables.formulas[id];
  const std::span<const FormulaId> operands = tables.formula_operands[formula.operands];
  if (formula.kind == FormulaKind::all_of) {
    for (const FormulaId operand : operands) explain_formula(mismatch, operand);
  } else if (formula.kind == FormulaKind::bit_set) {
    missing_attribute(mismatch, {&id, 1});
  } else if (formula.kind == FormulaKind::bit_clear) {
    const TagAttribute& attribute = *repairs.attribute_with_bit(formula.bit);
    if (!attribute.fits || !reporter.admit()) return;
    if (repairs.is_present_bit(attribute, formula.bit)) {
      conflicting_attribute(mismatch, attribute);
    } else {
      wrong_attribute_value(mismatch, attribute, formula.bit);
    }
  } else {
    const auto is_nearest = [&](FormulaId operand) { return repairs.cost(operand) == cost; };
    if (cost == Repairs::cost_of_adding && std::ranges::count_if(operands, is_nearest) != 1) {
      return missing_attribute(mismatch, operands);
    }
    const auto nearest = std::ranges::find_if(operands, is_nearest);
    if (nearest != operands.end()) explain_formula(mismatch, *nearest);
  }
}

// Expects each attribute that would alone make the formula hold.
void AttributeErrors::expect_missing(FormulaId id) {
  if (Repairs(tables, tag).cost(id) != Repairs::cost_of_adding) return;
  const tables::Formula& formula = tables.formulas[id];
  if (formula.kind == FormulaKind::bit_set) {
    expected_.add(name_with_bit(tables, tag.matched_type(), formula.bit));
  }
  for (const FormulaId operand : tables.formula_operands[formula.operands]) expect_missing(operand);
}

void AttributeErrors::missing_attribute(const Mismatch& mismatch, std::span<const FormulaId> any) {
  // Once there are errors enough, no name is looked up.
  if (misspelt_.empty() && !reporter.admit()) return;
  expected_.clear();
  for (const FormulaId formula : any) expect_missing(formula);
  const auto is_misspelt = [&](NameId name) { return std::ranges::count(misspelt_, name) != 0; };
  if (std::ranges::any_of(expected_.names(), is_misspelt)) return;
  if (!misspelt_.empty() && !reporter.admit()) return;
  // Where only one is missing, the one that an equally near candidate lacks would do as well.
  if (const Repairs repairs(tables, tag);
      repairs.cost(tables.variants[mismatch.variant].when) == Repairs::cost_of_adding) {
    const std::uint64_t least = repairs.cost(mismatch.variant);
    for_each_variant(mismatch, [&](VariantId variant) {
      if (repairs.cost(variant) == least) expect_missing(tables.variants[variant].when);
    });
  }
  const std::span<const std::string_view> names = expected_.finish(NameOf::attribute);
  Message message("attribute ");
  expected_.write(message);
  message << " is required";
  if (!write_cause(message, mismatch, {.not_added = expected_.names()})) {
    message << " on element " << Quoted{mismatch.start.name.written};
  }
  definitions_.report({"missing-attribute", mismatch.start.offset, message.view(), names},
                      stack.top());
}

void AttributeErrors::conflicting_attribute(const Mismatch& mismatch,
                                            const TagAttribute& attribute) {
  expected_.clear();
  Message message("attribute ", Quoted{attribute.source->name.written}, " is not allowed");
  if (!write_cause(message, mismatch, {.fault = {&attribute}})) {
    message << " together with the other attributes of this element";
  }
  add_for(attribute, "unexpected-attribute", message);
}

void AttributeErrors::lead_with_required(const Mismatch& mismatch) {
  required_bits_.clear();
  if (!required_bits_.resize(tables.types[tag.matched_type()].bit_count, 0)) return;
  for (const FormulaId id : conjuncts_of(tables, tables.variants[mismatch.variant])) {
    if (tables.formulas[id].kind == FormulaKind::bit_set)
      required_bits_[tables.formulas[id].bit] = 1;
  }
  for (const tables::NameEntry& entry :
       tables.name_entries[tables.types[tag.matched_type()].attributes]) {
    if (entry.value != no_index &&
        required_bits_[tables.attribute_slots[entry.value].present_bit] != 0) {
      expected_.lead_with(entry.key);
    }
  }
}

void AttributeErrors::unknown_attribute(const Mismatch& mismatch, const TagAttribute& attribute) {
  const QualifiedName& name = attribute.source->name;
  expected_.clear();
  for (const tables::NameEntry& entry :
       tables.name_entries[tables.types[tag.matched_type()].attributes]) {
    if (entry.value != no_index && !tag.is_set(tables.attribute_slots[entry.value].present_bit)) {
      expected_.add(entry.key);
    }
  }
  if (expected_.can_afford(expected_.names().size())) lead_with_required(mismatch);
  const std::span<const std::string_view> names = expected_.finish(NameOf::attribute);
  Message message("attribute ", Quoted{name.written});
  if (const NameId namesake = expected_.find_namesake(name); namesake != none<NameId>) {
    static_cast<void>(misspelt_.push(namesake));
    expected_.write_namespace_advice(message, name, namesake);
    return add_for(attribute, "wrong-namespace", message);
  }
  const std::size_t level = stack.top();
  message << " is not allowed on element " << Quoted{mismatch.start.name.written};
  const bool has_cause =
      write_cause(message, mismatch, {.fault = {&attribute}}) ||
      definitions_.write_selecting_value(message, level - 1,
                                         {tables.known_name(stack.frames[level].name), &attribute});
  const NameId close = has_cause ? none<NameId> : expected_.find_close_name(name);
  if (attribute.source == tag.xsi_nil() && mismatch.nearest.traits->selector != none<SelectorId>) {
    message << ", which is not nillable";
  } else if (mismatch.nearest.traits->selector != none<SelectorId> &&
             write_xsi_slip(message, name)) {
    expected_.clear();
  } else if (close != none<NameId>) {
    static_cast<void>(misspelt_.push(close));
    expected_.suggest(message, close, NameOf::attribute);
  } else if (!names.empty()) {
    expected_.write(message << "; expected ");
  }
  add_for(attribute, "unexpected-attribute", message);
}

// The types of the test with this bit, or of all the tests of its slot.
void AttributeErrors::gather_failed_tests(const TagAttribute& attribute, std::uint32_t failed_bit) {
  if (attribute.slot == no_index) return;
  for (const tables::AttributeTest& test :
       tables.attribute_tests[tables.attribute_slots[attribute.slot].tests]) {
    if (failed_bit != no_index && test.failed_bit != failed_bit) continue;
    for (const ValueTypeId type : tables.value_types[test.values]) {
      if (std::ranges::count(value_types_, type) == 0 &&
          !values.accepts(type, attribute.source->value)) {
        static_cast<void>(value_types_.push(type));
      }
    }
  }
}

void AttributeErrors::gather_nearest_tests(const TagAttribute& attribute, const Repairs& repairs,
                                           FormulaId id) {
  const tables::Formula& formula = tables.formulas[id];
  if (formula.kind == FormulaKind::bit_clear) return gather_failed_tests(attribute, formula.bit);
  const std::uint64_t cost = repairs.cost(id);
  for (const FormulaId operand : tables.formula_operands[formula.operands]) {
    if (formula.kind == FormulaKind::all_of || repairs.cost(operand) == cost) {
      gather_nearest_tests(attribute, repairs, operand);
    }
  }
}

// The types that would go with the other attributes, even if more had to be added.
void AttributeErrors::gather_value_types(const Mismatch& mismatch, const TagAttribute& attribute) {
  const RepairRules rules{.fault = {&attribute}, .adding_is_free = true};
  const std::uint64_t least = least_cost(mismatch, rules);
  if (least == Repairs::impossible) return;
  for_each_variant(mismatch, [&](VariantId variant) {
    const Repairs repairs(tables, tag, rules);
    if (attribute.slot == no_index || repairs.cost(variant) != least) return;
    if (tables.attribute_slots[attribute.slot].tests.count == 1) {
      gather_failed_tests(attribute, no_index);
    } else {
      gather_nearest_tests(attribute, repairs, tables.variants[variant].when);
    }
  });
}

// `failed_bit` is that of the nearest test, or no_index if the value fails all of them.
void AttributeErrors::wrong_attribute_value(const Mismatch& mismatch, const TagAttribute& attribute,
                                            std::uint32_t failed_bit) {
  value_types_.clear();
  for (const tables::GlobalAttribute& global : tables.global_attributes) {
    if (attribute.slot != no_index || global.name != attribute.name.id) continue;
    static_cast<void>(value_types_.push(global.type));
  }
  if (failed_bit != no_index) gather_failed_tests(attribute, failed_bit);
  gather_value_types(mismatch, attribute);
  if (value_types_.empty()) gather_failed_tests(attribute, no_index);

  const Attribute& source = *attribute.source;
  Message message("attribute ", Quoted{source.name.written}, ": ", reporter.quote(source.value));
  Message problems;
  value_errors_.write(problems, value_types_.span(), source.value, nullptr);
  if (Message cause; !write_cause(cause, mismatch, {.fault = {&attribute, true}})) {
    message << problems.view();
  } else if (expected_.items().empty()) {
    message << " is not allowed" << cause.view() << ": it" << problems.view();
  } else {
    write_values(expected_.items(), message << " is not allowed" << cause.view() << "; expected ",
                 expected_.unlisted());
  }
  add_for(attribute, "invalid-value", message);
}

}  // namespace hedge
