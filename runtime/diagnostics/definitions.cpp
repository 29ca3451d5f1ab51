#include "runtime/diagnostics/definitions.h"

#include <algorithm>

#include "runtime/diagnostics/repairs.h"

namespace hedge {
namespace {

using tables::FormulaKind;

bool requires_bit(const Tables& tables, const tables::Variant& variant, FormulaKind kind,
                  std::uint32_t bit) {
  return std::ranges::any_of(conjuncts_of(tables, variant), [&](FormulaId id) {
    return tables.formulas[id].kind == kind && tables.formulas[id].bit == bit;
  });
}

const tables::AttributeSlot* slot_of(const Tables& tables, TypeId type, KnownName name) {
  const std::uint32_t slot = tables.look_up(tables.types[type].attributes, name);
  return slot == no_index ? nullptr : &tables.attribute_slots[slot];
}

// The value types of which the attribute must have one, or none if that depends on others.
std::span<const ValueTypeId> required_types(const Tables& tables, const tables::Variant& variant,
                                            const tables::AttributeSlot& slot) {
  for (const tables::AttributeTest& test : tables.attribute_tests[slot.tests]) {
    if (slot.tests.count == 1 ||
        requires_bit(tables, variant, FormulaKind::bit_clear, test.failed_bit)) {
      return tables.value_types[test.values];
    }
  }
  return {};
}

// Empty unless the variant requires the attribute, with one value.
std::string_view only_value(const Tables& tables, const tables::Variant& variant, NameId name) {
  const tables::AttributeSlot* slot = slot_of(tables, variant.type, tables.known_name(name));
  if (slot == nullptr || !requires_bit(tables, variant, FormulaKind::bit_set, slot->present_bit)) {
    return {};
  }
  const std::span<const ValueTypeId> types = required_types(tables, variant, *slot);
  if (types.size() != 1) return {};
  const auto constants = tables.values.constants[tables.values.types[types[0]].enumeration];
  return constants.size() == 1 ? text_of(tables.values.text, constants[0].text) : "";
}

}  // namespace

// Errors are rare, so an element's definition is looked for only now.
void Definitions::report(Finding finding, std::size_t rule) {
  const TypeId type = type_at(rule);
  const tables::Definition* found = nullptr;
  for_each_definition(rule, [&](const tables::Definition& definition) {
    if (found == nullptr || (definition.type == type && found->type != type)) found = &definition;
  });
  // The parent of an unexpected child has moved on.
  if (rule > 0 && stack.details[rule].is_unexpected) {
    const KnownName name = tables.known_name(stack.frames[rule].name);
    const auto fitting = std::ranges::find_if(tables.definitions, [&](const auto& definition) {
      return definition.type == type && tables.look_up(definition.names, name) != no_index;
    });
    found = fitting == tables.definitions.end() ? nullptr : &*fitting;
  }
  if (found != nullptr) {
    finding.schema_file = text_of(tables.text, found->place.file);
    finding.schema_position = {found->place.line, found->place.column};
  }
  reporter.add(finding);
}

TypeId Definitions::type_at(std::size_t level) const {
  TypeId type = none<TypeId>;
  threads.for_each(level, [&](const tables::NfaState& thread, const std::uint64_t*) {
    if (type == none<TypeId>) type = tables.variants[thread.variant].type;
  });
  return type == none<TypeId> ? tag.matched_type() : type;
}

// Anywhere in its content. A variant's states follow its start.
bool Definitions::allows(VariantId variant, Refused refused) const {
  for (std::size_t state = index_of(tables.variants[variant].start);
       state < tables.nfa_states.size() && tables.nfa_states[state].variant == variant; ++state) {
    for (const tables::Move& move : tables.moves[tables.nfa_states[state].moves]) {
      if (move.child == text_letter) continue;
      const tables::Definition& child = tables.definitions[move.child];
      if (tables.look_up(child.names, refused.child) == no_index) continue;
      if (refused.attribute == nullptr) return true;
      if (slot_of(tables, child.type, refused.attribute->name) != nullptr) return true;
    }
  }
  return false;
}

// True if some candidates allow what was refused, and none of those allows this value.
bool Definitions::rules_out(std::size_t level, Refused refused, NameId attribute,
                            std::string_view value) {
  bool some_allow = false;
  bool all_reject = true;
  for_each_definition(level, [&](const tables::Definition& definition) {
    const tables::AttributeSlot* slot =
        slot_of(tables, definition.type, tables.known_name(attribute));
    const Slice variants = tables.types[definition.type].variants;
    for (std::uint32_t i = variants.first; all_reject && i < variants.first + variants.count; ++i) {
      if (!allows(VariantId{i}, refused)) continue;
      some_allow = true;
      if (slot == nullptr) continue;
      const auto types = required_types(tables, tables.variants[i], *slot);
      all_reject = !types.empty() && std::ranges::none_of(types, [&](ValueTypeId type) {
        return values.accepts(type, value);
      });
    }
  });
  return some_allow && all_reject;
}

bool Definitions::write_selecting_value(Message& message, std::size_t level, Refused refused) {
  if (level == 0 || stack.details[level].has_error || stack.details[level].is_unexpected)
    return false;
  const tables::Variant* first = nullptr;
  threads.for_each(level, [&](const tables::NfaState& thread, const std::uint64_t*) {
    if (first == nullptr) first = &tables.variants[thread.variant];
  });
  if (first == nullptr) return false;
  for (const FormulaId conjunct : conjuncts_of(tables, *first)) {
    if (tables.formulas[conjunct].kind != FormulaKind::bit_set) continue;
    const NameId name = name_with_bit(tables, first->type, tables.formulas[conjunct].bit);
    const std::string_view value = only_value(tables, *first, name);
    if (value.empty() || !rules_out(level, refused, name, value)) continue;
    message << " in " << Quoted{reporter.element_name(level)} << " when its "
            << Quoted{expected_.display_name(name, NameOf::attribute).view()} << " is "
            << Quoted{value};
    return true;
  }
  return false;
}

}  // namespace hedge
