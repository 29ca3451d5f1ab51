// Element declarations, their substitution groups and their identity constraints.
#include <llvm/ADT/SetVector.h>

#include <string>

#include "compiler/frontend/xsd/resolve/resolver.h"
#include "compiler/frontend/xsd/syntax/identity_paths.h"
#include "compiler/frontend/xsd/syntax/lexical.h"

namespace hedge::compiler::xsd {
namespace {

// Substitution Group OK (Transitive), for an element that has `head` among its heads.
bool can_substitute(const Element& element, const Element& head) {
  if (head.block.has(Method::substitution)) return false;
  Methods blocked = head.block;
  for (const Type* step = element.type; step != head.type && step->base != nullptr;) {
    step = step->base;
    blocked = blocked | step->block;
  }
  return is_derived(*element.type, *head.type, blocked);
}

IdentityConstraint::Kind kind_of_constraint(const Node& node) {
  using Kind = IdentityConstraint::Kind;
  return node.tag == Tag::key      ? Kind::key
         : node.tag == Tag::unique ? Kind::unique
                                   : Kind::key_reference;
}

}  // namespace

Element* Resolver::declare_element(Site site) {
  Element& element = schema_.elements.emplace_back(Element{
      .name = declared_name(site, "elementFormDefault"),
      .location = site.node.location,
      .is_global = site.is_global(),
      .is_abstract = site.node.is_true("abstract"),
      .is_nillable = site.node.is_true("nillable"),
      .block =
          methods_at(site, "block", {Method::extension, Method::restriction, Method::substitution}),
      .final = methods_at(site, "final", {Method::extension, Method::restriction}),
      .constraint = value_constraint_at(site.node)});
  incomplete_elements_.emplace_back(site, &element);
  return &element;
}

Element* Resolver::element_of(const Global* global) {
  return global != nullptr ? elements_.at(global) : nullptr;
}

void Resolver::complete_element(Site site, Element& element) {
  const Node& node = site.node;
  constexpr std::string_view heads = "substitutionGroup";
  for (const std::string_view qname : split_words(node.get(heads))) {
    const std::optional<NameId> name = reference(site, heads, qname);
    Element* head = name ? element_of(find(site, heads, SymbolSpace::element, *name)) : nullptr;
    if (head != nullptr) element.heads.push_back(head);
  }
  if (node.has("type")) element.type = named_type(site, "type", node.get("type"));
  for (const Node& child : node.children) {
    if (child.tag == Tag::simple_type || child.tag == Tag::complex_type) {
      element.type = build_type(site.at(child));
    } else if (child.tag == Tag::alternative) {
      if (auto alternative = alternative_at(site.at(child)))
        element.alternatives.push_back(std::move(*alternative));
    } else if (child.has("ref")) {
      constraint_references_.emplace_back(site.at(child), &element);
    } else {
      element.identity_constraints.push_back(identity_constraint(site.at(child)));
    }
  }
}

// Its heads, theirs, and so on. Nothing if they have no end.
std::optional<std::vector<Element*>> Resolver::all_heads(const Element& element) {
  llvm::SetVector<Element*, std::vector<Element*>> heads(element.heads.begin(),
                                                         element.heads.end());
  std::uint32_t depth = 0;
  for (std::size_t i = 0, level_end = 0; i < heads.size(); ++i) {
    if (heads[i] == &element) {
      errors_.add(element.location, "e-props-correct.6",
                  "element '{0}' is in its own substitution group", names_.local(element.name));
      return {};
    }
    if (i == level_end) {
      level_end = heads.size();
      if (!is_within_limit(++depth, element.location)) return {};
    }
    const std::vector<Element*>& above = heads[i]->heads;
    if (!errors_.afford(above.size(), element.location)) return {};
    heads.insert(above.begin(), above.end());
  }
  return heads.takeVector();
}

// Gives an element without a type that of its first head. False if the heads have no end.
bool Resolver::inherit_type(Element& element) {
  const std::optional<std::vector<Element*>> heads = all_heads(element);
  if (!heads) return false;
  // A longer way leads into a cycle, which its own members report.
  const Element* typed = &element;
  for (std::size_t i = 0; i < heads->size() && typed->type == nullptr && !typed->heads.empty();
       ++i) {
    typed = typed->heads.front();
  }
  element.type = typed->type != nullptr ? typed->type : schema_.any_type;
  if (!element.alternatives.empty() && element.alternatives.back().test) {
    element.alternatives.push_back({std::nullopt, element.type, element.location});
  }
  return true;
}

void Resolver::finish_elements() {
  for (; !incomplete_elements_.empty(); incomplete_elements_.pop_front()) {
    const auto [site, element] = incomplete_elements_.front();
    complete_element(site, *element);
  }
  link_key_references();
  link_constraint_references();
  for (Element& element : schema_.elements) {
    if (!inherit_type(element)) return;
  }
  if (!errors_.empty()) return;
  for (const Element& element : schema_.elements) {
    for (Element* head : all_heads(element).value_or(std::vector<Element*>())) {
      if (!errors_.afford(element.type->depth + 1, element.location)) return;
      if (can_substitute(element, *head)) head->substitutes.push_back(&element);
    }
  }
}

ConstraintId Resolver::identity_constraint(Site site) {
  const Node& node = site.node;
  IdentityConstraint constraint{.kind = kind_of_constraint(node),
                                .name = std::string(node.get("name")),
                                .location = node.location};
  for (const Node& child : node.children) {
    const NamespaceId usual = names_.intern_namespace(default_namespace(site.at(child)));
    std::vector<IdentityPath> paths = read_identity_paths(child, usual, names_, errors_);
    if (child.tag == Tag::selector) {
      constraint.selector = std::move(paths);
    } else {
      constraint.fields.push_back({std::string(child.get("xpath")), std::move(paths)});
    }
  }
  const ConstraintId id = grammar_.constraints.add(std::move(constraint));
  if (node.tag == Tag::keyref) key_references_.emplace_back(site, id);
  const auto [first, added] =
      constraints_.emplace(names_.intern(site.document().target, node.get("name")), id);
  if (!added) {
    errors_
        .add(node.location, "sch-props-correct.2", "identity constraint '{0}' is declared twice",
             node.get("name"))
        .notes.push_back(
            {grammar_.constraints[first->second].location, "it is also declared here"});
  }
  return id;
}

std::optional<ConstraintId> Resolver::find_constraint(Site site, std::string_view attribute) {
  const std::optional<NameId> name = reference(site, attribute, site.node.get(attribute));
  if (!name) return {};
  if (const auto found = constraints_.find(*name); found != constraints_.end())
    return found->second;
  errors_.add(site.node.location_of(attribute), "src-resolve",
              "no {0} constraint '{1}' is declared",
              attribute == "refer" ? "key or unique" : "identity", names_.describe(*name));
  return {};
}

void Resolver::link_constraint_references() {
  for (const auto& [site, element] : constraint_references_) {
    const std::optional<ConstraintId> id = find_constraint(site, "ref");
    if (!id || llvm::is_contained(element->identity_constraints, *id)) continue;
    element->identity_constraints.push_back(*id);
    if (grammar_.constraints[*id].kind == kind_of_constraint(site.node)) continue;
    errors_.add(site.node.location_of("ref"), "src-identity-constraint.5", "'{0}' is not a '{1}'",
                site.node.get("ref"), site.node.xml.local());
  }
}

void Resolver::link_key_references() {
  for (const auto& [site, id] : key_references_) {
    const std::optional<ConstraintId> found = find_constraint(site, "refer");
    if (!found) continue;
    const Location location = site.node.location_of("refer");
    IdentityConstraint& keyref = grammar_.constraints[id];
    const IdentityConstraint& key = grammar_.constraints[*found];
    keyref.refers_to = *found;
    if (key.kind == IdentityConstraint::Kind::key_reference) {
      errors_.add(location, "c-props-correct.1",
                  "'{0}' is a keyref; expected a key or a unique constraint", key.name);
    } else if (key.fields.size() != keyref.fields.size()) {
      errors_.add(location, "c-props-correct.2",
                  "keyref '{0}' must have as many fields as '{1}': {2}, not {3}", keyref.name,
                  key.name, key.fields.size(), keyref.fields.size());
    }
  }
}

}  // namespace hedge::compiler::xsd
