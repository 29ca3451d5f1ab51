#include "compiler/frontend/xsd/models/model_automaton.h"

namespace hedge::compiler::xsd {

ModelAutomaton::ModelAutomaton(const ContentModel& model, const Names& names)
    : model_(model), names_(names), start_(pattern_of(model.particle())) {}

PatternId ModelAutomaton::pattern_of(const Particle& particle) {
  const ModelGroup* group = particle.group;
  if (group == nullptr) {
    return patterns_.repeat(patterns_.element(leaves_.intern(&particle)), particle.min,
                            particle.max);
  }
  if (!groups_.contains(group)) {
    std::vector<PatternId> operands;
    operands.reserve(group->particles.size());
    for (const Particle& inner : group->particles) operands.push_back(pattern_of(inner));
    groups_[group] = pattern_of_group(group->compositor, std::move(operands), patterns_);
  }
  return patterns_.repeat(groups_[group], particle.min, particle.max);
}

const ModelAutomaton::Derivatives& ModelAutomaton::derive(PatternId pattern) {
  if (const auto known = derivatives_.find(pattern); known != derivatives_.end())
    return known->second;
  Derivatives derivatives = derive_anew(patterns_[pattern]);
  return derivatives_[pattern] = std::move(derivatives);
}

ModelAutomaton::Derivatives ModelAutomaton::derive_anew(const Pattern& pattern) {
  if (pattern.kind == PatternKind::element) return {{pattern.definition, empty_pattern}};
  const std::vector<PatternId>& operands = pattern.operands;
  std::map<DefinitionId, std::vector<PatternId>> ways;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    for (const auto& [leaf, rest] : derive(operands[i])) {
      std::vector<PatternId> parts = {rest};
      if (pattern.kind == PatternKind::repeat) {
        parts.push_back(patterns_.repeat(operands[i], pattern.min == 0 ? 0 : pattern.min - 1,
                                         pattern.max == unbounded ? unbounded : pattern.max - 1));
      } else if (pattern.kind != PatternKind::choice) {
        parts.insert(parts.end(), operands.begin() + i + 1, operands.end());
      }
      const bool is_interleave = pattern.kind == PatternKind::interleave;
      if (is_interleave) parts.insert(parts.end(), operands.begin(), operands.begin() + i);
      cost_ += 1 + parts.size() / 16;
      ways[leaf].push_back(is_interleave ? patterns_.interleave(std::move(parts))
                                         : patterns_.group(std::move(parts)));
    }
    if (pattern.kind == PatternKind::group && !patterns_.is_nullable(operands[i])) break;
  }
  Derivatives derivatives;
  for (auto& [leaf, rests] : ways) derivatives[leaf] = patterns_.choice(std::move(rests));
  return derivatives;
}

const std::vector<ModelAutomaton::Move>& ModelAutomaton::moves(State state) {
  const auto [entry, added] = moves_.try_emplace(state);
  std::vector<Move>& moves = entry->second;
  if (!added) return moves;
  NameClass taken;
  const auto add = [&](const Particle& leaf, State target) {
    NameClass names = subtract(model_.names_of(leaf), taken, names_);
    taken = unite(taken, names, names_);
    cost_ += 1 + taken.flips.size() / 8;
    if (!names.empty()) moves.push_back({&leaf, std::move(names), target});
  };
  for (const bool wants_element : {true, false}) {
    for (const auto& [leaf, rest] : derive(state)) {
      if ((leaves_[leaf]->element != nullptr) == wants_element) add(*leaves_[leaf], rest);
    }
  }
  const OpenContent* open = model_.open();
  if (open != nullptr && open->mode == OpenContent::Mode::interleave) {
    add(open->particle, state);
  } else if (open != nullptr && is_final(state)) {
    add(open->particle, pattern_of(open->particle));
  }
  return moves;
}

}  // namespace hedge::compiler::xsd
