// Wildcards, and the open content that is made of them.
#include "compiler/frontend/xsd/resolve/resolver.h"
#include "compiler/frontend/xsd/syntax/lexical.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler::xsd {

NameClass Resolver::namespaces_in(Site site, std::string_view list) {
  const NameId own = names_.others(site.document().target);
  const NameId local = names_.others(no_namespace);
  std::vector<NameId> flips;
  for (const std::string_view word : split_words(list)) {
    if (word == "##other") {
      flips = {foreign_name, local, own};
    } else {
      flips.push_back(word == "##any"               ? foreign_name
                      : word == "##local"           ? local
                      : word == "##targetNamespace" ? own
                                                    : names_.others(names_.intern_namespace(word)));
    }
  }
  sort_unique(flips);
  return {std::move(flips)};
}

Wildcard Resolver::wildcard_at(Site site) {
  const std::string_view processing = site.node.get("processContents");
  Wildcard wildcard{namespaces_in(site, site.node.get("namespace", "##any")),
                    processing == "skip"  ? Processing::skip
                    : processing == "lax" ? Processing::lax
                                          : Processing::strict};
  if (site.node.has("notNamespace")) {
    wildcard.names =
        subtract(wildcard.names, namespaces_in(site, site.node.get("notNamespace")), names_);
  }
  if (site.node.has("notQName")) exclude_names(site, wildcard);
  return wildcard;
}

void Resolver::exclude_names(Site site, Wildcard& wildcard) {
  NameClass excluded;
  for (const std::string_view word : split_words(site.node.get("notQName"))) {
    if (word.starts_with("##")) {
      (word == "##defined" ? wildcard.excludes_declared : wildcard.excludes_siblings) = true;
    } else if (const std::optional<NameId> name = expand(site, "notQName", word)) {
      excluded.flips.push_back(*name);
      if (wildcard.names.contains(*name, names_)) continue;
      errors_.add(site.node.location_of("notQName"), "w-props-correct.4",
                  "'notQName' lists '{0}', whose namespace the wildcard does not allow anyway",
                  word);
    }
  }
  sort_unique(excluded.flips);
  wildcard.names = subtract(wildcard.names, excluded, names_);
}

void Resolver::exclude_declared_elements() {
  NameClass declared;
  for (const auto& [name, element] : schema_.global_elements) declared.flips.push_back(name);
  sort_unique(declared.flips);
  for (Wildcard& wildcard : schema_.wildcards) {
    if (!wildcard.excludes_declared || !errors_.afford(declared.flips.size(), {})) continue;
    wildcard.names = subtract(wildcard.names, declared, names_);
  }
}

// An extension has its base's open content already, which its own can only widen.
void Resolver::set_open_content(Site derivation, Type& type) {
  const Node* node = derivation.node.child(Tag::open_content);
  if (node == nullptr) {
    node = derivation.schema().child(Tag::open_content);
    if (node == nullptr || (type.content == Content::empty && !node->is_true("appliesToEmpty")))
      return;
  }
  if (node->get("mode") == "none") return;
  using Mode = OpenContent::Mode;
  const Mode mode = node->get("mode") == "suffix" ? Mode::suffix : Mode::interleave;
  Wildcard wildcard = wildcard_at(derivation.at(node->children.front()));
  if (type.open_content) {
    const Wildcard& inherited = *type.open_content->particle.wildcard;
    wildcard.names = unite(wildcard.names, inherited.names, names_);
    wildcard.excludes_declared &= inherited.excludes_declared;
    wildcard.excludes_siblings &= inherited.excludes_siblings;
    if (mode == Mode::suffix && type.open_content->mode == Mode::interleave) {
      errors_.add(
          derivation.node.location, "cos-ct-extends.1.4.3.2.2.3",
          "the base's open content has the mode 'interleave', which an extension must keep");
    }
  }
  type.open_content = {mode,
                       {.location = node->location,
                        .min = 0,
                        .max = unbounded,
                        .wildcard = &schema_.wildcards.emplace_back(std::move(wildcard))}};
  if (type.content != Content::empty) return;
  type.content = Content::elements;
  type.particle = {.location = derivation.node.location,
                   .group = schema_.add_group(Compositor::sequence, {})};
}

}  // namespace hedge::compiler::xsd
