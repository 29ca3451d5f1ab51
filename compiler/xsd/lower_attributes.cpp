// The attributes of a type. The four of xsi: are never among them, even where a type refers to one
// or has a wildcard: they are for the validator, and have patterns and tables of their own.
#include <llvm/ADT/STLExtras.h>

#include "compiler/support/sorted.h"
#include "compiler/xsd/lowering.h"

namespace hedge::compiler::xsd {

const AttributeUse* find_use(const Type& type, const Attribute& attribute) {
  const auto found = std::ranges::find(type.attributes.uses, &attribute, &AttributeUse::attribute);
  return found == type.attributes.uses.end() ? nullptr : *found;
}

PatternId Lowering::attributes(const Type& type) {
  if (const auto known = attributes_.find(&type); known != attributes_.end()) return known->second;
  std::vector<PatternId> operands;
  for (const AttributeUse* use : type.attributes.uses) {
    if (llvm::is_contained(schema_.xsi.all(), use->attribute)) {
      check_xsi_use(*use);
      continue;
    }
    const PatternId present = attribute(*use->attribute, use->effective_constraint(), true);
    operands.push_back(use->required ? present : patterns_.optional(present));
  }
  if (type.attributes.wildcard) operands.push_back(other_attributes(type.attributes));
  return attributes_[&type] = patterns_.group(std::move(operands));
}

void Lowering::check_xsi_use(const AttributeUse& use) {
  if (use.attribute == schema_.xsi.nil) return;
  const bool is_fixed = use.constraint && use.constraint->is_fixed;
  if (is_fixed || (use.required && use.attribute != schema_.xsi.type)) {
    errors_.add(use.location, "unsupported", "a {0} 'xsi:{1}' is not supported",
                is_fixed ? "fixed" : "required", grammar_.names.local(use.attribute->name));
  }
}

PatternId Lowering::attribute(const Attribute& declaration,
                              const std::optional<ValueConstraint>& constraint, bool is_supplied) {
  ValueTypeId type = declaration.type->values;
  std::optional<std::string> supplied;
  if (constraint && constraint->is_fixed) {
    type = llvm::cantFail(values_.equal_to(type, constraint->value));
  }
  if (constraint && is_supplied) supplied = constraint->value.text;
  return patterns_.attribute(grammar_.name_class(declaration.name), type, std::move(supplied));
}

PatternId Lowering::other_attributes(const AttributeSet& set) {
  const Names& names = grammar_.names;
  const Wildcard& wildcard = *set.wildcard;
  NameClass taken;
  bool has_id = false;
  for (const Attribute* xsi : schema_.xsi.all()) taken.flips.push_back(xsi->name);
  for (const AttributeUse* use : set.uses) {
    taken.flips.push_back(use->attribute->name);
    has_id = has_id || use->attribute->type->is_id;
  }
  sort_unique(taken.flips);
  NameClass open = subtract(wildcard.names, taken, names);

  std::vector<PatternId> plain;
  std::vector<PatternId> ids = {empty_pattern};
  NameClass declared;
  for (const Attribute* global : schema_.global_attributes) {
    if (wildcard.processing == Processing::skip || !open.contains(global->name, names)) continue;
    declared.flips.push_back(global->name);
    (global->type->is_id ? ids : plain).push_back(attribute(*global, global->constraint, false));
  }
  sort_unique(declared.flips);
  open = subtract(open, declared, names);
  if (wildcard.processing != Processing::strict && !open.empty()) {
    plain.push_back(
        patterns_.attribute(grammar_.name_classes.intern(std::move(open)), values_.any_text()));
  }
  // An element has one ID attribute at most (cvc-complex-type.5).
  return patterns_.group({patterns_.repeat(patterns_.choice(std::move(plain)), 0, unbounded),
                          has_id ? empty_pattern : patterns_.choice(std::move(ids))});
}

}  // namespace hedge::compiler::xsd
