#include "compiler/analysis/inclusion/threads.h"

#include <algorithm>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {

Threads::Threads(const Grammar& grammar, TextSolver& texts)
    : grammar_(grammar),
      texts_(texts),
      hedge_(build_hedge_automaton(grammar)),
      nfa_(to_stepwise(hedge_)),
      is_selected_(hedge_.types.size()) {
  for (const DefinitionId id : grammar.definitions.ids()) {
    if (grammar.definitions[id].selector != none<SelectorId>)
      is_selected_[hedge_.type_of[id]] = true;
  }
  for (const std::vector<NamedType>& selector : hedge_.selectors) {
    for (const NamedType& named : selector) is_selected_[named.type] = true;
  }
  // Of two types with one content, the one that hides nothing stands for both.
  for (const TypeId id : hedge_.types.ids()) {
    const auto [entry, added] =
        types_.try_emplace({hedge_.types[id].source, hedge_.types[id].spacing}, id);
    if (!added && !is_selected_[id]) entry->second = id;
  }
}

bool Threads::has_registers() const {
  return std::ranges::any_of(nfa_.entries.begin(), nfa_.entries.end(),
                             [](const VariantEntry& entry) { return !entry.floors.empty(); });
}

TypeId Threads::type_of(ThreadId thread) const {
  return hedge_.variants[nfa_.states[threads_[thread].first].variant].type;
}

bool Threads::hides(TypeId type, NameId attribute) const {
  return is_selected_[type] && (attribute == grammar_.names.find(xsi_uri, "type") ||
                                std::ranges::count(grammar_.global_attributes, attribute,
                                                   &tables::GlobalAttribute::name) != 0);
}

ThreadId Threads::intern(Key key) {
  work_ += key.second.size() / 2;
  const ThreadId id = threads_.intern(std::move(key));
  known_.resize(threads_.size());
  return id;
}

ThreadId Threads::start(VariantId variant, std::vector<std::uint64_t> conditions) {
  conditions.resize(nfa_.entries[variant].floors.size());
  return intern({nfa_.entries[variant].start, std::move(conditions)});
}

ThreadSet Threads::starts(const std::vector<DefinitionId>& definitions) {
  ThreadSet set;
  for (const DefinitionId id : definitions) {
    for (const VariantId variant : hedge_.types[hedge_.type_of[id]].variants)
      set.push_back(start(variant, {}));
  }
  sort_unique(set);
  return set;
}

PatternId Threads::content_of(ThreadId thread, Patterns& patterns) const {
  const PatternId content = hedge_.variants[nfa_.states[threads_[thread].first].variant].content;
  bool has_conditions = false;
  const PatternId copy = PatternMap(hedge_.contents, patterns, [&](const Pattern& leaf) {
    has_conditions |= leaf.kind == PatternKind::condition;
    return has_conditions ? empty_pattern : patterns.rebuild(leaf, {});
  })(content);
  return has_conditions ? none<PatternId> : copy;
}

bool Threads::has_value(ThreadId thread) const {
  return std::ranges::any_of(
      nfa_.states[threads_[thread].first].exits,
      [](const tables::Exit& exit) { return exit.value != none<ValueTypeId>; });
}

const std::vector<Threads::Arc>& Threads::arcs(ThreadId thread) {
  Known& known = known_[index_of(thread)];
  if (std::exchange(known.has_arcs, true)) return known.arcs;
  const auto& [state, registers] = threads_[thread];
  for (const tables::Move& move : nfa_.states[state].moves) {
    if (holds(nfa_.code.guards[move.guard], registers)) known.moves.push_back(&move);
  }
  work_ += nfa_.states[state].moves.size() / 4;
  std::ranges::stable_sort(known.moves, {}, &tables::Move::child);
  for (const tables::Move* move : known.moves) {
    known.arcs.push_back({move->child, thread, static_cast<std::uint32_t>(known.arcs.size())});
  }
  known.targets.resize(known.arcs.size(), none<ThreadId>);
  return known.arcs;
}

ThreadId Threads::target(const Arc& arc) {
  Known& known = known_[index_of(arc.from)];
  ThreadId& target = known.targets[arc.index];
  if (target != none<ThreadId>) return target;
  const tables::Move& move = *known.moves[arc.index];
  std::vector<std::uint64_t> registers = threads_[arc.from].second;
  run(nfa_.code.actions[move.action], registers);
  return target = intern({move.target, std::move(registers)});
}

bool Threads::can_end(ThreadId thread) {
  const Key& key = threads_[thread];
  return std::ranges::any_of(nfa_.states[key.first].exits, [&](const tables::Exit& exit) {
    return exit.value == none<ValueTypeId> && holds(nfa_.code.guards[exit.guard], key.second);
  });
}

ValueTypeId Threads::whole_texts(ThreadId thread, bool blank) {
  ValueTypes& values = texts_.values();
  const bool takes_text = std::ranges::any_of(arcs(thread), [&](const Arc& arc) {
    return arc.child == text_letter && can_end(target(arc));
  });
  if (takes_text && can_end(thread)) return values.any_text();
  std::vector<ValueTypeId> types;
  if (takes_text) types.push_back(texts_.not_blank());
  const bool has_space = blank && hedge_.types[type_of(thread)].spacing != Spacing::nothing;
  if (can_end(thread)) types.push_back(has_space ? values.blank_text() : values.empty_text());
  const auto& [state, registers] = threads_[thread];
  for (const tables::Exit& exit : nfa_.states[state].exits) {
    if (exit.value != none<ValueTypeId> && holds(nfa_.code.guards[exit.guard], registers)) {
      types.push_back(exit.value);
    }
  }
  return texts_.any_of(std::move(types));
}

ArcsByChild arcs_by_child(Threads& threads, const ThreadSet& set) {
  ArcsByChild arcs;
  for (const ThreadId thread : set) {
    for (const Threads::Arc& arc : threads.arcs(thread)) arcs[arc.child].push_back(arc);
  }
  return arcs;
}

std::vector<DefinitionId> children_in(const ArcsByChild& arcs) {
  std::vector<DefinitionId> children;
  for (const auto& entry : arcs) {
    if (entry.first != text_letter) children.push_back(entry.first);
  }
  return children;
}

ThreadSet targets_of(Threads& threads, const ArcsByChild& arcs,
                     const std::vector<DefinitionId>& children) {
  ThreadSet targets;
  for (const DefinitionId child : children) {
    const auto entry = arcs.find(child);
    if (entry == arcs.end()) continue;
    for (const Threads::Arc& arc : entry->second) targets.push_back(threads.target(arc));
  }
  sort_unique(targets);
  return targets;
}

std::vector<TypeId> ending_types(Threads& threads, const ThreadSet& set) {
  std::vector<TypeId> types;
  for (const ThreadId thread : set) {
    if (threads.can_end(thread)) types.push_back(threads.type_of(thread));
  }
  sort_unique(types);
  return types;
}

WholeTexts::WholeTexts(Threads& threads, const ThreadSet& set) {
  std::map<TypeId, std::vector<ValueTypeId>> by_type;
  for (const ThreadId thread : set)
    by_type[threads.type_of(thread)].push_back(threads.whole_texts(thread, true));
  for (auto& [type, values] : by_type) {
    types.push_back(type);
    texts.push_back(threads.texts().any_of(std::move(values)));
  }
}

std::vector<TypeId> WholeTexts::accepting(const Region& region) const {
  std::vector<TypeId> found;
  for (std::size_t i = 0; i < types.size(); ++i) {
    if (region.inside[i]) found.push_back(types[i]);
  }
  return found;
}

}  // namespace hedge::compiler
