// Reduction: a definition is productive if some finite element satisfies it, and reachable if a
// valid document can use it. Both are found by worklists, in time linear in the grammar.
#include <algorithm>
#include <utility>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {
namespace {

// Patterns, definitions and selectors as one graph of "all of" and "any of" nodes.
class Productivity {
 public:
  explicit Productivity(const Grammar& grammar)
      : first_definition_(grammar.patterns.size()),
        first_selector_(first_definition_ + grammar.definitions.size()),
        missing_(first_selector_ + grammar.selectors.size(), 1),
        users_(missing_.size()) {
    for (const PatternId id : grammar.patterns.ids()) add_pattern(grammar, id);
    for (const DefinitionId id : grammar.definitions.ids()) {
      const Definition& definition = grammar.definitions[id];
      if (grammar.name_classes[definition.names].empty()) continue;
      users_[node(definition.content)].push_back(node(id));
      if (definition.selector != none<SelectorId>) {
        users_[node(definition.selector)].push_back(node(id));
      }
    }
    for (const SelectorId id : grammar.selectors.ids()) {
      for (const NamedContent& named : grammar.selectors[id]) {
        users_[node(named.content)].push_back(node(id));
      }
    }
    propagate();
  }

  template <class Id>
  bool holds(Id id) const {
    return missing_[node(id)] == 0;
  }

 private:
  static std::size_t node(PatternId id) { return index_of(id); }
  std::size_t node(DefinitionId id) const { return first_definition_ + index_of(id); }
  std::size_t node(SelectorId id) const { return first_selector_ + index_of(id); }

  void add_pattern(const Grammar& grammar, PatternId id) {
    const Pattern& pattern = grammar.patterns[id];
    std::size_t& missing = missing_[node(id)];
    if (pattern.kind == PatternKind::element) {
      users_[node(pattern.definition)].push_back(node(id));
    } else if (pattern.kind == PatternKind::attribute) {
      missing = grammar.name_classes[pattern.names].empty() ? 1 : 0;
    } else if (pattern.kind == PatternKind::repeat && pattern.min == 0) {
      missing = 0;
    } else if (pattern.kind != PatternKind::not_allowed) {
      missing = pattern.kind == PatternKind::choice ? 1 : pattern.operands.size();
      for (const PatternId operand : pattern.operands) users_[node(operand)].push_back(node(id));
    }
  }

  void propagate() {
    std::vector<std::size_t> work;
    for (std::size_t i = 0; i < missing_.size(); ++i) {
      if (missing_[i] == 0) work.push_back(i);
    }
    while (!work.empty()) {
      const std::size_t done = work.back();
      work.pop_back();
      for (const std::size_t user : users_[done]) {
        if (missing_[user] != 0 && --missing_[user] == 0) work.push_back(user);
      }
    }
  }

  std::size_t first_definition_;
  std::size_t first_selector_;
  std::vector<std::size_t> missing_;
  std::vector<std::vector<std::size_t>> users_;
};

struct Reached {
  IndexVector<PatternId, bool> patterns;
  IndexVector<DefinitionId, bool> definitions;
  IndexVector<SelectorId, bool> selectors;
};

Reached reach(const Grammar& grammar, const Productivity& productive) {
  Reached reached{IndexVector<PatternId, bool>(grammar.patterns.size()),
                  IndexVector<DefinitionId, bool>(grammar.definitions.size()),
                  IndexVector<SelectorId, bool>(grammar.selectors.size())};
  std::vector<PatternId> work{grammar.start};
  while (!work.empty()) {
    const PatternId id = work.back();
    work.pop_back();
    if (reached.patterns[id] || !productive.holds(id)) continue;
    reached.patterns[id] = true;
    const Pattern& pattern = grammar.patterns[id];
    work.insert(work.end(), pattern.operands.begin(), pattern.operands.end());
    if (pattern.kind != PatternKind::element) continue;
    const Definition& definition = grammar.definitions[pattern.definition];
    reached.definitions[pattern.definition] = true;
    work.push_back(definition.content);
    if (definition.selector == none<SelectorId> || reached.selectors[definition.selector]) continue;
    reached.selectors[definition.selector] = true;
    for (const NamedContent& named : grammar.selectors[definition.selector]) {
      work.push_back(named.content);
    }
  }
  return reached;
}

template <class Id>
IndexVector<Id, Id> renumber(const IndexVector<Id, bool>& kept) {
  IndexVector<Id, Id> numbers(kept.size(), none<Id>);
  std::uint32_t next = 0;
  for (const Id id : kept.ids()) {
    if (kept[id]) numbers[id] = Id{next++};
  }
  return numbers;
}

}  // namespace

Usefulness find_useful(const Grammar& grammar) {
  const Productivity productive(grammar);
  Usefulness useful{{}, reach(grammar, productive).definitions};
  for (const DefinitionId id : grammar.definitions.ids()) {
    useful.productive.add(productive.holds(id));
  }
  return useful;
}

Grammar reduce(Grammar grammar) {
  const Reached reached = reach(grammar, Productivity(grammar));
  const IndexVector<DefinitionId, DefinitionId> new_definition = renumber(reached.definitions);
  const IndexVector<SelectorId, SelectorId> new_selector = renumber(reached.selectors);

  const Patterns old_patterns = std::exchange(grammar.patterns, {});
  IndexVector<PatternId, PatternId> new_pattern(old_patterns.size(), not_allowed_pattern);
  for (const PatternId id : old_patterns.ids()) {
    if (!reached.patterns[id]) continue;
    const Pattern& pattern = old_patterns[id];
    std::vector<PatternId> operands = pattern.operands;
    for (PatternId& operand : operands) operand = new_pattern[operand];
    new_pattern[id] = pattern.kind == PatternKind::element
                          ? grammar.patterns.element(new_definition[pattern.definition])
                          : grammar.patterns.rebuild(pattern, std::move(operands));
  }
  grammar.start = new_pattern[grammar.start];

  auto old_definitions = std::exchange(grammar.definitions, {});
  for (const DefinitionId id : old_definitions.ids()) {
    if (!reached.definitions[id]) continue;
    Definition& definition = old_definitions[id];
    definition.content = new_pattern[definition.content];
    if (definition.selector != none<SelectorId>) {
      definition.selector = new_selector[definition.selector];
    }
    grammar.definitions.add(std::move(definition));
  }

  auto old_selectors = std::exchange(grammar.selectors, {});
  for (const SelectorId id : old_selectors.ids()) {
    if (!reached.selectors[id]) continue;
    for (NamedContent& named : old_selectors[id]) named.content = new_pattern[named.content];
    grammar.selectors.add(std::move(old_selectors[id]));
  }
  return grammar;
}

}  // namespace hedge::compiler
