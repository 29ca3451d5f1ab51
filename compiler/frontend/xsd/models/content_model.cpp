#include "compiler/frontend/xsd/models/content_model.h"

#include "compiler/support/sorted.h"

namespace hedge::compiler::xsd {
namespace {

void gather_leaves(const Particle& particle, std::unordered_set<const ModelGroup*>& seen,
                   std::vector<const Particle*>& leaves, Errors& errors) {
  if (!errors.afford(particle.name_count(), particle.location)) return;
  if (particle.group == nullptr) return leaves.push_back(&particle);
  if (!seen.insert(particle.group).second) return;
  for (const Particle& inner : particle.group->particles)
    gather_leaves(inner, seen, leaves, errors);
}

}  // namespace

ContentModel::ContentModel(const Particle& particle, const OpenContent* open, const Names& names,
                           Errors& errors)
    : particle_(particle), open_(open), names_(names) {
  std::unordered_set<const ModelGroup*> seen;
  gather_leaves(particle, seen, leaves_, errors);
  for (const Particle* leaf : leaves_) {
    for (const Element* element : declarations_of(*leaf))
      element_names_.flips.push_back(element->name);
  }
  sort_unique(element_names_.flips);
  leaf_names_ = element_names_;
  for (const Particle* leaf : leaves_) {
    if (leaf->wildcard == nullptr || !errors.afford(leaf_names_.flips.size(), leaf->location))
      continue;
    leaf_names_ = unite(leaf_names_, names_of(*leaf), names);
  }
}

NameClass ContentModel::names_of(const Particle& leaf) const {
  if (const Wildcard* wildcard = leaf.wildcard) {
    return wildcard->excludes_siblings ? subtract(wildcard->names, element_names_, names_)
                                       : wildcard->names;
  }
  NameClass names;
  for (const Element* element : declarations_of(leaf)) names.flips.push_back(element->name);
  sort_unique(names.flips);
  return names;
}

std::vector<const Element*> declarations_of(const Particle& leaf) {
  if (leaf.element == nullptr) return {};
  std::vector<const Element*> all = {leaf.element};
  all.insert(all.end(), leaf.element->substitutes.begin(), leaf.element->substitutes.end());
  return all;
}

std::map<NameId, const Element*> local_declarations(const Type& type, Errors& errors) {
  std::unordered_set<const ModelGroup*> seen;
  std::vector<const Particle*> leaves;
  for (const Type* step = &type; step != nullptr; step = step->base) {
    if (step->has_particle()) gather_leaves(step->particle, seen, leaves, errors);
  }
  std::map<NameId, const Element*> found;
  for (const Particle* leaf : leaves) {
    for (const Element* element : declarations_of(*leaf)) found.try_emplace(element->name, element);
  }
  return found;
}

}  // namespace hedge::compiler::xsd
