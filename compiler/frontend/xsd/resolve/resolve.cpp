// Finds what a name refers to, and builds each global once.
#include <llvm/ADT/STLExtras.h>

#include <string>

#include "compiler/frontend/xsd/resolve/resolver.h"
#include "compiler/frontend/xsd/syntax/lexical.h"
#include "compiler/source/nesting.h"
#include "compiler/support/sorted.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::xsd {
namespace {

std::string_view cycle_rule(const Global& global) {
  switch (global.node->tag) {
    case Tag::simple_type: return "st-props-correct.2";
    case Tag::complex_type: return "ct-props-correct.3";
    case Tag::group: return "mg-props-correct.2";
    default: return "src-attribute_group.3";
  }
}

// Where an author has the name right and its namespace wrong, or a file is missing.
std::vector<Note> hints_for(NameId name, SymbolSpace space, const Composition& composition,
                            const Names& names) {
  std::vector<Note> notes;
  for (const MissingDocument& missing : composition.missing) {
    if (missing.target == names.space(name)) {
      notes.push_back({missing.why.location, missing.why.message});
    }
  }
  std::vector<NamespaceId> targets;
  for (const Document& document : composition.documents) targets.push_back(document.target);
  sort_unique(targets);
  for (const NamespaceId other : targets) {
    const NameId namesake = names.find(names.uri(other), names.local(name));
    if (const Global* global = composition.find(space, namesake)) {
      notes.push_back(
          {global->node->location, format("'{0}' is declared here", names.describe(namesake))});
    }
  }
  return notes;
}

// Whether a declaration stands in the restriction of a type other than anyType.
bool is_in_restriction(XmlElement declaration) {
  std::optional<XmlElement> above = declaration.parent();
  while (above && above->local() != "restriction" && above->local() != "complexType") {
    above = above->parent();
  }
  if (!above || above->local() != "restriction") return false;
  const PrefixedName base = split_qname(trim(above->attribute("base").value_or("")));
  return base.local != "anyType" || above->resolve_prefix(base.prefix) != xsd_namespace;
}

}  // namespace

Methods methods_at(Site site, std::string_view attribute, Methods relevant) {
  const std::string_view usual =
      site.document().schema->get(attribute == "block" ? "blockDefault" : "finalDefault");
  const std::string_view text = site.node.get(attribute, usual);
  if (text == "#all") return relevant;
  Methods methods;
  for (const std::string_view word : split_words(text)) {
    methods = methods | Methods{word == "extension"     ? Method::extension
                                : word == "restriction" ? Method::restriction
                                : word == "list"        ? Method::list
                                : word == "union"       ? Method::union_type
                                                        : Method::substitution};
  }
  return methods & relevant;
}

std::map<std::string, std::string> bindings_for(std::string_view value, const Node& node) {
  std::map<std::string, std::string> bindings;
  for (const std::string_view word : split_words(value)) {
    const std::string_view prefix = split_qname(word).prefix;
    if (const auto uri = node.xml.resolve_prefix(prefix)) bindings.emplace(prefix, *uri);
  }
  return bindings;
}

std::optional<ValueConstraint> value_constraint_at(const Node& node) {
  const XmlAttribute* fixed = node.find("fixed");
  const XmlAttribute* given = fixed != nullptr ? fixed : node.find("default");
  if (given == nullptr) return {};
  return ValueConstraint{
      {std::string(given->value), bindings_for(given->value, node), given->location},
      fixed != nullptr};
}

Resolver::Resolver(const Composition& composition, const Sources& sources, Grammar& grammar,
                   Errors& errors)
    : composition_(composition),
      sources_(sources),
      grammar_(grammar),
      names_(grammar.names),
      errors_(errors),
      builtins_(add_builtins(composition.version, schema_, grammar)) {}

Schema Resolver::resolve() && {
  for (const Global& global : composition_.globals) {
    if (global.space == SymbolSpace::element) {
      schema_.global_elements[global.name] = elements_[&global] =
          declare_element({*global.node, global});
    }
    if (global.original != nullptr) mark_self_references(global);
  }
  for (const Global& global : composition_.globals) {
    if (global.space == SymbolSpace::type && !builtins_.types.contains(global.name)) {
      type_of(&global);
    } else if (global.space == SymbolSpace::group) {
      schema_.named_groups.push_back(group_of(&global));
    } else if (global.space == SymbolSpace::attribute_group) {
      attribute_group_of(&global);
    } else if (global.space == SymbolSpace::attribute) {
      schema_.global_attributes.push_back(attribute_of(&global));
    }
  }
  record_restricted_groups();
  finish_elements();
  exclude_declared_elements();
  return std::move(schema_);
}

std::optional<NameId> Resolver::expand(Site site, std::string_view attribute,
                                       std::string_view qname) {
  const PrefixedName name = split_qname(qname);
  const std::optional<std::string_view> uri = site.node.xml.resolve_prefix(name.prefix);
  if (!uri) {
    errors_.add(site.node.location_of(attribute), "src-qname",
                "the prefix of '{0}' is not bound to a namespace", qname);
    return {};
  }
  if (uri->empty() && site.global.written_in->is_chameleon) {
    return names_.intern(site.document().target, name.local);
  }
  return names_.intern(*uri, name.local);
}

std::optional<NameId> Resolver::reference(Site site, std::string_view attribute,
                                          std::string_view qname) {
  const std::optional<NameId> name = expand(site, attribute, qname);
  if (!name) return {};
  const NamespaceId space = names_.space(*name);
  const std::string& uri = names_.uri(space);
  if (space == site.document().target || uri == xsd_namespace || uri == xsi_namespace ||
      llvm::is_contained(site.document().imports, space) ||
      llvm::is_contained(site.global.written_in->imports, space)) {
    return name;
  }
  const Location location = site.node.location_of(attribute);
  if (space == no_namespace) {
    errors_.add(location, "src-resolve.4.1",
                "'{0}' is in no namespace, which this file does not import; it may lack a prefix",
                qname);
  } else {
    errors_.add(location, "src-resolve.4.2",
                "'{0}' is in the namespace '{1}', which this file does not import", qname, uri);
  }
  return {};
}

const Global* Resolver::find(Site site, std::string_view attribute, SymbolSpace space,
                             NameId name) {
  if (site.global.original != nullptr && self_references_.contains(&site.node)) {
    return site.global.original;
  }
  if (const Global* global = composition_.find(space, name)) return global;
  const Location location = site.node.location_of(attribute);
  if (space == SymbolSpace::type && names_.uri(names_.space(name)) == xsd_namespace &&
      is_xsd11_type(names_.local(name))) {
    errors_.needs_xsd11(location, format("the type '{0}'", names_.local(name)));
    return nullptr;
  }
  Diagnostic& error = errors_.add(location, "src-resolve", "no {0} '{1}' is declared",
                                  describe(space), names_.describe(name));
  if (errors_.afford(composition_.documents.size() + composition_.missing.size(), location)) {
    error.notes = hints_for(name, space, composition_, names_);
  }
  return nullptr;
}

const Global* Resolver::find(Site site, std::string_view attribute, SymbolSpace space) {
  const std::optional<NameId> name = reference(site, attribute, site.node.get(attribute));
  return name ? find(site, attribute, space, *name) : nullptr;
}

NameId Resolver::declared_name(Site site, std::string_view form_default) {
  if (site.is_global()) return site.global.name;
  if (site.node.has("targetNamespace"))
    return names_.intern(given_namespace(site), site.node.get("name"));
  const std::string_view form = site.node.get("form", site.document().schema->get(form_default));
  return names_.intern(form == "qualified" ? site.document().target : no_namespace,
                       site.node.get("name"));
}

NamespaceId Resolver::given_namespace(Site site) {
  const NamespaceId space = names_.intern_namespace(site.node.get("targetNamespace"));
  if ((space != site.document().target || space == no_namespace) &&
      !is_in_restriction(site.node.xml)) {
    errors_.add(site.node.location_of("targetNamespace"),
                site.node.tag == Tag::element ? "src-element.4.3" : "src-attribute.6.3",
                "'targetNamespace' can differ from the schema's only in the restriction of a type");
  }
  return space;
}

bool Resolver::is_within_limit(std::uint32_t depth, Location location) {
  return !errors_.add(check_nesting(sources_, depth, location));
}

template <class Component>
const Component* Resolver::build_once(const Global* global, Built<Component>& built,
                                      const Component* (Resolver::*build)(Site)) {
  if (global == nullptr) return nullptr;
  const auto [entry, added] = built.try_emplace(global);
  std::optional<const Component*>& component = entry->second;
  if (added) {
    component = (this->*build)({*global->node, *global});
  } else if (!component) {
    errors_.add(global->node->location, cycle_rule(*global),
                "{0} '{1}' is defined in terms of itself", describe(global->space),
                names_.local(global->name));
  }
  return component.value_or(nullptr);
}

const Type* Resolver::type_of(const Global* global) {
  return build_once(global, types_, &Resolver::build_type);
}

const ModelGroup* Resolver::group_of(const Global* global) {
  return build_once(global, groups_, &Resolver::named_group);
}

const AttributeSet* Resolver::attribute_group_of(const Global* global) {
  return build_once(global, attribute_groups_, &Resolver::attribute_group);
}

const Attribute* Resolver::attribute_of(const Global* global) {
  return build_once(global, attributes_, &Resolver::attribute_declaration);
}

const Type* Resolver::named_type(Site site, std::string_view attribute, std::string_view qname) {
  const std::optional<NameId> name = reference(site, attribute, qname);
  if (!name) return nullptr;
  const auto builtin = builtins_.types.find(*name);
  if (builtin != builtins_.types.end()) return builtin->second;
  return type_of(find(site, attribute, SymbolSpace::type, *name));
}

const Type* Resolver::build_type(Site site) {
  const Location location = site.node.location;
  const llvm::SaveAndRestore deeper(depth_, depth_ + 1);
  if (!is_within_limit(depth_, location)) return nullptr;
  std::optional<Type> type =
      site.node.tag == Tag::simple_type ? simple_type(site) : complex_type(site);
  if (!type || !is_within_limit(type->depth, location)) return nullptr;
  type->location = location;
  if (site.is_global()) {
    type->name = site.global.name;
    type->is_visible = composition_.find(SymbolSpace::type, type->name) == &site.global;
  }
  return &schema_.types.emplace_back(std::move(*type));
}

Schema resolve(const Composition& composition, const Sources& sources, Grammar& grammar,
               Errors& errors) {
  return Resolver(composition, sources, grammar, errors).resolve();
}

}  // namespace hedge::compiler::xsd
