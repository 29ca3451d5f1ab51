// What the resolve_*.cpp files share. A global is built when it is first needed, so a reference to
// one that is still being built is a cycle. An element's type is not needed to build the content
// that holds the element: it waits in a queue, which lets types be recursive and keeps the stack
// shallow. A function that returns null has reported why.
#pragma once

#include <llvm/Support/SaveAndRestore.h>

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "compiler/frontend/xsd/resolve/builtins.h"
#include "compiler/frontend/xsd/resolve/resolve.h"

namespace hedge::compiler::xsd {

// A node, with what gives its names their meaning.
struct Site {
  const Node& node;
  const Global& global;  // the one that it is part of

  Site at(const Node& inner) const { return {inner, global}; }
  const Document& document() const { return *global.document; }
  const Node& schema() const { return *global.document->schema; }
  bool is_global() const { return &node == global.node; }
};

// `block` or `final`, or else the document's default for it, as far as it is `relevant`.
Methods methods_at(Site site, std::string_view attribute, Methods relevant);
// Those that `value` needs if it is a QName, or a list of them.
std::map<std::string, std::string> bindings_for(std::string_view value, const Node& node);
std::optional<ValueConstraint> value_constraint_at(const Node& node);

class Resolver {
 public:
  Resolver(const Composition& composition, const Sources& sources, Grammar& grammar,
           Errors& errors);
  Schema resolve() &&;

 private:
  template <class Component>
  using Built = std::unordered_map<const Global*, std::optional<const Component*>>;

  // resolve.cpp: names and globals
  std::optional<NameId> expand(Site site, std::string_view attribute, std::string_view qname);
  std::optional<NameId> reference(Site site, std::string_view attribute, std::string_view qname);
  const Global* find(Site site, std::string_view attribute, SymbolSpace space, NameId name);
  const Global* find(Site site, std::string_view attribute, SymbolSpace space);
  NameId declared_name(Site site, std::string_view form_default);
  NamespaceId given_namespace(Site site);
  template <class Component>
  const Component* build_once(const Global* global, Built<Component>& built,
                              const Component* (Resolver::*build)(Site));
  const Type* type_of(const Global* global);
  const Type* named_type(Site site, std::string_view attribute, std::string_view qname);
  const ModelGroup* group_of(const Global* global);
  const AttributeSet* attribute_group_of(const Global* global);
  const Attribute* attribute_of(const Global* global);
  const Type* build_type(Site site);
  bool is_within_limit(std::uint32_t depth, Location location);

  // resolve_wildcards.cpp
  Wildcard wildcard_at(Site site);
  NameClass namespaces_in(Site site, std::string_view list);
  void exclude_names(Site site, Wildcard& wildcard);
  void exclude_declared_elements();
  void set_open_content(Site derivation, Type& type);

  // resolve_tests.cpp: XPath
  std::string default_namespace(Site site);
  Literal test_at(Site site);
  Facet assertion_facet(Site site);
  void set_assertions(Site derivation, Type& type);
  std::optional<Alternative> alternative_at(Site site);

  // resolve_redefinitions.cpp
  void mark_self_references(const Global& global);
  void record_restricted_groups();
  void find_self_references(Site site, std::vector<const Node*>& found);

  // resolve_simple_types.cpp
  std::optional<Type> simple_type(Site site);
  const Type* named_simple_type(Site site, std::string_view attribute, std::string_view qname);
  const Type* given_simple_type(Site site, std::string_view attribute);
  std::optional<Type> restrict_by_facets(Site site, const Type& base);
  std::optional<Type> list_type(Site site);
  std::optional<Type> union_type(Site site);
  void check_notation_name(Site facet);

  // resolve_complex_types.cpp
  std::optional<Type> complex_type(Site site);
  bool set_simple_content(Site derivation, Type& type);
  bool set_complex_content(Site derivation, bool is_mixed, Type& type);
  bool extend_content(Site derivation, Type& type);
  bool extend_all(Site derivation, Type& type);
  std::optional<Particle> own_particle(Site derivation);
  std::optional<Particle> particle_at(Site site);
  const ModelGroup* model_group(Site site);
  const ModelGroup* named_group(Site site);
  const ModelGroup* add_group(Location location, Compositor compositor,
                              std::vector<Particle> particles);
  void add_to_all(const Particle& particle, std::vector<Particle>& particles);
  void check_not_all(const Particle& particle, Location location);

  // resolve_attributes.cpp
  const Attribute* attribute_declaration(Site site);
  const AttributeUse* attribute_use(Site site);
  const AttributeSet* attribute_group(Site site);
  // What the children of a type or of an attribute group come to.
  struct OwnAttributes {
    AttributeSet set;
    std::unordered_set<NameId> prohibited;
    std::unordered_set<const Global*> groups;  // those that have been taken in
  };
  void add_attributes(Site site, OwnAttributes& own);
  void add_attribute_group(const Global* group, Location location, OwnAttributes& own);
  void add_wildcard(const Wildcard& wildcard, AttributeSet& set);
  void set_attributes(Site site, Site derivation, Type& type);
  void check_uses(std::vector<const AttributeUse*>& uses, Site owner);
  void check_expressible(const Wildcard& wildcard, Location location, std::string_view rule);

  // resolve_elements.cpp
  Element* declare_element(Site site);
  Element* element_of(const Global* global);
  void finish_elements();
  void complete_element(Site site, Element& element);
  std::optional<std::vector<Element*>> all_heads(const Element& element);
  bool inherit_type(Element& element);
  std::optional<ConstraintId> find_constraint(Site site, std::string_view attribute);
  void link_constraint_references();
  ConstraintId identity_constraint(Site site);
  void link_key_references();

  const Composition& composition_;
  const Sources& sources_;
  Grammar& grammar_;
  Names& names_;
  Errors& errors_;
  Schema schema_;
  Builtins builtins_;

  Built<Type> types_;
  Built<ModelGroup> groups_;
  Built<AttributeSet> attribute_groups_;
  Built<Attribute> attributes_;
  std::unordered_map<const Global*, Element*> elements_;
  std::unordered_set<const Node*> self_references_;  // in redefinitions, and so to the originals
  std::vector<const Global*> restricting_;  // redefinitions of groups without a self-reference
  std::deque<std::pair<Site, Element*>> incomplete_elements_;
  std::unordered_map<NameId, ConstraintId> constraints_;
  std::vector<std::pair<Site, ConstraintId>> key_references_;
  std::vector<std::pair<Site, Element*>> constraint_references_;
  std::map<std::pair<const Node*, const Global*>, const AttributeUse*> attribute_uses_;
  std::uint32_t depth_ = 0;
};

}  // namespace hedge::compiler::xsd
