// Element declarations, their substitution groups and their identity constraints.
#include <string>

#include "compiler/frontend/xsd/resolve/resolver.h"
#include "compiler/frontend/xsd/syntax/identity_paths.h"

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
  if (node.has("substitutionGroup")) {
    element.head = element_of(find(site, "substitutionGroup", SymbolSpace::element));
  }
  if (node.has("type")) element.type = named_type(site, "type", node.get("type"));
  for (const Node& child : node.children) {
    if (child.tag == Tag::simple_type || child.tag == Tag::complex_type) {
      element.type = build_type(site.at(child));
    } else {
      element.identity_constraints.push_back(identity_constraint(site.at(child)));
    }
  }
}

// Gives an element without a type that of its nearest head with one. False if the heads have no
// end.
bool Resolver::inherit_type(Element& element) {
  std::uint32_t depth = 0;
  for (const Element* head = element.head; head != nullptr; head = head->head) {
    if (head == &element) {
      errors_.add(element.location, "e-props-correct.6",
                  "element '{0}' is in its own substitution group", names_.local(element.name));
      return false;
    }
    if (element.type == nullptr) element.type = head->type;
    // A longer way leads into a cycle, which its own members report.
    if (++depth > elements_.size()) return true;
    if (!is_within_limit(depth, element.location)) return false;
  }
  if (element.type == nullptr) element.type = schema_.any_type;
  return true;
}

void Resolver::finish_elements() {
  for (; !incomplete_elements_.empty(); incomplete_elements_.pop_front()) {
    const auto [site, element] = incomplete_elements_.front();
    complete_element(site, *element);
  }
  link_key_references();
  for (Element& element : schema_.elements) {
    if (!inherit_type(element)) return;
  }
  if (!errors_.empty()) return;
  for (const Element& element : schema_.elements) {
    for (Element* head = element.head; head != nullptr; head = head->head) {
      if (!errors_.afford(element.type->depth + 1, element.location)) return;
      if (can_substitute(element, *head)) head->substitutes.push_back(&element);
    }
  }
}

ConstraintId Resolver::identity_constraint(Site site) {
  using Kind = IdentityConstraint::Kind;
  const Node& node = site.node;
  IdentityConstraint constraint{.kind = node.tag == Tag::key      ? Kind::key
                                        : node.tag == Tag::unique ? Kind::unique
                                                                  : Kind::key_reference,
                                .name = std::string(node.get("name")),
                                .location = node.location};
  for (const Node& child : node.children) {
    std::vector<IdentityPath> paths = read_identity_paths(child, names_, errors_);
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

void Resolver::link_key_references() {
  for (const auto& [site, id] : key_references_) {
    const std::optional<NameId> name = reference(site, "refer", site.node.get("refer"));
    if (!name) continue;
    const Location location = site.node.location_of("refer");
    const auto found = constraints_.find(*name);
    if (found == constraints_.end()) {
      errors_.add(location, "src-resolve", "no key or unique constraint '{0}' is declared",
                  names_.describe(*name));
      continue;
    }
    IdentityConstraint& keyref = grammar_.constraints[id];
    const IdentityConstraint& key = grammar_.constraints[found->second];
    keyref.refers_to = found->second;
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
