// What a type owes its base. The mapping has already made an extension hold all that its base does.
#include <llvm/ADT/DenseMap.h>

#include "compiler/frontend/xsd/check/check.h"
#include "compiler/frontend/xsd/check/content_inclusion.h"
#include "compiler/frontend/xsd/check/particle_restriction.h"

namespace hedge::compiler::xsd {
namespace {

using UsesByName = llvm::SmallDenseMap<NameId, const AttributeUse*, 16>;

UsesByName index_uses(const AttributeSet& set) {
  UsesByName index;
  for (const AttributeUse* use : set.uses) index.try_emplace(use->attribute->name, use);
  return index;
}

class DerivationChecker {
 public:
  DerivationChecker(const Schema& schema, const Competing& competing, const Grammar& grammar,
                    Errors& errors)
      : schema_(schema),
        competing_(competing),
        grammar_(grammar),
        names_(grammar.names),
        errors_(errors) {}

  void check(const Type& type) {
    if (type.base == nullptr || type.base == schema_.any_type) return;
    check_final(type);
    if (type.is_simple()) return;
    if (type.method == Method::extension) {
      check_revived_attributes(type);
    } else {
      check_attributes(type.attributes, type.base->attributes, type.location);
      check_content(type, *type.base);
    }
    if (schema_.is_xsd11() && type.has_particle() && errors_.empty()) check_local_types(type);
  }

  void check_attributes(const AttributeSet& set, const AttributeSet& base, Location location) {
    UsesByName unmatched = index_uses(base);
    for (const AttributeUse* use : set.uses) {
      const NameId name = use->attribute->name;
      if (const AttributeUse* inherited = unmatched.lookup(name)) {
        check_use(*use, *inherited);
        unmatched.erase(name);
      } else if (!base.wildcard || !schema_.allows_attribute(*base.wildcard, name, names_)) {
        errors_.add(use->location, "derivation-ok-restriction.2.2",
                    "a restriction cannot add attribute '{0}', which its base does not allow",
                    names_.describe(name));
      }
    }
    for (const AttributeUse* use : base.uses) {
      if (use->required && unmatched.contains(use->attribute->name)) {
        errors_.add(location, "derivation-ok-restriction.3",
                    "a restriction cannot drop attribute '{0}', which its base requires",
                    names_.local(use->attribute->name));
      }
    }
    if (set.wildcard) check_wildcard(*set.wildcard, base.wildcard, location);
  }

  void check_group(const Particle& particle, const Particle& base) {
    if (!schema_.is_xsd11()) return check_mapping(particle, base);
    check_content_inclusion({particle, nullptr, names_, errors_}, {base, nullptr, names_, errors_},
                            particle.group->has_wildcards || base.group->has_wildcards, schema_,
                            grammar_, errors_);
  }

 private:
  void check_mapping(const Particle& particle, const Particle& base) {
    std::optional<Diagnostic> failure = map_particles(particle, base, schema_, grammar_, errors_);
    if (failure) errors_.add(std::move(*failure));
  }

  // A name keeps its type through all derivations, even where one between them has no such element.
  void check_local_types(const Type& type) {
    const bool extends = type.method == Method::extension;
    const std::map<NameId, const Element*> inherited = local_declarations(*type.base, errors_);
    for (const auto& [name, element] : local_declarations(type, errors_)) {
      const auto old = inherited.find(name);
      if (old == inherited.end() || is_derived(*element->type, *old->second->type,
                                               extends ? Methods() : Methods{Method::extension})) {
        continue;
      }
      errors_
          .add(element->location, extends ? "cos-ct-extends.1.6" : "derivation-ok-restriction.4",
               "the type of element '{0}' must be derived from the one that it has in a base",
               names_.local(name))
          .notes.push_back({old->second->location, "a base declares it here"});
    }
  }

  void check_final(const Type& type) {
    if (!type.base->final.has(type.method)) return;
    const bool extends = type.method == Method::extension;
    errors_
        .add(type.location,
             type.is_simple() ? "st-props-correct.3"
             : extends        ? "cos-ct-extends.1.1"
                              : "derivation-ok-restriction.1",
             "the base, {0}, is final for {1}", describe(*type.base, names_),
             extends ? "extension" : "restriction")
        .notes.push_back({type.base->location, "it is defined here"});
  }

  // An attribute that a restriction has removed can come back only as what it was, or less.
  void check_revived_attributes(const Type& type) {
    if (type.attributes.uses.size() == type.base->attributes.uses.size()) return;
    UsesByName added = index_uses(type.attributes);
    for (const AttributeUse* use : type.base->attributes.uses) added.erase(use->attribute->name);
    for (const Type* step = type.base; step->base != nullptr; step = step->base) {
      if (step->method != Method::restriction) continue;
      if (!errors_.afford(step->base->attributes.uses.size(), type.location)) return;
      for (const AttributeUse* removed : step->base->attributes.uses) {
        const AttributeUse* use = added.lookup(removed->attribute->name);
        if (use == nullptr) continue;
        if (is_derived(*use->attribute->type, *removed->attribute->type)) continue;
        errors_
            .add(use->location, "cos-ct-extends.1.5",
                 "attribute '{0}' was removed by a restriction, and cannot be added again with "
                 "another type",
                 names_.local(use->attribute->name))
            .notes.push_back({removed->location, "it is first declared here"});
      }
    }
  }

  void check_use(const AttributeUse& use, const AttributeUse& base) {
    if (&use == &base) return;
    const Type& type = *use.attribute->type;
    const Type& base_type = *base.attribute->type;
    const auto report = [&](std::string_view rule, const std::string& demand) {
      errors_
          .add(use.location, rule, "attribute '{0}' must {1}", names_.local(use.attribute->name),
               demand)
          .notes.push_back({base.location, "the base declares it here"});
    };
    if (base.required && !use.required) {
      report("derivation-ok-restriction.2.1.1", "be required, as it is in the base");
    } else if (!is_derived(type, base_type)) {
      report("derivation-ok-restriction.2.1.2", "have a type derived from its type in the base");
    } else if (!keeps_fixed_value(type, use.effective_constraint(), base_type,
                                  base.effective_constraint(), grammar_.values)) {
      report("derivation-ok-restriction.2.1.3", format("be fixed to '{0}', as it is in the base",
                                                       base.effective_constraint()->value.text));
    } else if (use.is_inheritable != base.is_inheritable) {
      report("derivation-ok-restriction.3", "be inheritable exactly if it is in the base");
    }
  }

  void check_wildcard(const Wildcard& wildcard, const std::optional<Wildcard>& base,
                      Location location) {
    if (!base) {
      errors_.add(location, "derivation-ok-restriction.4.1",
                  "a restriction cannot have 'anyAttribute' unless its base has");
    } else if (!subtract(wildcard.names, base->names, names_).empty()) {
      errors_.add(location, "derivation-ok-restriction.4.2",
                  "'anyAttribute' allows {0} that the base's does not",
                  schema_.is_xsd11() ? "names" : "namespaces");
    } else if (base->excludes_declared && !wildcard.excludes_declared) {
      errors_.add(location, "derivation-ok-restriction.3",
                  "'anyAttribute' must have '##defined' in 'notQName', as the base's has");
    } else if (wildcard.processing < base->processing) {
      errors_.add(location, "derivation-ok-restriction.4.3",
                  "the processContents of 'anyAttribute' is weaker than the base's");
    }
  }

  void check_content(const Type& type, const Type& base) {
    const auto report = [&](std::string_view rule, std::string_view problem) {
      errors_.add(type.location, rule, "this does not restrict {0}: {1}", describe(base, names_),
                  problem);
    };
    if (type.content == Content::simple) {
      if (base.content == Content::simple && !is_derived(*type.text_type, *base.text_type)) {
        report("derivation-ok-restriction.5.2.2.1",
               "its text's type is not derived from the base's");
      }
    } else if (type.content == Content::empty) {
      if (base.content != Content::empty &&
          !(base.has_particle() && base.particle.is_emptiable())) {
        report("derivation-ok-restriction.5.3.2", "it is empty, and the base needs content");
      }
    } else if (type.content == Content::mixed && base.content != Content::mixed) {
      report("derivation-ok-restriction.5.4.1.2", "it is mixed, and the base is not");
    } else if (!base.has_particle()) {
      report("derivation-ok-restriction.5.4.2", "it has elements, and the base has none");
    } else if (!schema_.is_xsd11()) {
      check_mapping(type.particle, base.particle);
    } else {
      check_content_inclusion({type, names_, errors_}, {base, names_, errors_},
                              competing_.contains(&type) || competing_.contains(&base), schema_,
                              grammar_, errors_);
    }
  }

  const Schema& schema_;
  const Competing& competing_;
  const Grammar& grammar_;
  const Names& names_;
  Errors& errors_;
};

}  // namespace

void check_derivations(const Schema& schema, const Competing& competing, const Grammar& grammar,
                       Errors& errors) {
  DerivationChecker checker(schema, competing, grammar, errors);
  for (const Type& type : schema.types) checker.check(type);
  for (const auto& [location, group, original] : schema.restricted_groups) {
    checker.check_group({.location = location, .group = group},
                        {.location = {}, .group = original});
  }
  for (const auto& [location, group, original] : schema.restricted_attribute_groups) {
    checker.check_attributes(*group, *original, location);
  }
}

}  // namespace hedge::compiler::xsd
