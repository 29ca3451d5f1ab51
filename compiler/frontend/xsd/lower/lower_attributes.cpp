// The attributes of a type. The four of xsi: are for the validator: any element may have them, a
// wildcard does not apply to them, and a type's reference to one can only require or fix it.
#include <llvm/ADT/STLExtras.h>

#include "compiler/frontend/xsd/lower/lowering.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler::xsd {

const AttributeUse* find_use(const Type& type, const Attribute& attribute) {
  const auto found = std::ranges::find(type.attributes.uses, &attribute, &AttributeUse::attribute);
  return found == type.attributes.uses.end() ? nullptr : *found;
}

// Every element may have them. One that some type requires or fixes is left to each type.
void Lowering::add_location_hints() {
  for (const Attribute* hint :
       {schema_.xsi.schema_location, schema_.xsi.no_namespace_schema_location}) {
    const auto constrains = [&](const AttributeUse& use) {
      return use.attribute == hint && (use.required || use.is_fixed());
    };
    if (llvm::any_of(schema_.attribute_uses, constrains)) {
      constrained_hints_.push_back(hint);
    } else {
      grammar_.global_attributes.push_back({hint->name, hint->type->values});
    }
  }
}

PatternId Lowering::attributes(const Type& type) {
  // Nothing is valid for xs:error. Its value is to say so, and not each of the attributes.
  if (&type == schema_.error_type) return attributes(*schema_.any_type);
  if (const auto known = attributes_.find(&type); known != attributes_.end()) return known->second;
  std::vector<PatternId> operands;
  for (const AttributeUse* use : type.attributes.uses) {
    if (!llvm::is_contained(schema_.xsi.all(), use->attribute)) {
      operands.push_back(attribute_use(*use));
    }
  }
  for (const Attribute* hint : constrained_hints_) {
    const AttributeUse* use = find_use(type, *hint);
    operands.push_back(attribute_use(use != nullptr ? *use : AttributeUse{hint, {}, false}));
  }
  if (type.attributes.wildcard && afford(schema_.global_attributes.size(), type.location)) {
    operands.push_back(other_attributes(type));
  }
  return attributes_[&type] = patterns_.group(std::move(operands));
}

PatternId Lowering::attribute_use(const AttributeUse& use) {
  const PatternId present = attribute(*use.attribute, use.effective_constraint(), true);
  return use.required ? present : patterns_.optional(present);
}

PatternId Lowering::attribute(const Attribute& declaration,
                              const std::optional<ValueConstraint>& constraint, bool is_supplied) {
  ValueTypeId type = values_of(*declaration.type);
  std::optional<std::string> supplied;
  if (constraint && constraint->is_fixed && type == declaration.type->values) {
    type = llvm::cantFail(values_.equal_to(type, constraint->value));
  }
  if (constraint && is_supplied) supplied = constraint->value.text;
  return patterns_.attribute(grammar_.name_class(declaration.name), type, std::move(supplied));
}

// In XSD 1.1 an attribute that a base declares keeps to its type there (cvc-complex-type.5).
bool Lowering::keeps_local_type(const Attribute& global, const Type& type) const {
  for (const Type* step = type.base; schema_.is_xsd11() && step != nullptr; step = step->base) {
    for (const AttributeUse* use : step->attributes.uses) {
      if (use->attribute->name == global.name)
        return is_derived(*global.type, *use->attribute->type);
    }
  }
  return true;
}

PatternId Lowering::other_attributes(const Type& type) {
  const AttributeSet& set = type.attributes;
  const Names& names = grammar_.names;
  const Wildcard& wildcard = *set.wildcard;
  NameClass taken;
  bool has_id = false;
  for (const Attribute* xsi : schema_.xsi.all()) taken.flips.push_back(xsi->name);
  for (const AttributeUse* use : set.uses) {
    taken.flips.push_back(use->attribute->name);
    has_id = has_id || use->attribute->type->is_id;
  }
  if (wildcard.excludes_declared) {
    for (const Attribute* global : schema_.global_attributes) taken.flips.push_back(global->name);
  }
  sort_unique(taken.flips);
  NameClass open = subtract(wildcard.names, taken, names);

  std::vector<PatternId> plain;
  std::vector<PatternId> ids = {empty_pattern};
  NameClass declared;
  for (const Attribute* global : schema_.global_attributes) {
    if (wildcard.processing == Processing::skip || !open.contains(global->name, names)) continue;
    declared.flips.push_back(global->name);
    if (!keeps_local_type(*global, type)) continue;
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
