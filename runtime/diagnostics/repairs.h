// How far a start tag is from fitting a variant: the cheapest repair, made of attributes to add,
// drop or change. Forbidding some repairs tells why an attribute is wrong. If 'unit' is missing,
// and a repair can do without it only by changing 'of', then 'unit' is required because of 'of'.
#pragma once

#include <cstdint>
#include <span>

#include "runtime/automaton/tag_matcher.h"

namespace hedge {

// An attribute that a repair must not drop.
struct KeptAttribute {
  const TagAttribute* attribute = nullptr;
  bool with_value = false;  // nor change
};

struct RepairRules {
  std::span<const NameId> not_added = {};
  KeptAttribute fault = {};
  KeptAttribute cause = {};
  bool adding_is_free = false;
};

// For the type that the tag was last matched with.
class Repairs {
 public:
  static constexpr std::uint64_t cost_of_adding = 3;
  static constexpr std::uint64_t impossible = UINT32_MAX;

  Repairs(const Tables& tables, const TagMatcher& tag, const RepairRules& rules = {})
      : tables_(tables), tag_(tag), rules_(rules) {}

  std::uint64_t cost(VariantId variant) const;
  // Without the attributes that fit nowhere in the type.
  std::uint64_t cost(FormulaId formula) const;

  // The attribute whose slot has this as its present bit, or as the failed bit of a test.
  const TagAttribute* attribute_with_bit(std::uint32_t bit) const;
  bool is_present_bit(const TagAttribute& attribute, std::uint32_t bit) const {
    return tables_.attribute_slots[attribute.slot].present_bit == bit;
  }

 private:
  std::uint64_t cost_of_setting(std::uint32_t bit) const;
  std::uint64_t cost_of_clearing(std::uint32_t bit) const;
  bool is_forbidden(const TagAttribute& attribute, bool is_dropped) const;

  const Tables& tables_;
  const TagMatcher& tag_;
  RepairRules rules_;
};

// The formulas that must all hold for the variant to start.
std::span<const FormulaId> conjuncts_of(const Tables& tables, const tables::Variant& variant);
// The name of the slot whose present bit this is, or foreign_name.
NameId name_with_bit(const Tables& tables, TypeId type, std::uint32_t bit);

}  // namespace hedge
