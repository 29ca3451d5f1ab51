// The constraints on element and attribute declarations.
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/STLExtras.h>

#include <utility>

#include "compiler/frontend/xsd/check/check.h"

namespace hedge::compiler::xsd {
namespace {

std::string_view kind_of(const ValueConstraint& constraint) {
  return constraint.is_fixed ? "fixed" : "default";
}

class DeclarationChecker {
 public:
  DeclarationChecker(const Schema& schema, const Grammar& grammar, Errors& errors)
      : schema_(schema), names_(grammar.names), values_(grammar.values), errors_(errors) {}

  void check(const Attribute& attribute) {
    check_notation(*attribute.type, attribute.location);
    if (attribute.constraint) check_attribute_value(*attribute.type, *attribute.constraint);
  }

  void check(const AttributeUse& use) {
    const Attribute& attribute = *use.attribute;
    if (!use.constraint || !check_attribute_value(*attribute.type, *use.constraint)) return;
    if (!keeps_fixed_value(*attribute.type, use.constraint, *attribute.type, attribute.constraint,
                           values_)) {
      errors_
          .add(use.constraint->value.location, "au-props-correct.2",
               "attribute '{0}' is fixed to '{1}', which a reference to it cannot change",
               names_.local(attribute.name), attribute.constraint->value.text)
          .notes.push_back({attribute.location, "it is declared here"});
    }
  }

  void check(const Element& element) {
    check_notation(*element.type, element.location);
    if (element.constraint) check_element_value(*element.type, *element.constraint);
    for (const Element* head : element.heads) check_affiliation(element, *head);
    for (const Alternative& alternative : element.alternatives)
      check_alternative(alternative, element);
  }

 private:
  void check_alternative(const Alternative& alternative, const Element& element) {
    const Type& type = *alternative.type;
    if (&type == schema_.error_type ||
        is_derived(type, *element.type, element.block | element.type->block))
      return;
    errors_.add(
        alternative.location, "e-props-correct.7",
        is_derived(type, *element.type)
            ? "element '{1}' blocks the way in which {0} is derived from its type"
            : "the alternative has {0}, which is not derived from the type of element '{1}'",
        describe(type, names_), names_.local(element.name));
  }

  void check_notation(const Type& type, Location location) {
    if (type.is_notation && !type.is_enumerated && !schema_.is_xsd11()) {
      errors_.add(location, "enumeration-required-notation",
                  "'NOTATION' can be used only through a type that enumerates its values");
    }
  }

  bool check_attribute_value(const Type& type, const ValueConstraint& constraint) {
    return check_value(type, constraint, "a-props-correct.2", "a-props-correct.3");
  }

  void check_element_value(const Type& type, const ValueConstraint& constraint) {
    if (const Type* simple = type.simple_content()) {
      check_value(*simple, constraint, "e-props-correct.2", "e-props-correct.5");
    } else if (type.content != Content::mixed || !type.particle.is_emptiable()) {
      errors_.add(constraint.value.location, "cos-valid-default.2",
                  "a {0} value needs simple content, or mixed content that can be without elements",
                  kind_of(constraint));
    }
  }

  bool check_value(const Type& type, const ValueConstraint& constraint, std::string_view rule,
                   std::string_view id_rule) {
    const Literal& value = constraint.value;
    if (type.is_id) {
      errors_.add(value.location, id_rule, "an ID cannot have a {0} value", kind_of(constraint));
      return false;
    }
    const std::optional<std::string> why = values_.why_invalid(type.values, value);
    if (why) {
      errors_.add(value.location, rule, "the {0} value '{1}' {2}", kind_of(constraint), value.text,
                  *why);
    }
    return !why;
  }

  void check_affiliation(const Element& element, const Element& head) {
    if (is_derived(*element.type, *head.type, head.final)) return;
    errors_
        .add(element.location, "e-props-correct.4",
             "element '{0}' cannot substitute for '{1}': {2}", names_.local(element.name),
             names_.local(head.name),
             is_derived(*element.type, *head.type)
                 ? "the head is final for the way in which its type is derived"
                 : "its type is not derived from the head's")
        .notes.push_back({head.location, "the head is declared here"});
  }

  const Schema& schema_;
  const Names& names_;
  const ValueTypes& values_;
  Errors& errors_;
};

class ConsistencyChecker {
 public:
  ConsistencyChecker(const Schema& schema, const Names& names, Errors& errors)
      : schema_(schema), names_(names), errors_(errors) {}

  // A group that was part of an earlier one needs no check of its own.
  void check(const ModelGroup& group) {
    if (last_check_.contains(&group)) return;
    whole_ = &group;
    seen_.clear();
    visit(group);
  }

  // An element that a wildcard takes must select its type as its namesake in the model does.
  void check_wildcards(const Type& type) {
    const ContentModel model(type, names_, errors_);
    std::vector<const Particle*> leaves = model.leaves();
    if (model.open() != nullptr) leaves.push_back(&model.open()->particle);
    NameClass assessed;
    for (const Particle* leaf : leaves) {
      if (leaf->wildcard == nullptr || leaf->wildcard->processing == Processing::skip) continue;
      assessed = unite(assessed, model.names_of(*leaf), names_);
    }
    for (const Particle* leaf : leaves) {
      const Element* local = leaf->element;
      const Element* global = local != nullptr ? schema_.find_element(local->name) : nullptr;
      if (global == nullptr || !assessed.contains(local->name, names_) ||
          have_same_alternatives(*local, *global))
        continue;
      errors_
          .add(
              leaf->location, "cos-element-consistent",
              "a wildcard beside element '{0}' can take the global element of that name, which has "
              "other alternatives",
              names_.local(local->name))
          .notes.push_back({global->location, "the global element is here"});
    }
  }

 private:
  void visit(const ModelGroup& group) {
    if (std::exchange(last_check_[&group], whole_) == whole_) return;
    for (const Particle& particle : group.particles) {
      if (!errors_.afford(particle.name_count(), particle.location)) return;
      if (particle.group != nullptr) visit(*particle.group);
      if (particle.element == nullptr) continue;
      add(*particle.element, particle);
      for (const Element* substitute : particle.element->substitutes) {
        if (!substitute->is_abstract || schema_.is_xsd11()) add(*substitute, particle);
      }
    }
  }

  void add(const Element& element, const Particle& particle) {
    const auto [first, location] =
        seen_.try_emplace(element.name, &element, particle.location).first->second;
    const Type* type = first->type;
    if (type == element.type && have_same_alternatives(*first, element)) return;
    if (type == element.type) {
      errors_
          .add(particle.location, "cos-element-consistent",
               "element '{0}' has other alternatives here than elsewhere in the same content model",
               names_.local(element.name))
          .notes.push_back({location, "it is also declared here"});
      return;
    }
    errors_
        .add(particle.location, "cos-element-consistent",
             "element '{0}' has {1} here, and another type in the same content model",
             names_.local(element.name), describe(*element.type, names_))
        .notes.push_back({location, format("here it has {0}", describe(*type, names_))});
  }

  const Schema& schema_;
  const Names& names_;
  Errors& errors_;
  const ModelGroup* whole_ = nullptr;
  llvm::DenseMap<const ModelGroup*, const ModelGroup*> last_check_;  // the whole that it was in
  llvm::DenseMap<NameId, std::pair<const Element*, Location>> seen_;
};

}  // namespace

bool keeps_fixed_value(const Type& type, const std::optional<ValueConstraint>& value,
                       const Type& wanted_type, const std::optional<ValueConstraint>& wanted,
                       const ValueTypes& values) {
  if (!wanted || !wanted->is_fixed) return true;
  if (!value || !value->is_fixed) return false;
  const Type* simple = type.simple_content();
  const Type* wanted_simple = wanted_type.simple_content();
  if (simple == nullptr || wanted_simple == nullptr ||
      wanted_simple->variety == Variety::any_simple) {
    return value->value.text == wanted->value.text;
  }
  return values.same_value(simple->values, value->value, wanted_simple->values, wanted->value);
}

std::optional<ElementMismatch> find_mismatch(const Element& element, const Element& wanted,
                                             XsdVersion version, const ValueTypes& values) {
  using Mismatch = ElementMismatch;
  if (&element == &wanted) return {};
  if (element.is_nillable && !wanted.is_nillable) {
    return Mismatch{"rcase-NameAndTypeOK.3.2.1", "{0} is nillable, and the base's is not"};
  }
  if (!keeps_fixed_value(*element.type, element.constraint, *wanted.type, wanted.constraint,
                         values)) {
    return Mismatch{"rcase-NameAndTypeOK.3.2.2", "{0} must have the fixed value of the base's"};
  }
  // XSD 1.0 asks for a subset of the constraints, and no two of its declarations can share one.
  if (version == XsdVersion::v1_0 && !element.identity_constraints.empty()) {
    return Mismatch{"rcase-NameAndTypeOK.3.2.3",
                    "{0} has identity constraints that the base's lacks"};
  }
  const auto is_kept = [&](ConstraintId id) {
    return llvm::is_contained(element.identity_constraints, id);
  };
  if (version == XsdVersion::v1_1 && !llvm::all_of(wanted.identity_constraints, is_kept)) {
    return Mismatch{"", "{0} must refer to all the identity constraints of the base's"};
  }
  if (!element.block.includes(wanted.block)) {
    return Mismatch{"rcase-NameAndTypeOK.3.2.4", "{0} must block all that the base's blocks"};
  }
  if (!is_derived(*element.type, *wanted.type, {Method::extension})) {
    return Mismatch{"rcase-NameAndTypeOK.3.2.5",
                    "the type of {0} must be its type in the base, or a restriction of that"};
  }
  if (have_same_alternatives(element, wanted)) return {};
  return Mismatch{"", "{0} must have the same alternatives as the base's"};
}

void check_declarations(const Schema& schema, const Grammar& grammar, Errors& errors) {
  DeclarationChecker checker(schema, grammar, errors);
  for (const Attribute& attribute : schema.attributes) checker.check(attribute);
  for (const AttributeUse& use : schema.attribute_uses) checker.check(use);
  for (const Element& element : schema.elements) checker.check(element);
}

void check_consistency(const Schema& schema, const Names& names, Errors& errors) {
  ConsistencyChecker checker(schema, names, errors);
  // A base comes before its extensions, which hold its content.
  for (const Type& type : llvm::reverse(schema.types)) {
    if (type.has_particle()) checker.check(*type.particle.group);
  }
  for (const ModelGroup* group : schema.named_groups) checker.check(*group);
  if (llvm::all_of(schema.elements, [](const Element& e) { return e.alternatives.empty(); }))
    return;
  for (const Type& type : schema.types) {
    if (type.has_particle() && (type.open_content || type.particle.group->has_wildcards)) {
      checker.check_wildcards(type);
    }
  }
}

}  // namespace hedge::compiler::xsd
