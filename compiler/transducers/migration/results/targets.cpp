#include "compiler/transducers/migration/results/targets.h"

#include <algorithm>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler::migration {
namespace {

// An interleave of more operands than this gets a machine for each.
constexpr std::size_t most_joint_operands = 3;

bool is_alive(const std::vector<PatternId>& progress) {
  return std::ranges::any_of(progress, [](PatternId rest) { return rest != not_allowed_pattern; });
}

bool have_distinct_names(const Grammar& grammar, const std::vector<PatternId>& operands) {
  NameClass seen;
  for (const PatternId operand : operands) {
    NameClass own;
    for (const DefinitionId id : children_of(grammar.patterns, {&operand, 1})) {
      own = unite(own, grammar.name_classes[grammar.definitions[id].names], grammar.names);
    }
    if (!intersect(seen, own, grammar.names).empty()) return false;
    seen = unite(seen, own, grammar.names);
    const std::vector<PatternId> leaves = leaves_of(grammar.patterns, {&operand, 1});
    const auto is_text = [](PatternId leaf) {
      return leaf == text_pattern || leaf == some_text_pattern;
    };
    if (operand != operands[0] && std::ranges::any_of(leaves, is_text)) return false;
  }
  return true;
}

}  // namespace

TargetId Targets::add(std::vector<Content> contents) {
  const TargetId id = ids_.intern(std::move(contents));
  if (targets_.contains(id)) return id;
  Target target;
  std::vector<ValueTypeId> values;
  for (std::size_t i = 0; i < ids_[id].size(); ++i) {
    const Content& content = ids_[id][i];
    target.hides_type |= content.has_selector;
    for (Alternative one : setting_.alternatives(content.pattern, content.is_typed)) {
      if (one.value != none<ValueTypeId>) one.children = text_pattern;
      if (one.value != none<ValueTypeId> && setting_.accepts_any_text(one.value))
        one.value = none<ValueTypeId>;
      if (one.value != none<ValueTypeId>) values.push_back(one.value);
      target.alternatives.push_back(one);
      target.candidates.push_back(i);
    }
  }
  if (target.alternatives.empty()) {
    target.alternatives.push_back({.children = not_allowed_pattern});
    target.candidates.push_back(0);
  }
  add_machines(target, ids_[id]);
  sort_unique(values);
  if (!values.empty())
    target.aspects.push_back(
        aspects.intern({Aspect::Kind::text, 0, results_.types.intern(values)}));
  add_attributes(target, id);
  target.aspects.push_back(aspects.intern({Aspect::Kind::order}));
  return targets_.emplace(id, std::move(target)).first->first;
}

void Targets::add_machines(Target& target, const std::vector<Content>& contents) {
  const auto add_machine = [&](Machine machine) {
    target.aspects.push_back(
        aspects.intern({Aspect::Kind::children, index_of(machines_.add(std::move(machine)))}));
  };
  Machine whole;
  for (std::size_t i = 0; i < target.alternatives.size(); ++i) {
    whole.starts.push_back(
        {target.alternatives[i].children, contents[target.candidates[i]].spacing});
  }
  const Grammar& grammar = setting_.grammar;
  const Pattern& only = grammar.patterns[whole.starts[0].children];
  if (whole.starts.size() > 1 || only.kind != PatternKind::interleave ||
      only.operands.size() <= most_joint_operands || !have_distinct_names(grammar, only.operands)) {
    return add_machine(std::move(whole));
  }
  const std::span<const PatternId> others = std::span(only.operands).subspan(1);
  add_machine(
      {{{only.operands[0], whole.starts[0].spacing}}, children_of(grammar.patterns, others)});
  for (const PatternId operand : others) add_machine({{{operand, Spacing::any}}, {}, false});
}

TypesId Targets::types_of(const std::vector<PatternId>& leaves) {
  std::vector<ValueTypeId> types;
  for (const PatternId leaf : leaves) {
    const ValueTypeId type = setting_.grammar.patterns[leaf].value;
    if (!setting_.accepts_any_text(type)) types.push_back(type);
  }
  sort_unique(types);
  return results_.types.intern(std::move(types));
}

void Targets::add_attributes(Target& target, TargetId id) {
  const Grammar& grammar = setting_.grammar;
  std::vector<PatternId> roots;
  for (const Alternative& one : target.alternatives) roots.push_back(one.attributes);
  for (const PatternId leaf : leaves_of(grammar.patterns, roots)) {
    if (grammar.patterns[leaf].kind != PatternKind::attribute) continue;
    const NameClass& names = grammar.name_classes[grammar.patterns[leaf].names];
    if (!names.is_finite(grammar.names)) {
      target.wildcards.push_back(leaf);
      continue;
    }
    for (const NameId name : names.flips) target.named[name].push_back(leaf);
  }
  for (auto& [name, leaves] : target.named) {
    for (const PatternId leaf : target.wildcards) {
      if (has_name(grammar, grammar.patterns[leaf].names, name)) leaves.push_back(leaf);
    }
    target.aspects.push_back(
        aspects.intern({Aspect::Kind::attribute, index_of(name), types_of(leaves)}));
  }
  target.aspects.push_back(
      aspects.intern({Aspect::Kind::other_attributes, index_of(id), types_of(target.wildcards)}));
}

std::vector<PatternId> Targets::accepting(const std::vector<PatternId>& leaves, TypesId types,
                                          const std::vector<std::uint32_t>& places) const {
  std::vector<PatternId> found;
  for (const PatternId leaf : leaves) {
    const ValueTypeId type = setting_.grammar.patterns[leaf].value;
    const auto is_its_type = [&](std::uint32_t place) {
      return results_.types[types][place] == type;
    };
    if (setting_.accepts_any_text(type) || std::ranges::any_of(places, is_its_type))
      found.push_back(leaf);
  }
  return found;
}

bool Targets::is_other_attribute(TargetId target, NameId name) const {
  return !targets_.at(target).named.contains(name) &&
         !(name == setting_.xsi_type && targets_.at(target).hides_type);
}

ResultId Targets::other_attribute(TargetId target, NameId name, ResultId text, TypesId types) {
  std::vector<PatternId> leaves =
      accepting(targets_.at(target).wildcards, types, results_.accepting(text, types));
  std::erase_if(leaves, [&](PatternId leaf) {
    return !has_name(setting_.grammar, setting_.grammar.patterns[leaf].names, name);
  });
  if (leaves.empty()) return nothing;
  return results_.add(
      {ResultKind::attributes, 0, 0, {index_of(leaf_sets_.intern(std::move(leaves)))}});
}

ProgressId Targets::start(TargetId target) {
  Progress progress;
  for (const Alternative& one : targets_.at(target).alternatives)
    progress.push_back(one.attributes);
  return progress_.intern(std::move(progress));
}

Targets::Progress Targets::after(Progress progress, const std::vector<PatternId>& leaves) {
  for (PatternId& rest : progress) {
    setting_.spend(setting_.grammar.patterns.written_size(rest));
    rest = setting_.after_attribute(
        rest, [&](PatternId leaf) { return std::ranges::count(leaves, leaf) != 0; });
  }
  return progress;
}

// Once an attribute is dealt with, what is left must not depend on whether it was there.
Targets::Progress Targets::without(Progress progress, NameId name) {
  Grammar& grammar = setting_.grammar;
  for (PatternId& rest : progress) {
    const auto [entry, is_new] = without_.try_emplace({rest, name});
    if (is_new) {
      setting_.spend(10 * grammar.patterns.written_size(rest));
      entry->second = PatternMap(grammar.patterns, grammar.patterns, [&](const Pattern& leaf) {
        const bool is_named = leaf.kind == PatternKind::attribute &&
                              grammar.name_classes[leaf.names] == NameClass::of(name);
        return is_named ? not_allowed_pattern : grammar.patterns.rebuild(leaf, {});
      })(rest);
    }
    rest = entry->second;
  }
  return progress;
}

Targets::Step Targets::either(Progress next, ProgressId repaired, Failure failure) {
  if (is_alive(next)) return {progress_.intern(std::move(next))};
  return {repaired, results_.failure(std::move(failure))};
}

NameId Targets::name_of(DefinitionId definition) const {
  if (definition == text_letter) return none<NameId>;
  const std::vector<NameId>& flips =
      setting_.grammar.name_classes[setting_.grammar.definitions[definition].names].flips;
  return flips.empty() ? none<NameId> : flips[0];
}

Targets::Step Targets::take(CheckId id, ProgressId progress, std::size_t place, ResultId result) {
  const Check& check = checks[id];
  const Target& target = targets_[check.target];
  const Aspect& aspect = aspects[target.aspects[place]];
  const auto failure = [&](Failure::Kind kind) {
    return Failure{kind, none<NameId>, check.name, check.site, index_of(check.target)};
  };
  Progress next = progress_[progress];
  switch (aspect.kind) {
    case Aspect::Kind::children:
      return take_children(check, progress, MachineState{results_[result].a});
    case Aspect::Kind::attribute: return take_attribute(check, progress, aspect, result);
    case Aspect::Kind::other_attributes:
      for (const std::uint32_t leaves : results_[result].items)
        next = after(std::move(next), leaf_sets_[LeavesId{leaves}]);
      return either(std::move(next), progress, failure(Failure::Kind::unexpected_attribute));
    case Aspect::Kind::text: {
      std::vector<ValueTypeId> types{none<ValueTypeId>};
      for (const std::uint32_t i : results_.accepting(result, aspect.types))
        types.push_back(results_.types[aspect.types][i]);
      for (std::size_t i = 0; i < next.size(); ++i) {
        if (std::ranges::count(types, target.alternatives[i].value) == 0)
          next[i] = not_allowed_pattern;
      }
      return either(std::move(next), progress, failure(Failure::Kind::invalid_text));
    }
    default:
      if ((results_[result].a & has_late_attribute) == 0) return {progress};
      return {progress, results_.failure({Failure::Kind::late_attribute, none<NameId>, none<NameId>,
                                          check.site})};
  }
}

Targets::Step Targets::take_children(const Check& check, ProgressId progress, MachineState state) {
  state = machines_.finish(state);
  Failure failure{Failure::Kind::unexpected_element, none<NameId>, check.name, check.site,
                  index_of(check.target)};
  if (const Mistake* mistake = machines_.mistake(state)) {
    failure.name = name_of(mistake->definition);
    if (mistake->definition == text_letter) failure.kind = Failure::Kind::unexpected_text;
    if (mistake->is_missing) failure.kind = Failure::Kind::missing_element;
    mistakes[setting_.failures.intern(failure)] = *mistake;
    return {progress, results_.failure(std::move(failure))};
  }
  Progress next = progress_[progress];
  for (std::size_t i = 0; i < next.size(); ++i) {
    if (!machines_.can_end(state, i)) next[i] = not_allowed_pattern;
  }
  return either(std::move(next), progress, std::move(failure));
}

Targets::Step Targets::take_attribute(const Check& check, ProgressId progress, const Aspect& aspect,
                                      ResultId result) {
  const NameId name{aspect.a};
  const std::vector<PatternId>& leaves = targets_[check.target].named[name];
  const Progress& before = progress_[progress];
  Failure failure{Failure::Kind::missing_attribute, name, check.name, check.site,
                  index_of(check.target)};
  Progress next = before;
  if (result != nothing) {
    const std::vector<PatternId> accepted = accepting(leaves, aspect.types, results_[result].items);
    failure.kind =
        accepted.empty() ? Failure::Kind::invalid_attribute : Failure::Kind::unexpected_attribute;
    failure.site = sites[SiteId{results_[result].a}];
    next = after(std::move(next), accepted);
  }
  next = without(std::move(next), name);
  if (is_alive(next)) return {progress_.intern(std::move(next))};
  Progress repaired = without(after(before, leaves), name);
  if (!is_alive(repaired)) repaired = without(before, name);
  return {is_alive(repaired) ? progress_.intern(std::move(repaired)) : progress,
          results_.failure(std::move(failure))};
}

std::pair<ResultId, ResultId> Targets::finish(CheckId id, ProgressId progress) {
  const Check& check = checks[id];
  std::vector<DefinitionId> satisfied;
  for (std::size_t i = 0; i < progress_[progress].size(); ++i) {
    if (setting_.grammar.patterns.is_nullable(progress_[progress][i])) {
      satisfied.push_back(check.candidates[targets_[check.target].candidates[i]]);
    }
  }
  sort_unique(satisfied);
  const ResultId failure = satisfied.empty()
                               ? results_.failure({Failure::Kind::missing_attribute, none<NameId>,
                                                   check.name, check.site, index_of(check.target)})
                               : nothing;
  if (check.parent == none<MachineId>) return {nothing, failure};
  return {results_.letter(check.parent, satisfied.empty() ? check.candidates : satisfied), failure};
}

}  // namespace hedge::compiler::migration
