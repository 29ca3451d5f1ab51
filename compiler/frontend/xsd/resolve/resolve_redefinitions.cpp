// A redefinition takes the place of its original everywhere, but for its own reference to its name.
#include "compiler/frontend/xsd/resolve/resolver.h"

namespace hedge::compiler::xsd {
namespace {

// The `restriction` or `extension` of a type, if it has one.
const Node* derivation_of(const Node& type) {
  const Node* holder = &type;
  if (const Node* content = type.child(Tag::simple_content)) holder = content;
  if (const Node* content = type.child(Tag::complex_content)) holder = content;
  const Node* restriction = holder->child(Tag::restriction);
  return restriction != nullptr ? restriction : holder->child(Tag::extension);
}

}  // namespace

void Resolver::find_self_references(Site site, std::vector<const Node*>& found) {
  for (const Node& child : site.node.children) {
    if (child.tag == site.global.node->tag) {
      if (expand(site.at(child), "ref", child.get("ref")) == site.global.name) {
        found.push_back(&child);
      }
    } else if (child.tag != Tag::element) {
      find_self_references(site.at(child), found);
    }
  }
}

void Resolver::mark_self_references(const Global& global) {
  const Site site{*global.node, global};
  const std::string& name = names_.local(global.name);
  if (global.space == SymbolSpace::type) {
    const Node* derivation = derivation_of(site.node);
    if (derivation != nullptr && derivation->has("base") &&
        expand(site.at(*derivation), "base", derivation->get("base")) == global.name) {
      self_references_.insert(derivation);
    } else {
      errors_.add(site.node.location, "src-redefine.5",
                  "the redefinition of type '{0}' must have '{0}' as its base", name);
    }
    return;
  }

  std::vector<const Node*> found;
  find_self_references(site, found);
  self_references_.insert(found.begin(), found.end());
  if (found.empty()) {
    restricting_.push_back(&global);
  } else if (found.size() > 1) {
    errors_.add(found[1]->location,
                global.space == SymbolSpace::group ? "src-redefine.6.1.1" : "src-redefine.7.1",
                "the redefinition of {0} '{1}' can refer to it only once", describe(global.space),
                name);
  } else if (found[0]->occurs("minOccurs") != 1 || found[0]->occurs("maxOccurs") != 1) {
    errors_.add(found[0]->location, "src-redefine.6.1.2",
                "in its own redefinition, group '{0}' must have minOccurs and maxOccurs of 1",
                name);
  }
}

void Resolver::record_restricted_groups() {
  for (const Global* global : restricting_) {
    const Location location = global->node->location;
    if (global->space == SymbolSpace::group) {
      schema_.restricted_groups.push_back({location, group_of(global), group_of(global->original)});
    } else {
      schema_.restricted_attribute_groups.push_back(
          {location, attribute_group_of(global), attribute_group_of(global->original)});
    }
  }
}

}  // namespace hedge::compiler::xsd
