// Element declarations, and the types that xsi:type can give them.
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SetVector.h>

#include "compiler/frontend/xsd/lower/lowering.h"

namespace hedge::compiler::xsd {
namespace {

// A new pattern in a selector is likely to be a new type for every later stage.
constexpr std::uint64_t parts_per_pattern = 10;
// Looking through a type's attributes is quick.
constexpr std::uint64_t attributes_per_part = 64;

bool has_element_field(const IdentityConstraint& constraint) {
  return llvm::any_of(constraint.fields, [](const IdentityField& field) {
    return llvm::any_of(field.paths,
                        [](const IdentityPath& path) { return path.attribute == none<NameId>; });
  });
}

}  // namespace

Lowering::Lowering(const Schema& schema, const Competing& competing, Grammar& grammar,
                   Errors& errors)
    : schema_(schema),
      competing_(competing),
      grammar_(grammar),
      patterns_(grammar.patterns),
      values_(grammar.values),
      errors_(errors),
      has_element_fields_(llvm::any_of(grammar.constraints, has_element_field)) {
  for (const Element& element : schema.elements) {
    if (element.is_global) global_elements_.push_back(&element);
  }
  for (const Type& type : schema.types) {
    if (type.base != nullptr) derived_[type.base].push_back(&type);
  }
}

void Lowering::run() {
  add_location_hints();
  find_type_tables();
  // Only a field needs the value of xsi:type.
  if (!grammar_.constraints.empty()) {
    grammar_.global_attributes.push_back({schema_.xsi.type->name, schema_.xsi.type->type->values});
  }
  grammar_.start = wildcard({NameClass::any(), Processing::strict}, {});
  while (!undefined_.empty() || !undefined_wildcards_.empty()) {
    for (; !undefined_.empty(); undefined_.pop_front()) define(undefined_.front());
    for (; !undefined_wildcards_.empty(); undefined_wildcards_.pop_front()) {
      define_undeclared(undefined_wildcards_.front().first, undefined_wildcards_.front().second);
    }
  }
  mark_elements();
}

bool Lowering::afford(std::uint64_t parts, Location location) {
  constexpr std::uint64_t steps_per_part = 5;
  return errors_.afford(parts * steps_per_part, location);
}

PatternId Lowering::reference(const Element& element, const Type* bound) {
  if (element.is_abstract) return not_allowed_pattern;
  const auto [entry, added] = references_.try_emplace({&element, bound});
  if (!added) return entry->second;
  return entry->second = element.alternatives.empty() ? declare(element, *element.type, bound)
                                                      : declare_alternatives(element, bound);
}

PatternId Lowering::declare(const Element& element, const Type& type, const Type* bound) {
  const DefinitionId id = grammar_.definitions.add({.label = grammar_.names.local(element.name),
                                                    .names = grammar_.name_class(element.name),
                                                    .constraints = element.identity_constraints,
                                                    .location = element.location});
  undefined_.push_back({&element, &type, bound, id});
  if (element.is_nillable) nillable_.push_back(id);
  return patterns_.element(id);
}

Lowering::Extras Lowering::extras_of(const Element& element) {
  return {element.is_nillable, element.constraint ? &*element.constraint : nullptr};
}

Methods Lowering::blocked_for(const Element& element, const Type& type) {
  return (element.block | type.block) & Methods{Method::extension, Method::restriction};
}

NamedContent Lowering::named_content(const Type& type, PatternId content) const {
  return {type.name, content, type.assertions, inheritable_attributes(type)};
}

void Lowering::define(const Declared& declared) {
  const Element& element = *declared.element;
  const Type& type = *declared.type;
  const bool has_cases = !element.alternatives.empty() && type_tables_.at(&element).cases;
  const AttributeUse* xsi_type = find_use(type, *schema_.xsi.type);
  const bool needs_xsi_type = type.is_abstract || (xsi_type != nullptr && xsi_type->required) ||
                              (declared.bound != nullptr && !is_derived(type, *declared.bound));
  const PatternId own = needs_xsi_type ? not_allowed_pattern
                        : has_cases    ? content_where(element, type, {&type})
                                       : content(type, extras_of(element));
  const SelectorId named =
      has_cases ? shared_selector(element, declared.bound)
                : selector(type, declared.bound, blocked_for(element, type), extras_of(element));
  Definition& definition = grammar_.definitions[declared.id];
  definition.content = own;
  definition.selector = named;
  definition.assertions = type.assertions;
  definition.inheritable = inheritable_attributes(type);
}

SelectorId Lowering::selector(const Type& type, const Type* bound, Methods blocked, Extras extras) {
  SelectorKey key;
  // Most anonymous types have nothing that xsi:type can name, and share the empty selector.
  if (type.is_visible || derived_.contains(&type) || !type.members.empty()) {
    key = {&type, bound, blocked, extras.is_nillable};
    if (const ValueConstraint* constraint = extras.constraint) {
      key.value = {constraint->is_fixed, constraint->value.text, constraint->value.bindings};
    }
  }
  const auto [entry, added] = selectors_.try_emplace(std::move(key));
  if (!added) return entry->second;
  std::vector<NamedContent> contents;
  if (!afford(1, type.location)) return none<SelectorId>;
  for (const Type* actual : derived_types(type, blocked)) {
    const std::size_t patterns_before = patterns_.size();
    if (can_be_named(*actual) && (bound == nullptr || is_derived(*actual, *bound))) {
      contents.push_back(named_content(*actual, content(*actual, extras)));
    }
    const std::uint64_t parts = 1 + (patterns_.size() - patterns_before) * parts_per_pattern +
                                actual->attributes.size() / attributes_per_part;
    if (!afford(parts, actual->location)) break;
  }
  return entry->second = grammar_.selectors.add(std::move(contents));
}

bool Lowering::can_be_named(const Type& type) const {
  if (!type.is_visible || type.is_abstract) return false;
  const AttributeUse* use = find_use(type, *schema_.xsi.type);
  if (use == nullptr || !use->is_fixed()) return true;
  const Names& names = grammar_.names;
  const Literal own{names.local(type.name), {{"", names.uri(names.space(type.name))}}};
  const ValueTypeId qname = use->attribute->type->values;
  return values_.same_value(qname, own, qname, use->constraint->value);
}

// Those for which is_derived holds, `type` among them.
std::vector<const Type*> Lowering::derived_types(const Type& type, Methods blocked) const {
  llvm::SetVector<const Type*, std::vector<const Type*>> found;
  found.insert(&type);
  if (!blocked.has(Method::restriction)) found.insert(type.members.begin(), type.members.end());
  for (std::size_t i = 0; i < found.size(); ++i) {
    const auto steps = derived_.find(found[i]);
    if (steps == derived_.end()) continue;
    for (const Type* step : steps->second) {
      if (!blocked.has(step->method)) found.insert(step);
    }
  }
  return found.takeVector();
}

void Lowering::mark_elements() {
  using Kind = IdentityConstraint::Kind;
  // What a wildcard skips is not assessed, and so takes no part in a constraint.
  if (!grammar_.constraints.empty() && !skipped_.empty()) {
    const ConstraintId mark = grammar_.constraints.add({Kind::skipped, "skipped"});
    for (const DefinitionId id : skipped_) grammar_.definitions[id].constraints.push_back(mark);
  }
  // A key's field must not be an element that is declared nillable (cvc-identity-constraint.4.2.3).
  const bool matters = llvm::any_of(grammar_.constraints, [](const IdentityConstraint& constraint) {
    return constraint.kind == Kind::key && has_element_field(constraint);
  });
  if (!matters) return;
  const ConstraintId mark = grammar_.constraints.add({Kind::nillable, "nillable"});
  for (const DefinitionId id : nillable_) grammar_.definitions[id].constraints.push_back(mark);
}

void lower(const Schema& schema, const Competing& competing, Grammar& grammar, Errors& errors) {
  Lowering(schema, competing, grammar, errors).run();
}

}  // namespace hedge::compiler::xsd
