#include "compiler/transducers/migration/results/machines.h"

#include <algorithm>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler::migration {
namespace {

constexpr int most_insertions = 16;

DefinitionId first_required(const Patterns& patterns, PatternId id) {
  const Pattern& pattern = patterns[id];
  if (pattern.kind == PatternKind::element) return pattern.definition;
  for (const PatternId operand : pattern.operands) {
    if (!patterns.is_nullable(operand)) return first_required(patterns, operand);
  }
  return text_letter;
}

}  // namespace

MachineId Machines::add(Machine machine) {
  const MachineId id = machines_.intern(std::move(machine));
  if (facts_.contains(id)) return id;
  const Grammar& grammar = setting_.grammar;
  std::vector<PatternId> contents;
  Facts facts;
  bool all_mixed = true;
  for (const auto& [children, spacing] : machines_[id].starts) {
    contents.push_back(children);
    const Pattern& pattern = grammar.patterns[children];
    all_mixed &= children == text_pattern ||
                 (pattern.kind == PatternKind::interleave && pattern.operands[0] == text_pattern);
    facts.minds_spacing |= spacing == Spacing::nothing;
  }
  const bool has_text = std::ranges::any_of(
      leaves_of(grammar.patterns, contents),
      [](PatternId leaf) { return leaf == text_pattern || leaf == some_text_pattern; });
  facts.text = all_mixed || !machines_[id].is_first ? Text::ignored
               : has_text                           ? Text::counted
                                                    : Text::forbidden;
  facts.definitions = children_of(grammar.patterns, contents);
  for (const DefinitionId child : facts.definitions) {
    const NameClass& names = grammar.name_classes[grammar.definitions[child].names];
    for (const NameId name :
         names.is_finite(grammar.names) ? names.flips : std::vector{none<NameId>}) {
      facts.by_name.emplace(name, child);
    }
  }
  setting_.spend(50 + 10 * facts.definitions.size());
  return facts_.emplace(id, std::move(facts)).first->first;
}

std::vector<DefinitionId> Machines::candidates(MachineId machine, NameId name) const {
  std::vector<DefinitionId> found;
  for (const NameId key : {name, none<NameId>}) {
    for (auto [entry, end] = facts_.at(machine).by_name.equal_range(key); entry != end; ++entry) {
      if (has_name(setting_.grammar, setting_.grammar.definitions[entry->second].names, name)) {
        found.push_back(entry->second);
      }
    }
  }
  sort_unique(found);
  return found;
}

bool Machines::passes_over(MachineId machine, NameId name) const {
  if (!machines_[machine].is_first) return candidates(machine, name).empty();
  return std::ranges::any_of(machines_[machine].of_others, [&](DefinitionId id) {
    return has_name(setting_.grammar, setting_.grammar.definitions[id].names, name);
  });
}

MachineState Machines::start(MachineId machine) {
  State state{machine, {}};
  for (const Machine::Start& one : machines_[machine].starts) state.rests.push_back(one.children);
  return states_.intern(std::move(state));
}

const Mistake* Machines::mistake(MachineState state) const {
  return states_[state].rests.empty() ? &states_[state].mistake : nullptr;
}

bool Machines::can_end(MachineState state, std::size_t alternative) const {
  return setting_.grammar.patterns.is_nullable(states_[state].rests[alternative]);
}

// None if no alternative is left.
MachineState Machines::advance(const State& state, const std::vector<DefinitionId>& letter) {
  State next = state;
  bool is_alive = false;
  for (std::size_t i = 0; i < next.rests.size(); ++i) {
    PatternId& rest = next.rests[i];
    if (letter.empty()) {
      if (machines_[state.machine].starts[i].spacing == Spacing::nothing)
        rest = not_allowed_pattern;
    } else {
      rest = letter[0] == text_letter ? setting_.derivatives.after(rest, text_pattern)
                                      : setting_.derivatives.after(rest, letter);
    }
    is_alive |= rest != not_allowed_pattern;
  }
  setting_.spend(20 * next.rests.size());
  return is_alive ? states_.intern(std::move(next)) : none<MachineState>;
}

// An element that must come before the end, or text_letter if none is known.
DefinitionId Machines::required(const State& state) const {
  const Patterns& patterns = setting_.grammar.patterns;
  const auto is_nullable = [&](PatternId rest) { return patterns.is_nullable(rest); };
  if (std::ranges::any_of(state.rests, is_nullable)) return text_letter;
  return first_required(patterns, *std::ranges::max_element(state.rests));
}

// The letter is unexpected, unless it would do after some required elements.
MachineState Machines::explain(MachineState state, LetterId letter) {
  const MachineId machine = states_[state].machine;
  const std::vector<DefinitionId>& child = letters[letter];
  MachineState repaired = state;
  Mistake first{machine, true, none<DefinitionId>};
  for (int i = 0; i < most_insertions && repaired != none<MachineState>; ++i) {
    const Mistake missing{machine, true, required(states_[repaired])};
    if (missing.definition == text_letter) break;
    if (first.definition == none<DefinitionId> && !forgiven_.contains(missing)) first = missing;
    repaired = advance(states_[repaired], {missing.definition});
    const MachineState next =
        repaired == none<MachineState> ? repaired : advance(states_[repaired], child);
    if (next == none<MachineState>) continue;
    return first.definition == none<DefinitionId> ? next : states_.intern({machine, {}, first});
  }
  const Mistake unexpected{machine, false, child.empty() ? text_letter : child[0]};
  return forgiven_.contains(unexpected) ? state : states_.intern({machine, {}, unexpected});
}

MachineState Machines::step(MachineState state, LetterId letter) {
  if (const auto known = steps_.find(key_of(state, letter)); known != steps_.end())
    return known->second;
  MachineState next = mistake(state) != nullptr ? state : advance(states_[state], letters[letter]);
  if (next == none<MachineState>) next = explain(state, letter);
  return steps_[key_of(state, letter)] = next;
}

MachineState Machines::run(MachineState state, std::span<const std::uint32_t> word) {
  setting_.spend(word.size());
  for (const std::uint32_t letter : word) state = step(state, LetterId{letter});
  return state;
}

MachineState Machines::finish(MachineState state) {
  while (mistake(state) == nullptr && setting_.spend(1)) {
    const State& now = states_[state];
    for (std::size_t i = 0; i < now.rests.size(); ++i) {
      if (can_end(state, i)) return state;
    }
    const Mistake missing{now.machine, true, required(now)};
    const MachineState next =
        forgiven_.contains(missing) ? advance(now, {missing.definition}) : none<MachineState>;
    state = next != none<MachineState> && next != state
                ? next
                : states_.intern({now.machine, {}, missing});
  }
  return state;
}

// Any other state is a union of these, since a derivative of a choice is the choice of the
// derivatives.
const std::vector<MachineState>& Machines::basis(MachineId machine) {
  std::vector<MachineState>& found = facts_.at(machine).basis;
  if (!found.empty()) return found;
  found.push_back(start(machine));
  std::set<MachineState> seen{found[0]};
  for (std::size_t i = 0; i < found.size() && !setting_.has_given_up(); ++i) {
    std::vector<std::vector<DefinitionId>> next_letters{{}, {text_letter}};
    for (const PatternId rest : states_[found[i]].rests) {
      for (const DefinitionId child : setting_.derivatives.first(rest))
        next_letters.push_back({child});
    }
    for (const std::vector<DefinitionId>& letter : next_letters) {
      const MachineState next = advance(states_[found[i]], letter);
      if (next != none<MachineState> && seen.insert(next).second) found.push_back(next);
    }
  }
  return found;
}

}  // namespace hedge::compiler::migration
