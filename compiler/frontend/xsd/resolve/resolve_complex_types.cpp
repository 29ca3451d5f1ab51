// Complex types and their content models.
#include "compiler/frontend/xsd/resolve/resolver.h"
#include "compiler/source/nesting.h"

namespace hedge::compiler::xsd {
namespace {

bool is_model(const Node& node) {
  return node.tag == Tag::sequence || node.tag == Tag::choice || node.tag == Tag::all ||
         node.tag == Tag::group;
}

}  // namespace

std::optional<Type> Resolver::complex_type(Site site) {
  const Methods derivations = {Method::extension, Method::restriction};
  Type type{.base = schema_.any_type,
            .final = methods_at(site, "final", derivations),
            .is_abstract = site.node.is_true("abstract"),
            .block = methods_at(site, "block", derivations)};
  const Node* simple = site.node.child(Tag::simple_content);
  const Node* content = simple != nullptr ? simple : site.node.child(Tag::complex_content);
  const Site derivation = content != nullptr ? site.at(content->children.front()) : site;
  if (content != nullptr) {
    type.base = named_type(derivation, "base", derivation.node.get("base"));
    if (type.base == nullptr) return {};
    if (derivation.node.tag == Tag::extension) type.method = Method::extension;
  }
  type.depth = type.base->depth + 1;

  const Node& says_mixed = content != nullptr && content->has("mixed") ? *content : site.node;
  const bool has_content = simple != nullptr
                               ? set_simple_content(derivation, type)
                               : set_complex_content(derivation, says_mixed.is_true("mixed"), type);
  if (!has_content) return {};
  if (simple == nullptr) set_open_content(derivation, type);
  set_attributes(site, derivation, type);
  set_assertions(derivation, type);
  return type;
}

bool Resolver::set_simple_content(Site derivation, Type& type) {
  const Type& base = *type.base;
  const Location location = derivation.node.location;
  const bool restricts = type.method == Method::restriction;
  const Node* inside = derivation.node.child(Tag::simple_type);
  if (restricts && base.is_simple()) {
    errors_.add(location, "src-ct.2.1",
                "a complex type can extend the simple {0}, but cannot restrict it",
                describe(base, names_));
    return false;
  }
  if (base.content != Content::simple) {
    if (!restricts || base.content != Content::mixed || !base.particle.is_emptiable()) {
      errors_.add(location, "src-ct.2.1", "the base, {0}, does not have simple content",
                  describe(base, names_));
      return false;
    }
    if (inside == nullptr) {
      errors_.add(location, "src-ct.2.2",
                  "the base, {0}, has mixed content, so a 'simpleType' must give the text's type",
                  describe(base, names_));
      return false;
    }
  }

  type.text_type = inside != nullptr ? build_type(derivation.at(*inside)) : base.simple_content();
  if (type.text_type == nullptr) return false;
  if (restricts && schema_.is_xsd11() && type.text_type->variety == Variety::any_simple) {
    errors_.add(location, "cos-st-restricts.1.1",
                "the text of the base is of {0}, so a 'simpleType' must give the text's type",
                describe(*type.text_type, names_));
    return false;
  }
  if (derivation.node.child(Tag::facet) == nullptr) return true;
  std::optional<Type> narrowed = restrict_by_facets(derivation, *type.text_type);
  if (narrowed) type.text_type = &schema_.types.emplace_back(std::move(*narrowed));
  return narrowed.has_value();
}

bool Resolver::set_complex_content(Site derivation, bool is_mixed, Type& type) {
  const Location location = derivation.node.location;
  if (type.base->is_simple()) {
    errors_.add(location, "src-ct.1", "the base, {0}, is simple; use 'simpleContent' to extend it",
                describe(*type.base, names_));
    return false;
  }
  std::optional<Particle> particle = own_particle(derivation);
  if (!particle && is_mixed) {
    particle = {.location = location, .group = schema_.add_group(Compositor::sequence, {})};
  }
  type.content = !particle ? Content::empty : is_mixed ? Content::mixed : Content::elements;
  if (particle) type.particle = *particle;
  return type.method == Method::restriction || extend_content(derivation, type);
}

bool Resolver::extend_content(Site derivation, Type& type) {
  const Type& base = *type.base;
  const Location location = derivation.node.location;
  if (base.content == Content::empty) return true;
  type.open_content = base.open_content;
  if (type.content == Content::empty && (base.has_particle() || !schema_.is_xsd11())) {
    type.content = base.content;
    type.particle = base.particle;
    type.text_type = base.text_type;
    return true;
  }
  if (base.content == Content::simple) {
    errors_.add(location, "cos-ct-extends.1.4",
                "the base, {0}, has simple content, to which only attributes can be added, by "
                "'simpleContent'",
                describe(base, names_));
    return false;
  }
  if (base.content != type.content) {
    errors_.add(location, "cos-ct-extends.1.4.3.2.2.1",
                "the base, {0}, is {1}mixed, and an extension must be the same",
                describe(base, names_), base.content == Content::mixed ? "" : "not ");
  }
  if (schema_.is_xsd11() && extend_all(derivation, type)) return type.particle.group != nullptr;
  check_not_all(base.particle, location);
  check_not_all(type.particle, location);
  type.particle = {
      .location = location,
      .group = add_group(location, Compositor::sequence, {base.particle, type.particle})};
  return type.particle.group != nullptr;
}

// False unless the base's content is an `all`, and the extension adds another or nothing.
bool Resolver::extend_all(Site derivation, Type& type) {
  const Particle& base = type.base->particle;
  const ModelGroup& own = *type.particle.group;
  if (base.group->compositor != Compositor::all) return false;
  if (own.compositor != Compositor::all) {
    const bool adds_nothing = own.compositor == Compositor::sequence && own.particles.empty();
    if (adds_nothing) type.particle = base;
    return adds_nothing;
  }
  if (type.particle.min != base.min) {
    errors_.add(type.particle.location, "cos-particle-extend.3.1",
                "an 'all' that extends another must have the same minOccurs, {0}", base.min);
  }
  if (!errors_.afford(base.group->particles.size(), derivation.node.location)) return true;
  std::vector<Particle> particles = base.group->particles;
  particles.insert(particles.end(), own.particles.begin(), own.particles.end());
  type.particle.group = add_group(derivation.node.location, Compositor::all, std::move(particles));
  return true;
}

// Nothing, if the content is empty as it is written.
std::optional<Particle> Resolver::own_particle(Site derivation) {
  for (const Node& node : derivation.node.children) {
    if (!is_model(node)) continue;
    const bool can_be_left_out = node.tag != Tag::choice || node.occurs("minOccurs") == 0;
    if (node.tag != Tag::group && node.children.empty() && can_be_left_out) return {};
    const std::optional<Particle> particle = particle_at(derivation.at(node));
    if (particle && particle->group->compositor == Compositor::all && particle->max != 1) {
      errors_.add(node.location, "cos-all-limited.1.2", "an 'all' group cannot be repeated");
    }
    return particle;
  }
  return {};
}

// Nothing for an error, and for maxOccurs="0".
std::optional<Particle> Resolver::particle_at(Site site) {
  const Node& node = site.node;
  Particle particle{node.location, node.occurs("minOccurs"), node.occurs("maxOccurs")};
  if (node.tag == Tag::any) {
    particle.wildcard = &schema_.wildcards.emplace_back(wildcard_at(site));
  } else if (node.tag == Tag::element) {
    particle.element = node.has("ref") ? element_of(find(site, "ref", SymbolSpace::element))
                                       : declare_element(site);
    if (particle.element == nullptr) return {};
  } else {
    particle.group = node.tag == Tag::group ? group_of(find(site, "ref", SymbolSpace::group))
                                            : model_group(site);
    if (particle.group == nullptr) return {};
  }
  if (particle.max == 0) return {};
  return particle;
}

const ModelGroup* Resolver::named_group(Site site) {
  return model_group(site.at(site.node.children.front()));
}

const ModelGroup* Resolver::model_group(Site site) {
  const llvm::SaveAndRestore deeper(depth_, depth_ + 1);
  if (!is_within_limit(depth_, site.node.location)) return nullptr;
  std::vector<Particle> particles;
  for (const Node& child : site.node.children) {
    if (const std::optional<Particle> particle = particle_at(site.at(child))) {
      if (site.node.tag == Tag::all) {
        add_to_all(*particle, particles);
        continue;
      }
      check_not_all(*particle, child.location);
      particles.push_back(*particle);
    }
  }
  const Compositor compositor = site.node.tag == Tag::all      ? Compositor::all
                                : site.node.tag == Tag::choice ? Compositor::choice
                                                               : Compositor::sequence;
  return add_group(site.node.location, compositor, std::move(particles));
}

const ModelGroup* Resolver::add_group(Location location, Compositor compositor,
                                      std::vector<Particle> particles) {
  const ModelGroup* group = schema_.add_group(compositor, std::move(particles));
  if (errors_.add(check_copies(sources_, group->size, location))) return nullptr;
  return is_within_limit(group->depth, location) ? group : nullptr;
}

// A group in an `all` gives way to its particles.
void Resolver::add_to_all(const Particle& particle, std::vector<Particle>& particles) {
  if (particle.group == nullptr) return particles.push_back(particle);
  if (particle.group->compositor != Compositor::all || particle.min != 1 || particle.max != 1) {
    errors_.add(particle.location, "cos-all-limited.2",
                "a group in 'all' must be an 'all' itself, and occur exactly once");
  } else if (errors_.afford(particle.group->particles.size(), particle.location)) {
    particles.insert(particles.end(), particle.group->particles.begin(),
                     particle.group->particles.end());
  }
}

void Resolver::check_not_all(const Particle& particle, Location location) {
  if (particle.group != nullptr && particle.group->compositor == Compositor::all) {
    errors_.add(location, "cos-all-limited.1.2",
                "an 'all' group must be a type's whole content: it cannot be inside another group, "
                "extend content, or be extended by more");
  }
}

}  // namespace hedge::compiler::xsd
