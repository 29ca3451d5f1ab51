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
  return &schema_.attributes.emplace_back(
      Attribute{name, site.node.location, type, value_constraint_at(site.node)});
}

const AttributeUse* Resolver::attribute_use(Site site) {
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
  return use.attribute != nullptr ? &schema_.attribute_uses.emplace_back(std::move(use)) : nullptr;
}

const AttributeSet* Resolver::attribute_group(Site site) {
  const llvm::SaveAndRestore deeper(depth_, depth_ + 1);
  if (!is_within_limit(depth_, site.node.location)) return nullptr;
  std::unordered_set<NameId> prohibited;  // only a type can prohibit what it inherits
  AttributeSet set = own_attributes(site, prohibited);
  check_uses(set.uses, site);
  return &schema_.attribute_groups.emplace_back(std::move(set));
}

AttributeSet Resolver::own_attributes(Site site, std::unordered_set<NameId>& prohibited) {
  AttributeSet set;
  if (const Node* any = site.node.child(Tag::any_attribute)) {
    set.wildcard = wildcard_at(site.at(*any));
  }
  for (const Node& child : site.node.children) {
    if (child.tag == Tag::attribute) {
      const AttributeUse* use = attribute_use(site.at(child));
      if (use == nullptr) continue;
      if (child.get("use") == "prohibited") {
        prohibited.insert(use->attribute->name);
      } else {
        set.uses.push_back(use);
      }
    } else if (child.tag == Tag::attribute_group) {
      const AttributeSet* group =
          attribute_group_of(find(site.at(child), "ref", SymbolSpace::attribute_group));
      if (group == nullptr || !errors_.afford(group->size(), child.location)) continue;
      set.uses.insert(set.uses.end(), group->uses.begin(), group->uses.end());
      if (!set.wildcard) {
        set.wildcard = group->wildcard;
      } else if (group->wildcard) {
        set.wildcard->names = intersect(set.wildcard->names, group->wildcard->names, names_);
      }
    }
  }
  if (set.wildcard) check_expressible(*set.wildcard, site.node.location, "cos-aw-intersect");
  return set;
}

void Resolver::set_attributes(Site derivation, Type& type) {
  const AttributeSet& inherited = type.base->attributes;
  if (!errors_.afford(inherited.size(), derivation.node.location)) return;
  std::unordered_set<NameId> replaced;
  AttributeSet own = own_attributes(derivation, replaced);
  AttributeSet& set = type.attributes;
  set.wildcard = std::move(own.wildcard);
  if (type.method == Method::extension) {
    set.uses = inherited.uses;
    if (!set.wildcard) {
      set.wildcard = inherited.wildcard;
    } else if (inherited.wildcard) {
      set.wildcard->names = unite(set.wildcard->names, inherited.wildcard->names, names_);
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
  if (flips.size() < 2 || !sorted_contains(flips, foreign_name)) return;
  if (flips.size() <= 3 && sorted_contains(flips, names_.others(no_namespace))) return;
  errors_.add(location, rule,
              "the attribute wildcards together allow {0}, which no wildcard of XSD 1.0 can say",
              wildcard.names.describe(names_));
}

}  // namespace hedge::compiler::xsd
