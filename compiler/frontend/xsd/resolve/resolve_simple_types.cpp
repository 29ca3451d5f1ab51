// Simple types. The rules on facets are those of ValueTypes; the rules on derivation are here.
#include <llvm/ADT/SetVector.h>

#include <algorithm>
#include <string>

#include "compiler/frontend/xsd/resolve/resolver.h"
#include "compiler/frontend/xsd/syntax/lexical.h"
#include "compiler/source/java_escapes.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::xsd {

const Type* Resolver::named_simple_type(Site site, std::string_view attribute,
                                        std::string_view qname) {
  const Type* type = named_type(site, attribute, qname);
  if (type == nullptr || type->is_simple()) return type;
  errors_.add(site.node.location_of(attribute), "src-resolve",
              "'{0}' is a complex type; expected a simple one", qname);
  return nullptr;
}

const Type* Resolver::given_simple_type(Site site, std::string_view attribute) {
  if (const Node* inside = site.node.child(Tag::simple_type)) return build_type(site.at(*inside));
  if (!site.node.has(attribute)) return schema_.any_simple_type;
  return named_simple_type(site, attribute, site.node.get(attribute));
}

std::optional<Type> Resolver::simple_type(Site site) {
  const Site derivation = site.at(site.node.children.front());
  std::optional<Type> type;
  if (derivation.node.tag == Tag::list) {
    type = list_type(derivation);
  } else if (derivation.node.tag == Tag::union_type) {
    type = union_type(derivation);
  } else if (const Type* base = given_simple_type(derivation, "base")) {
    if (base->variety == Variety::any_simple) {
      errors_.add(derivation.node.location, "cos-st-restricts.1.1",
                  "'{0}' cannot be restricted; start from a type such as 'string'",
                  names_.local(base->name));
      return {};
    }
    type = restrict_by_facets(derivation, *base);
  }
  if (type) {
    type->final = methods_at(
        site, "final", {Method::extension, Method::restriction, Method::list, Method::union_type});
  }
  return type;
}

std::optional<Type> Resolver::restrict_by_facets(Site site, const Type& base) {
  if (!errors_.afford(base.members.size(), site.node.location)) return {};
  Type type = restriction_of(base);
  type.location = site.node.location;
  std::vector<Facet> facets;
  for (const Node& node : site.node.children) {
    if (node.tag != Tag::facet) continue;
    const FacetKind kind = *find_facet(node.xml.local(), schema_.version);
    if (kind == FacetKind::assertion) {
      facets.push_back(assertion_facet(site.at(node)));
      if (facets.back().test == nullptr) return {};
      continue;
    }
    Facet facet{kind,
                {std::string(node.get("value")), {}, node.location},
                node.is_true("fixed"),
                schema_.version};
    if (facet.kind == FacetKind::enumeration) {
      type.is_enumerated = true;
      if (base.has_qnames) facet.value.bindings = bindings_for(facet.value.text, node);
      if (base.is_notation) check_notation_name(site.at(node));
    }
    if (facet.kind == FacetKind::pattern && sources_.options().java_escapes) {
      facet.value.text = without_java_escapes(facet.value.text);
    }
    facets.push_back(std::move(facet));
  }
  if (facets.empty()) return type;
  // A member may have values that the facets rule out, which XSD 1.0 overlooked.
  if (schema_.is_xsd11()) type.members.clear();
  llvm::Expected<ValueTypeId> values = grammar_.values.restrict(base.values, facets);
  if (!values) {
    errors_.add(values.takeError());
    return {};
  }
  type.values = *values;
  return type;
}

void Resolver::check_notation_name(Site facet) {
  const std::string_view text = trim(facet.node.get("value"));
  if (!is_qname(text)) return;  // the facet's own rules say so
  const std::optional<NameId> name = expand(facet, "value", text);
  if (name && composition_.find(SymbolSpace::notation, *name) == nullptr) {
    errors_.add(facet.node.location, "enumeration-valid-restriction",
                "no notation '{0}' is declared", names_.describe(*name));
  }
}

std::optional<Type> Resolver::list_type(Site site) {
  const Type* item = given_simple_type(site, "itemType");
  if (item == nullptr) return {};
  if (item->has_lists || item->variety == Variety::any_simple) {
    errors_.add(site.node.location, "cos-list-of-atomic",
                "a list's items must be of an atomic type or a union of such, and {0} is neither",
                describe(*item, names_));
    return {};
  }
  if (item->final.has(Method::list)) {
    errors_.add(site.node.location, "cos-st-restricts.2.3.1.1", "{0} is final for lists",
                describe(*item, names_));
  }
  return Type{.variety = Variety::list,
              .base = schema_.any_simple_type,
              .depth = item->depth + 1,
              .values = grammar_.values.list_of(item->values, schema_.version),
              .has_qnames = item->has_qnames,
              .has_lists = true};
}

std::optional<Type> Resolver::union_type(Site site) {
  std::vector<const Type*> members;
  for (const std::string_view qname : split_words(site.node.get("memberTypes"))) {
    members.push_back(named_simple_type(site, "memberTypes", qname));
  }
  for (const Node& inside : site.node.children) members.push_back(build_type(site.at(inside)));

  Type type{.variety = Variety::union_type, .base = schema_.any_simple_type};
  llvm::SetVector<const Type*, std::vector<const Type*>> all_members;
  for (const Type* member : members) {
    if (member == nullptr || !errors_.afford(member->members.size(), site.node.location)) return {};
    if (member->final.has(Method::union_type)) {
      errors_.add(site.node.location, "cos-st-restricts.3.3.1.1", "{0} is final for unions",
                  describe(*member, names_));
    }
    if (schema_.is_xsd11() && member->variety == Variety::any_simple) {
      errors_.add(site.node.location, "cos-st-restricts.3.1", "{0} cannot be a member of a union",
                  describe(*member, names_));
    }
    // In XSD 1.0 a union gives way to its members, and its own facets are lost (part 2, 4.1.2.3).
    if (schema_.is_xsd11() || member->variety != Variety::union_type) all_members.insert(member);
    all_members.insert(member->members.begin(), member->members.end());
    type.depth = std::max(type.depth, member->depth + 1);
    type.has_qnames = type.has_qnames || member->has_qnames;
    type.has_lists = type.has_lists || member->has_lists;
  }
  type.members = all_members.takeVector();
  std::vector<ValueTypeId> values;
  values.reserve(type.members.size());
  for (const Type* member : schema_.is_xsd11() ? members : type.members)
    values.push_back(member->values);
  type.values = grammar_.values.union_of(values);
  return type;
}

}  // namespace hedge::compiler::xsd
