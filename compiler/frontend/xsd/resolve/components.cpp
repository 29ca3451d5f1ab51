#include "compiler/frontend/xsd/resolve/components.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/MathExtras.h>

#include <algorithm>
#include <functional>

namespace hedge::compiler::xsd {

std::size_t Particle::name_count() const {
  if (wildcard != nullptr) return 1 + wildcard->names.flips.size();
  return 1 + (element != nullptr ? element->substitutes.size() : 0);
}

const Element* Schema::find_element(NameId name) const {
  const auto found = global_elements.find(name);
  return found == global_elements.end() ? nullptr : found->second;
}

const Attribute* Schema::find_attribute(NameId name) const {
  const auto found = std::ranges::find(global_attributes, name, &Attribute::name);
  return found == global_attributes.end() ? nullptr : *found;
}

bool Schema::allows_attribute(const Wildcard& wildcard, NameId name, const Names& names) const {
  return wildcard.names.contains(name, names) &&
         !(wildcard.excludes_declared && find_attribute(name) != nullptr);
}

const ModelGroup* Schema::add_group(Compositor compositor, std::vector<Particle> particles) {
  ModelGroup& group = groups.emplace_back(ModelGroup{compositor, std::move(particles)});
  const auto is_emptiable = std::mem_fn(&Particle::is_emptiable);
  // The specification counts a choice of nothing as emptiable, although nothing matches it.
  group.is_emptiable = compositor == Compositor::choice && !group.particles.empty()
                           ? llvm::any_of(group.particles, is_emptiable)
                           : llvm::all_of(group.particles, is_emptiable);
  for (const Particle& particle : group.particles) {
    const ModelGroup* inner = particle.group;
    group.has_wildcards |= inner != nullptr ? inner->has_wildcards : particle.wildcard != nullptr;
    if (inner != nullptr) group.depth = std::max(group.depth, inner->depth + 1);
    group.size = llvm::SaturatingAdd<std::uint64_t>(group.size, inner != nullptr ? inner->size : 1);
  }
  return &group;
}

bool is_derived(const Type& type, const Type& base, Methods blocked) {
  for (const Type* step = &type; step != nullptr; step = step->base) {
    if (step == &base) return true;
    if (blocked.has(step->method)) return false;
    if (llvm::is_contained(base.members, step)) return true;
  }
  return false;
}

bool have_same_alternatives(const Element& one, const Element& other) {
  const auto are_same = [](const Alternative& a, const Alternative& b) {
    if (a.type != b.type || a.test.has_value() != b.test.has_value()) return false;
    return !a.test || (a.test->text == b.test->text && a.test->bindings == b.test->bindings);
  };
  return std::ranges::equal(one.alternatives, other.alternatives, are_same);
}

PatternId pattern_of_group(Compositor compositor, std::vector<PatternId> operands,
                           Patterns& patterns) {
  return compositor == Compositor::sequence ? patterns.group(std::move(operands))
         : compositor == Compositor::choice ? patterns.choice(std::move(operands))
                                            : patterns.interleave(std::move(operands));
}

std::string describe(const Type& type, const Names& names) {
  if (type.name == none<NameId>) return "an anonymous type";
  return format("type '{0}'", names.local(type.name));
}

}  // namespace hedge::compiler::xsd
