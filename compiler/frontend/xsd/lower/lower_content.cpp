// What an element of a type holds: its attributes, and then its text or its children.
#include <llvm/Support/SaveAndRestore.h>

#include "compiler/frontend/xsd/lower/lowering.h"
#include "compiler/frontend/xsd/lower/precedence.h"

namespace hedge::compiler::xsd {

PatternId Lowering::content(const Type& type, Extras extras) {
  const PatternId rest = body(type, extras);
  return patterns_.group({attributes(type), rest});
}

PatternId Lowering::body(const Type& type, Extras extras) {
  PatternId body = children(type, extras.constraint);
  const AttributeUse* nil_use = find_use(type, *schema_.xsi.nil);
  const bool needs_nil = nil_use != nullptr && nil_use->required;
  if (extras.is_nillable && &type != schema_.error_type) {
    const PatternId is_false = nil_attribute("false", nil_use);
    body = patterns_.group({needs_nil ? is_false : patterns_.optional(is_false), body});
    if (extras.constraint == nullptr || !extras.constraint->is_fixed) {
      const PatternId nothing = patterns_.value(nil_text(type));
      body = patterns_.choice({body, patterns_.group({nil_attribute("true", nil_use), nothing})});
    }
  } else if (needs_nil) {
    return not_allowed_pattern;
  }
  return body;
}

// A field may match a nil element only if that has a simple type, which the text's type then shows.
ValueTypeId Lowering::nil_text(const Type& type) {
  if (!has_element_fields_ || type.simple_content() == nullptr) return values_.empty_text();
  const Facet empty{FacetKind::length, {"0"}};
  return llvm::cantFail(values_.restrict(*values_.builtin("string"), {&empty, 1}));
}

// `use` is the type's own reference to xsi:nil, if it has one.
PatternId Lowering::nil_attribute(const char* value, const AttributeUse* use) {
  const Attribute& nil = *schema_.xsi.nil;
  const ValueTypeId boolean = nil.type->values;
  if (use != nullptr && use->is_fixed() &&
      !values_.same_value(boolean, {value}, boolean, use->constraint->value)) {
    return not_allowed_pattern;
  }
  return patterns_.attribute(grammar_.name_class(nil.name),
                             llvm::cantFail(values_.equal_to(boolean, {value})));
}

// The value constraint suits the declared type, but may not suit one that xsi:type names. Then a
// fixed value allows nothing, and a default forbids the element to be empty.
PatternId Lowering::children(const Type& type, const ValueConstraint* constraint) {
  if (const Type* simple = type.simple_content()) return text(values_of(*simple), constraint);
  if (type.content == Content::empty) {
    return constraint != nullptr ? not_allowed_pattern : patterns_.value(values_.empty_text());
  }
  const bool is_mixed = type.content == Content::mixed;
  const PatternId model = content_model(type);
  const bool is_fixed = constraint != nullptr && constraint->is_fixed;
  if (!is_fixed && is_mixed) return patterns_.mixed(model);
  if (constraint == nullptr) return model;
  if (!patterns_.is_nullable(model)) return is_fixed ? not_allowed_pattern : model;
  if (is_mixed) return text(values_.any_text(), constraint);
  const PatternId spaces =
      patterns_.value(values_.except(values_.blank_text(), values_.empty_text()));
  return is_fixed ? spaces : patterns_.choice({spaces, with_some_child(model, type.location)});
}

// What `model` matches, but for no children at all.
PatternId Lowering::with_some_child(PatternId model, Location location) {
  if (!patterns_.is_nullable(model)) return model;
  if (const auto known = with_some_child_.find(model); known != with_some_child_.end())
    return known->second;
  const Pattern& pattern = patterns_[model];
  const std::vector<PatternId>& operands = pattern.operands;
  std::vector<PatternId> ways;
  for (auto operand = operands.begin(); operand != operands.end(); ++operand) {
    // This operand is the first that matches something.
    std::vector<PatternId> parts = {with_some_child(*operand, location)};
    if (pattern.kind == PatternKind::repeat) {
      parts.push_back(
          patterns_.repeat(*operand, 0, pattern.max == unbounded ? unbounded : pattern.max - 1));
    } else if (pattern.kind != PatternKind::choice) {
      parts.insert(parts.end(), operand + 1, operands.end());
    }
    if (!afford(parts.size(), location)) break;
    ways.push_back(pattern.kind == PatternKind::interleave ? patterns_.interleave(std::move(parts))
                                                           : patterns_.group(std::move(parts)));
  }
  return with_some_child_[model] = patterns_.choice(std::move(ways));
}

// XSD 1.1 lets a schema use NOTATION without an enumeration, but no document.
ValueTypeId Lowering::values_of(const Type& simple) const {
  const bool is_unusable = schema_.is_xsd11() && simple.is_notation && !simple.is_enumerated;
  return is_unusable ? schema_.error_type->values : simple.values;
}

PatternId Lowering::text(ValueTypeId type, const ValueConstraint* constraint) {
  if (constraint == nullptr) return patterns_.value(type);
  const Literal& value = constraint->value;
  if (values_.why_invalid(type, value)) {
    if (constraint->is_fixed) return not_allowed_pattern;
    const bool can_be_empty = !values_.why_invalid(type, {});
    return patterns_.value(can_be_empty ? values_.except(type, values_.empty_text()) : type);
  }
  if (constraint->is_fixed) type = llvm::cantFail(values_.equal_to(type, value));
  return patterns_.value(llvm::cantFail(values_.with_default(type, value)));
}

PatternId Lowering::content_model(const Type& type) {
  if (!schema_.is_xsd11() || (!type.open_content && !type.particle.group->has_wildcards)) {
    return particle(type.particle);
  }
  if (const auto known = content_models_.find(&type); known != content_models_.end())
    return known->second;
  Owner owner{
      {type, grammar_.names, errors_}, local_declarations(type, errors_), decltype(groups_)()};
  const llvm::SaveAndRestore<Owner*> within(owner_, &owner);
  const auto lower_leaf = [&](const Particle& particle, const NameClass& names) {
    return leaf(particle, names);
  };
  const PatternId pattern = apply_precedence({owner.model, competing_.contains(&type), lower_leaf,
                                              [&] { return particle(type.particle); }},
                                             grammar_, errors_);
  return content_models_[&type] = pattern;
}

// One child. A wildcard takes only the names that are given.
PatternId Lowering::leaf(const Particle& leaf, const NameClass& names) {
  if (leaf.wildcard != nullptr) {
    const Processing processing = leaf.wildcard->processing;
    const PatternId term = owner_ != nullptr ? wildcard_of_owner(processing, names, leaf.location)
                                             : wildcard({names, processing}, leaf.location);
    return afford(patterns_[term].operands.size(), leaf.location) ? term : not_allowed_pattern;
  }
  std::vector<PatternId> members;
  for (const Element* element : declarations_of(leaf)) members.push_back(reference(*element));
  return patterns_.choice(std::move(members));
}

PatternId Lowering::particle(const Particle& particle) {
  PatternId term = not_allowed_pattern;
  if (!afford(particle.name_count(), particle.location)) return term;
  if (particle.group != nullptr) {
    term = group(*particle.group);
  } else if (particle.wildcard != nullptr) {
    term = leaf(particle,
                owner_ != nullptr ? owner_->model.names_of(particle) : particle.wildcard->names);
  } else {
    term = leaf(particle, {});
  }
  return patterns_.repeat(term, particle.min, particle.max);
}

PatternId Lowering::group(const ModelGroup& group) {
  auto& lowered = owner_ != nullptr && group.has_wildcards ? owner_->groups : groups_;
  if (const auto known = lowered.find(&group); known != lowered.end()) return known->second;
  std::vector<PatternId> operands;
  operands.reserve(group.particles.size());
  for (const Particle& inner : group.particles) operands.push_back(particle(inner));
  return lowered[&group] = pattern_of_group(group.compositor, std::move(operands), patterns_);
}

}  // namespace hedge::compiler::xsd
