// What a type's content model says as a whole. XSD 1.1 needs that, because what a wildcard takes
// depends on the elements beside it.
#pragma once

#include <map>
#include <unordered_set>
#include <vector>

#include "compiler/frontend/xsd/resolve/components.h"
#include "compiler/frontend/xsd/syntax/errors.h"

namespace hedge::compiler::xsd {

// The types in whose particle an element and a wildcard may both be able to take the next child.
using Competing = std::unordered_set<const Type*>;

class ContentModel {
 public:
  // All must outlive it. `open` may be null.
  ContentModel(const Particle& particle, const OpenContent* open, const Names& names,
               Errors& errors);
  // Of a type that has a particle.
  ContentModel(const Type& type, const Names& names, Errors& errors)
      : ContentModel(type.particle, type.open_content ? &*type.open_content : nullptr, names,
                     errors) {}

  const Particle& particle() const { return particle_; }
  const OpenContent* open() const { return open_; }
  // The particles with an element or a wildcard, each once. That of open content is not one.
  const std::vector<const Particle*>& leaves() const { return leaves_; }

  // An element's with those of its substitutes, or a wildcard's.
  NameClass names_of(const Particle& leaf) const;
  const NameClass& element_names() const { return element_names_; }
  const NameClass& leaf_names() const { return leaf_names_; }
  NameClass open_names() const {
    return open_ != nullptr ? names_of(open_->particle) : NameClass();
  }

 private:
  const Particle& particle_;
  const OpenContent* open_;
  const Names& names_;
  std::vector<const Particle*> leaves_;
  NameClass element_names_;
  NameClass leaf_names_;
};

// The element of a particle, and then its substitutes.
std::vector<const Element*> declarations_of(const Particle& leaf);

// For each name, the declaration in the type's own content, or else in that of its nearest base
// that has one. Its type is the specification's "locally declared type".
std::map<NameId, const Element*> local_declarations(const Type& type, Errors& errors);

}  // namespace hedge::compiler::xsd
