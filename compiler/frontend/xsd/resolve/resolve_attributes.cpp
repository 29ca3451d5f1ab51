// Attribute declarations, and the sets of attributes that groups and complex types gather.
#include <llvm/ADT/DenseMap.h>

#include "compiler/frontend/xsd/resolve/resolver.h"
#include "compiler/support/sorted.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::xsd {

const Attribute* Resolver::attribute_declaration(Site site) {
  const NameId name = declared_name(site, "attributeFormDefault");
  if (names_.uri(names_.space(name)) == xsi_namespace) {
    errors_.add(site.node.location, "no-xsi",
                "attributes cannot be declared in the namespace '{0}'", xsi_namespace);
  }
  const Type* type = given_simple_type(site, "type");
  if (type == nullptr) return nullptr;
  return &schema_.attributes.emplace_back(Attribute{name, site.node.location, type,
                                                    value_constraint_at(site.node),
                                                    site.node.is_true("inheritable")});
}

const AttributeUse* Resolver::attribute_use(Site site) {
  const auto [known, added] = attribute_uses_.try_emplace({&site.node, &site.global}, nullptr);
  if (!added) return known->second;
  AttributeUse use{nullptr, site.node.location, site.node.get("use") == "required"};
  if (!site.node.has("ref")) {
    use.attribute = attribute_declaration(site);
  } else if (const std::optional<NameId> name = reference(site, "ref", site.node.get("ref"))) {
    const auto builtin = builtins_.attributes.find(*name);
    use.attribute = builtin != builtins_.attributes.end()
                        ? builtin->second
                        : attribute_of(find(site, "ref", SymbolSpace::attribute, *name));
    use.constraint = value_constraint_at(site.node);
  }
  if (use.attribute == nullptr) return nullptr;
  use.is_inheritable = site.node.has("inheritable") ? site.node.is_true("inheritable")
                                                    : use.attribute->is_inheritable;
  return known->second = &schema_.attribute_uses.emplace_back(std::move(use));
}

const AttributeSet* Resolver::attribute_group(Site site) {
  const llvm::SaveAndRestore deeper(depth_, depth_ + 1);
  if (!is_within_limit(depth_, site.node.location)) return nullptr;
  OwnAttributes own{{}, {}, {&site.global}};
  add_attributes(site, own);
  check_uses(own.set.uses, site);
  return &schema_.attribute_groups.emplace_back(std::move(own.set));
}

void Resolver::add_attributes(Site site, OwnAttributes& own) {
  if (const Node* any = site.node.child(Tag::any_attribute)) {
    add_wildcard(wildcard_at(site.at(*any)), own.set);
  }
  for (const Node& child : site.node.children) {
    if (child.tag == Tag::attribute_group) {
      add_attribute_group(find(site.at(child), "ref", SymbolSpace::attribute_group), child.location,
                          own);
    }
    const AttributeUse* use = child.tag == Tag::attribute ? attribute_use(site.at(child)) : nullptr;
    if (use == nullptr) continue;
    if (child.get("use") != "prohibited") {
      own.set.uses.push_back(use);
    } else if (site.node.tag != Tag::attribute_group) {  // only a type inherits anything
      own.prohibited.insert(use->attribute->name);
    }
  }
  if (own.set.wildcard)
    check_expressible(*own.set.wildcard, site.node.location, "cos-aw-intersect");
}

// In XSD 1.1 groups may refer to each other in a circle, so there each is read anew.
void Resolver::add_attribute_group(const Global* group, Location location, OwnAttributes& own) {
  if (group == nullptr) return;
  if (schema_.is_xsd11()) {
    const llvm::SaveAndRestore deeper(depth_, depth_ + 1);
    if (own.groups.insert(group).second && is_within_limit(depth_, location) &&
        errors_.afford(group->node->children.size(), location)) {
      add_attributes({*group->node, *group}, own);
    }
    return;
  }
  const AttributeSet* set = attribute_group_of(group);
  if (set == nullptr || !errors_.afford(set->size(), location)) return;
  own.set.uses.insert(own.set.uses.end(), set->uses.begin(), set->uses.end());
  if (set->wildcard) add_wildcard(*set->wildcard, own.set);
}

void Resolver::add_wildcard(const Wildcard& wildcard, AttributeSet& set) {
  if (!set.wildcard) {
    set.wildcard = wildcard;
    return;
  }
  set.wildcard->names = intersect(set.wildcard->names, wildcard.names, names_);
  set.wildcard->excludes_declared |= wildcard.excludes_declared;
}

void Resolver::set_attributes(Site site, Site derivation, Type& type) {
  const AttributeSet& inherited = type.base->attributes;
  if (!errors_.afford(inherited.size(), derivation.node.location)) return;
  OwnAttributes given;
  add_attributes(derivation, given);
  if (site.schema().has("defaultAttributes") &&
      (!site.node.has("defaultAttributesApply") || site.node.is_true("defaultAttributesApply"))) {
    add_attribute_group(
        find(site.at(site.schema()), "defaultAttributes", SymbolSpace::attribute_group),
        site.node.location, given);
  }
  AttributeSet& own = given.set;
  std::unordered_set<NameId>& replaced = given.prohibited;
  AttributeSet& set = type.attributes;
  set.wildcard = std::move(own.wildcard);
  if (type.method == Method::extension) {
    set.uses = inherited.uses;
    if (!set.wildcard) {
      set.wildcard = inherited.wildcard;
    } else if (inherited.wildcard) {
      set.wildcard->names = unite(set.wildcard->names, inherited.wildcard->names, names_);
      set.wildcard->excludes_declared &= inherited.wildcard->excludes_declared;
      check_expressible(*set.wildcard, derivation.node.location, "cos-aw-union");
    }
  } else if (!inherited.uses.empty()) {
    for (const AttributeUse* use : own.uses) replaced.insert(use->attribute->name);
    for (const AttributeUse* use : inherited.uses) {
      if (!replaced.contains(use->attribute->name)) set.uses.push_back(use);
    }
  }
  set.uses.insert(set.uses.end(), own.uses.begin(), own.uses.end());
  check_uses(set.uses, derivation);
}

// Drops the uses that were reached twice, and reports those that clash.
void Resolver::check_uses(std::vector<const AttributeUse*>& uses, Site owner) {
  const bool in_group = owner.node.tag == Tag::attribute_group;
  llvm::SmallDenseMap<NameId, const AttributeUse*, 16> by_name;
  const AttributeUse* id = nullptr;
  std::vector<const AttributeUse*> kept;
  for (const AttributeUse* use : uses) {
    const NameId name = use->attribute->name;
    const auto [first, added] = by_name.try_emplace(name, use);
    if (!added) {
      if (first->second == use) continue;
      errors_
          .add(use->location, in_group ? "ag-props-correct.2" : "ct-props-correct.4",
               "attribute '{0}' is declared twice for one element", names_.local(name))
          .notes.push_back({first->second->location, "it is also declared here"});
      continue;
    }
    kept.push_back(use);
    if (!use->attribute->type->is_id) continue;
    if (id != nullptr) {
      errors_.add(owner.node.location, in_group ? "ag-props-correct.3" : "ct-props-correct.5",
                  "attributes '{0}' and '{1}' are both IDs, and an element can have only one",
                  names_.local(id->attribute->name), names_.local(name));
    }
    id = use;
  }
  uses = std::move(kept);
}

// XSD 1.0 can leave out one namespace at most, and only together with the names that have none.
void Resolver::check_expressible(const Wildcard& wildcard, Location location,
                                 std::string_view rule) {
  const std::vector<NameId>& flips = wildcard.names.flips;
  if (schema_.is_xsd11() || flips.size() < 2 || !sorted_contains(flips, foreign_name)) return;
  if (flips.size() <= 3 && sorted_contains(flips, names_.others(no_namespace))) return;
  errors_.add(location, rule,
              "the attribute wildcards together allow {0}, which no wildcard of XSD 1.0 can say",
              wildcard.names.describe(names_));
}

}  // namespace hedge::compiler::xsd
