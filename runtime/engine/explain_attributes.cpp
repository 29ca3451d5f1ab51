// A start tag that fits no variant is explained by its nearest miss: the fewest attributes to add,
// drop or change so that a variant's formula holds.
#include <algorithm>

#include "runtime/engine/explain.h"
#include "runtime/support/characters.h"
#include "runtime/support/spelling.h"

namespace hedge {
namespace {

using tables::FormulaKind;

// An attribute that is there says more of the author's intent than one that is not, and its value
// says most.
constexpr std::uint64_t cost_of_adding = 2;
constexpr std::uint64_t cost_of_dropping = 3;
constexpr std::uint64_t cost_of_changing = 5;
constexpr std::uint64_t impossible = UINT32_MAX;

void write_reason(Message& message, const TagAttribute* because, const Reporter& reporter) {
  if (because == nullptr) return;
  message << " when " << Quoted{because->source->name.written} << " is "
          << reporter.quote(because->source->value);
}

}  // namespace

std::uint64_t Explainer::distance_to(VariantId variant) {
  std::uint64_t distance = distance_to(tables.variants[variant].when);
  for (const TagAttribute& attribute : tag.attributes()) {
    if (!attribute.fits)
      distance += attribute.slot == no_index ? cost_of_changing + 1 : cost_of_changing;
  }
  return distance;
}

std::uint64_t Explainer::distance_to(FormulaId id) {
  const tables::Formula& formula = tables.formulas[id];
  if (formula.kind == FormulaKind::bit_set) return tag.is_set(formula.bit) ? 0 : cost_of_adding;
  if (formula.kind == FormulaKind::bit_clear) {
    const TagAttribute* attribute =
        tag.is_set(formula.bit) ? attribute_with_bit(formula.bit) : nullptr;
    // One that fits nothing has been counted already.
    if (attribute == nullptr || !attribute->fits) return 0;
    return tables.attribute_slots[attribute->slot].present_bit == formula.bit ? cost_of_dropping
                                                                              : cost_of_changing;
  }
  std::uint64_t distance = formula.kind == FormulaKind::all_of ? 0 : impossible;
  for (const FormulaId operand : tables.formula_operands[formula.operands]) {
    distance = formula.kind == FormulaKind::all_of ? distance + distance_to(operand)
                                                   : std::min(distance, distance_to(operand));
  }
  return distance;
}

// The attribute whose slot has this as its present bit or as the failed bit of a test.
const TagAttribute* Explainer::attribute_with_bit(std::uint32_t bit) const {
  for (const TagAttribute& attribute : tag.attributes()) {
    if (attribute.slot == no_index) continue;
    const tables::AttributeSlot& slot = tables.attribute_slots[attribute.slot];
    const auto tests = tables.attribute_tests[slot.tests];
    if (slot.present_bit == bit ||
        std::ranges::count(tests, bit, &tables::AttributeTest::failed_bit) != 0) {
      return &attribute;
    }
  }
  return nullptr;
}

NameId Explainer::name_with_bit(std::uint32_t bit) const {
  for (const tables::NameEntry& entry :
       tables.name_entries[tables.types[tag.matched_type()].attributes]) {
    if (entry.value != no_index && tables.attribute_slots[entry.value].present_bit == bit)
      return entry.key;
  }
  return foreign_name;
}

void Explainer::wrong_attributes(const StartTag& start, VariantId variant) {
  misspelt_ = none<NameId>;
  for (const TagAttribute& attribute : tag.attributes()) {
    if (attribute.fits || !reporter.admit()) continue;
    const bool is_global = std::ranges::count(tables.global_attributes, attribute.name.id,
                                              &tables::GlobalAttribute::name) != 0;
    if (attribute.slot == no_index && !is_global) {
      unknown_attribute(attribute);
    } else {
      wrong_attribute_value(attribute, no_index, nullptr);
    }
  }
  explain_formula(start, tables.variants[variant].when, nullptr);
}

// An attribute whose value picked this branch out of several.
const TagAttribute* Explainer::find_selecting_attribute(const tables::Formula& all) const {
  for (const FormulaId operand : tables.formula_operands[all.operands]) {
    const tables::Formula& formula = tables.formulas[operand];
    if (formula.kind != FormulaKind::bit_clear || tag.is_set(formula.bit)) continue;
    if (const TagAttribute* attribute = attribute_with_bit(formula.bit)) return attribute;
  }
  return nullptr;
}

void Explainer::explain_formula(const StartTag& start, FormulaId id, const TagAttribute* because) {
  const std::uint64_t distance = distance_to(id);
  if (distance == 0) return;
  const tables::Formula& formula = tables.formulas[id];
  const std::span<const FormulaId> operands = tables.formula_operands[formula.operands];
  if (formula.kind == FormulaKind::all_of) {
    if (const TagAttribute* selecting = find_selecting_attribute(formula)) because = selecting;
    for (const FormulaId operand : operands) explain_formula(start, operand, because);
  } else if (formula.kind == FormulaKind::bit_set) {
    missing_attribute(start, {&id, 1}, because);
  } else if (formula.kind == FormulaKind::bit_clear) {
    const TagAttribute& attribute = *attribute_with_bit(formula.bit);
    if (!reporter.admit()) return;
    if (tables.attribute_slots[attribute.slot].present_bit == formula.bit) {
      conflicting_attribute(attribute, because);
    } else {
      wrong_attribute_value(attribute, formula.bit, because == &attribute ? nullptr : because);
    }
  } else {
    const auto is_nearest = [&](FormulaId operand) { return distance_to(operand) == distance; };
    if (distance == cost_of_adding && std::ranges::count_if(operands, is_nearest) != 1) {
      return missing_attribute(start, operands, because);
    }
    const auto nearest = std::ranges::find_if(operands, is_nearest);
    if (nearest != operands.end()) explain_formula(start, *nearest, because);
  }
}

// Expects each attribute that would alone make the formula hold.
void Explainer::expect_missing(FormulaId id) {
  if (distance_to(id) != cost_of_adding) return;
  const tables::Formula& formula = tables.formulas[id];
  if (formula.kind == FormulaKind::bit_set) expect(name_with_bit(formula.bit));
  for (const FormulaId operand : tables.formula_operands[formula.operands]) expect_missing(operand);
}

void Explainer::missing_attribute(const StartTag& start, std::span<const FormulaId> any,
                                  const TagAttribute* because) {
  clear_expected();
  for (const FormulaId formula : any) expect_missing(formula);
  if (std::ranges::count(expected_names_, misspelt_) != 0 || !reporter.admit()) return;
  const std::span<const std::string_view> names = expected();
  Message message("attribute ");
  write_list(message, names);
  message << " is required";
  if (because == nullptr) message << " on element " << Quoted{start.name.written};
  write_reason(message, because, reporter);
  add({"missing-attribute", start.offset, message.view(), names}, stack.frames.size() - 1);
}

void Explainer::conflicting_attribute(const TagAttribute& attribute, const TagAttribute* because) {
  const Attribute& source = *attribute.source;
  Message message("attribute ", Quoted{source.name.written}, " is not allowed");
  if (because == nullptr) message << " together with the other attributes of this element";
  write_reason(message, because, reporter);
  add({"unexpected-attribute", source.offset, message.view(), {}, source.name.written},
      stack.frames.size() - 1);
}

void Explainer::unknown_attribute(const TagAttribute& attribute) {
  const Attribute& source = *attribute.source;
  const std::size_t level = stack.frames.size() - 1;
  clear_expected();
  for (const tables::NameEntry& entry :
       tables.name_entries[tables.types[tag.matched_type()].attributes]) {
    if (entry.value != no_index && !tag.is_set(tables.attribute_slots[entry.value].present_bit)) {
      expect(entry.key);
    }
  }
  const std::span<const std::string_view> names = expected();
  const std::string_view close = closest_spelling(source.name.local, names);
  for (const NameId name : expected_names_) {
    if (!close.empty() && display_name(name).view() == close) misspelt_ = name;
  }
  Message message("attribute ", Quoted{source.name.written});
  const bool is_misplaced = write_namespace_advice(message, source.name);
  if (!is_misplaced) {
    message << " is not allowed on element " << Quoted{reporter.element_name(level)};
    if (&source == tag.xsi_nil()) {
      message << ", which is not nillable";
    } else if (!close.empty()) {
      write_spelling_advice(message, source.name.local);
    } else if (!names.empty()) {
      write_list(message << "; expected ", names);
    }
  }
  add({is_misplaced ? "wrong-namespace" : "unexpected-attribute", source.offset, message.view(),
       names, source.name.written},
      level);
}

// Against the test with this bit, or against all the tests of its slot.
void Explainer::wrong_attribute_value(const TagAttribute& attribute, std::uint32_t failed_bit,
                                      const TagAttribute* because) {
  const Attribute& source = *attribute.source;
  value_types_.clear();
  const auto consider = [&](ValueTypeId type) {
    if (!values.accepts(type, source.value)) static_cast<void>(value_types_.push(type));
  };
  for (const tables::GlobalAttribute& global : tables.global_attributes) {
    if (attribute.slot == no_index && global.name == attribute.name.id) consider(global.type);
  }
  const Slice tests =
      attribute.slot == no_index ? Slice{} : tables.attribute_slots[attribute.slot].tests;
  for (const tables::AttributeTest& test : tables.attribute_tests[tests]) {
    if (failed_bit != no_index && test.failed_bit != failed_bit) continue;
    for (const ValueTypeId type : tables.value_types[test.values]) consider(type);
  }
  Message message("attribute ", Quoted{source.name.written});
  write_reason(message, because, reporter);
  message << ": " << reporter.quote(source.value);
  write_problems(message, source.value, value_types_.span(), nullptr);
  add({"invalid-value", source.offset, message.view(), expected_.span(), source.name.written},
      stack.frames.size() - 1);
}

void Explainer::no_type(const StartTag& start) {
  const std::size_t level = stack.frames.size() - 1;
  Message message("element ", Quoted{start.name.written});
  clear_expected();
  bool is_undeclared = false;
  threads.for_each(level - 1, [&](const tables::NfaState& thread, const std::uint64_t*) {
    for (const tables::Move& move : tables.moves[thread.moves]) {
      if (move.child == text_letter) continue;
      const tables::Definition& definition = tables.definitions[move.child];
      if (definition.traits.selector == none<SelectorId> ||
          tables.look_up(definition.names, tables.known_name(stack.frames[level].name)) ==
              no_index) {
        continue;
      }
      is_undeclared = is_undeclared || definition.traits.is_undeclared != 0;
      for (const tables::NameEntry& entry :
           tables.name_entries[tables.selectors[definition.traits.selector]]) {
        if (tables.types[entry.value].variants.count != 0) expect(entry.key);
      }
    }
  });
  const std::span<const std::string_view> names = expected();
  const Attribute* type = tag.xsi_type();
  if (type == nullptr && is_undeclared) {
    if (level == 1) {
      return unexpected_element(start, tables.known_name(stack.frames[level].name), false);
    }
    message << " is not declared in the schema";
    return add({"unexpected-element", start.offset, message.view()}, level - 1);
  }
  if (type == nullptr) {
    message << " has an abstract type, and needs an xsi:type";
  } else {
    message << " cannot have the xsi:type " << reporter.quote(type->value);
    if (stack.details.back().selected == foreign_name) message << ", whose namespace is unknown";
  }
  if (!names.empty()) write_list(message << "; expected ", names);
  add({"invalid-type", start.offset, message.view(), names}, level);
}

}  // namespace hedge
