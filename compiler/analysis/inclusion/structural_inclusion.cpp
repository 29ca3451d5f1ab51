#include "compiler/analysis/inclusion/structural_inclusion.h"

#include <algorithm>
#include <iterator>
#include <set>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

// Past either of these, nothing more is proved.
constexpr std::size_t steps_per_pattern = 60;
constexpr std::size_t most_nesting = 20'000;
constexpr std::size_t fewest_indexed = 16;

}  // namespace

StructuralInclusion::StructuralInclusion(const Grammar& grammar, TextSolver& texts,
                                         const Universe& universe, Depth depth,
                                         SecondTry second_try)
    : grammar_(grammar),
      patterns_(grammar_.patterns),
      texts_(texts),
      universe_(universe),
      depth_(depth),
      second_try_(std::move(second_try)) {}

void StructuralInclusion::learn_new_patterns() {
  while (facts_.size() < patterns_.size()) {
    const Pattern& pattern = patterns_[static_cast<PatternId>(facts_.size())];
    const auto count = [&](bool Facts::* fact) {
      return static_cast<std::size_t>(
          std::ranges::count_if(pattern.operands, [&](PatternId id) { return facts_[id].*fact; }));
    };
    const auto all = [&](bool Facts::* fact) { return count(fact) == pattern.operands.size(); };
    Facts facts;
    facts.is_ordered = pattern.operands.empty() ? pattern.kind != PatternKind::attribute &&
                                                      pattern.kind != PatternKind::empty
                                                : count(&Facts::is_ordered) != 0;
    facts.is_letter =
        pattern.operands.empty() || (pattern.kind == PatternKind::choice && all(&Facts::is_letter));
    facts.is_free = pattern.kind == PatternKind::text ||
                    (pattern.kind == PatternKind::repeat && pattern.min == 0 &&
                     pattern.max == unbounded && all(&Facts::is_letter)) ||
                    (pattern.kind == PatternKind::interleave && all(&Facts::is_free)) ||
                    (pattern.kind == PatternKind::group && all(&Facts::is_free) &&
                     count(&Facts::is_ordered) < 2);
    if (pattern.kind == PatternKind::element || pattern.kind == PatternKind::attribute) {
      facts.first_names = names_of_leaf(grammar_, static_cast<PatternId>(facts_.size()));
    }
    for (const PatternId operand : pattern.operands) {
      if (facts.first_names == none<NameClassId>) facts.first_names = facts_[operand].first_names;
    }
    facts_.add(facts);
    budget_ += steps_per_pattern;
  }
}

// Proves a pair once. A pair of contents is assumed to hold during its own proof, which is sound
// because an element lies between a content and its next use.
template <class Id, class Prove>
bool StructuralInclusion::remember(Subject subject, Id own, Id counterpart, Prove prove) {
  if (own == counterpart) return true;
  auto& known = known_[static_cast<int>(subject)];
  const Key key = Key{index_of(own)} << 32 | index_of(counterpart);
  if (const auto entry = known.find(key); entry != known.end()) {
    if (entry->second == Status::assumed) entry->second = Status::relied_on;
    return entry->second != Status::fails;
  }
  if (budget_ == 0 || nesting_ >= most_nesting) return false;
  --budget_;
  const std::size_t mark = trail_.size();
  if (subject != Subject::patterns) known[key] = Status::assumed;
  ++nesting_;
  const bool holds = prove();
  --nesting_;
  const bool has_misled = !holds && known[key] == Status::relied_on;
  for (; has_misled && trail_.size() > mark; trail_.pop_back()) {
    known_[static_cast<int>(trail_.back().first)].erase(trail_.back().second);
  }
  if (holds) trail_.emplace_back(subject, key);
  known[key] = holds ? Status::holds : Status::fails;
  return holds;
}

bool StructuralInclusion::operator()(const ContentModel& own, const Counterpart& counterpart) {
  if (own.content == not_allowed_pattern) return true;
  learn_new_patterns();
  return remember(Subject::contents, own.content, counterpart.content, [&] {
    if (is_included(own.content, counterpart.content)) return true;
    // The answer is kept for the contents, so it must hold for the most lenient spacing too.
    return second_try_ && own.spacing != Spacing::nothing && second_try_(own, counterpart);
  });
}

bool StructuralInclusion::is_free(PatternId id) {
  learn_new_patterns();
  return facts_[id].is_free;
}

bool StructuralInclusion::includes(NameClassId wide, NameClassId narrow) const {
  if (wide == narrow) return true;
  const NameClass& all = grammar_.name_classes[wide];
  const NameClass& some = grammar_.name_classes[narrow];
  // The two can differ only at a name that one of them lists.
  const auto is_kept = [&](NameId name) {
    return all.contains(name, grammar_.names) || !some.contains(name, grammar_.names);
  };
  return std::ranges::all_of(some.flips, is_kept) && std::ranges::all_of(all.flips, is_kept);
}

// A wildcard is a choice of thousands, of which few have the name of a given element.
std::vector<PatternId> StructuralInclusion::likely_operands(PatternId own, PatternId choice) {
  const std::vector<PatternId>& operands = patterns_[choice].operands;
  const DefinitionId element = patterns_[own].definition;
  if (element == none<DefinitionId> || operands.size() < fewest_indexed) return operands;
  auto entry = choices_.find(choice);
  if (entry == choices_.end()) {
    std::map<DefinitionId, PatternId> elements;
    std::vector<DefinitionId> definitions;
    std::vector<PatternId> others;
    for (const PatternId operand : operands) {
      const DefinitionId definition = patterns_[operand].definition;
      if (definition == none<DefinitionId>) {
        others.push_back(operand);
      } else {
        definitions.push_back(definition);
        elements[definition] = operand;
      }
    }
    entry = choices_
                .emplace(choice, Choice{NameIndex(grammar_, definitions), std::move(elements),
                                        std::move(others)})
                .first;
  }
  std::vector<PatternId> likely = entry->second.others;
  for (const DefinitionId id :
       entry->second.index.candidates(grammar_.definitions[element].names)) {
    likely.push_back(entry->second.elements.at(id));
  }
  return likely;
}

bool StructuralInclusion::is_included(PatternId own, PatternId counterpart) {
  if (own == counterpart || own == not_allowed_pattern) return true;
  if (own == empty_pattern) return patterns_.is_nullable(counterpart);
  const Pattern& a = patterns_[own];
  const Pattern& b = patterns_[counterpart];
  if (a.operands.empty() && b.operands.empty()) {
    if (a.kind != PatternKind::element || b.kind != a.kind) return compare_leaves(a, b);
    if (!includes(grammar_.definitions[b.definition].names,
                  grammar_.definitions[a.definition].names))
      return false;
    if (depth_ == Depth::local) return true;
  }
  return remember(Subject::patterns, own, counterpart, [&] { return compare(own, counterpart); });
}

bool StructuralInclusion::compare_leaves(const Pattern& own, const Pattern& counterpart) {
  if (own.kind == PatternKind::not_allowed) return true;
  if (own.kind == PatternKind::some_text) return counterpart.kind == PatternKind::text;
  if (own.kind == PatternKind::value) {
    return counterpart.kind == PatternKind::text || (counterpart.kind == PatternKind::value &&
                                                     texts_.includes(counterpart.value, own.value));
  }
  return own.kind == PatternKind::attribute && counterpart.kind == own.kind &&
         includes(counterpart.names, own.names) && texts_.includes(counterpart.value, own.value);
}

bool StructuralInclusion::operator()(DefinitionId own, DefinitionId counterpart) {
  const Definition& a = grammar_.definitions[own];
  const Definition& b = grammar_.definitions[counterpart];
  if (are_exclusive(grammar_, own, counterpart)) return false;
  // Many elements have the same types for xsi:type to name, which are compared once for them all.
  const bool by_selectors = universe_.xsi_types && a.selector != none<SelectorId> &&
                            b.selector != none<SelectorId> && a.is_undeclared == b.is_undeclared;
  if (by_selectors && !(includes(b.names, a.names) && includes_types(a.selector, b.selector)))
    return false;
  const Universe rest{universe_.xsi_types && !by_selectors, universe_.markup};
  return std::ranges::all_of(
      openings_of(grammar_, rest, own, {&counterpart, 1}), [&](const Opening& opening) {
        return !opening.counterparts.empty() && (*this)(opening.model, opening.counterparts[0]);
      });
}

bool StructuralInclusion::includes_types(SelectorId own, SelectorId counterpart) {
  learn_new_patterns();
  const std::vector<NamedContent>& others = grammar_.selectors[counterpart];
  const auto is_kept = [&](const NamedContent& named) {
    if (named.content == not_allowed_pattern) return true;
    const auto other =
        std::ranges::lower_bound(others, named.type_name, {}, &NamedContent::type_name);
    return other != others.end() && other->type_name == named.type_name &&
           (*this)({named.content, Spacing::any},
                   {none<DefinitionId>, other->content, Spacing::any});
  };
  return remember(Subject::selectors, own, counterpart,
                  [&] { return std::ranges::all_of(grammar_.selectors[own], is_kept); });
}

bool StructuralInclusion::compare(PatternId own, PatternId counterpart) {
  const Pattern& a = patterns_[own];
  const Pattern& b = patterns_[counterpart];
  const bool is_star = b.kind == PatternKind::repeat && b.min == 0 && b.max == unbounded;
  const bool goes_by_parts = a.kind == PatternKind::choice || facts_[counterpart].is_free ||
                             (is_star && a.kind != PatternKind::interleave);
  if (goes_by_parts && !a.operands.empty() &&
      std::ranges::all_of(a.operands,
                          [&](PatternId operand) { return is_included(operand, counterpart); })) {
    return true;
  }
  switch (b.kind) {
    case PatternKind::element: return a.kind == b.kind && (*this)(a.definition, b.definition);
    case PatternKind::choice:
      return a.kind != b.kind &&
             (sorted_contains(b.operands, own) ||
              std::ranges::any_of(likely_operands(own, counterpart),
                                  [&](PatternId operand) { return is_included(own, operand); }));
    case PatternKind::repeat:
      if (a.kind == b.kind && b.min <= a.min && a.max <= b.max &&
          is_included(a.operands[0], b.operands[0]))
        return true;
      return b.min <= 1 && is_included(own, b.operands[0]);
    case PatternKind::group:
    case PatternKind::interleave: return compare_operands(own, b);
    default: return false;
  }
}

bool StructuralInclusion::compare_operands(PatternId own, const Pattern& counterpart) {
  const Pattern& pattern = patterns_[own];
  const bool has_parts =
      pattern.kind == PatternKind::group || pattern.kind == PatternKind::interleave;
  std::vector<PatternId> parts = has_parts ? pattern.operands : std::vector{own};
  std::vector<PatternId> counterparts = counterpart.operands;
  if (counterpart.kind == PatternKind::interleave && match_in_any_order(parts, counterparts))
    return true;
  // Attributes have no order.
  const auto take_ordered = [&](std::vector<PatternId>& ids) {
    std::vector<PatternId> ordered;
    std::ranges::copy_if(ids, std::back_inserter(ordered),
                         [&](PatternId id) { return facts_[id].is_ordered; });
    std::erase_if(ids, [&](PatternId id) { return facts_[id].is_ordered; });
    return ordered;
  };
  const std::vector<PatternId> ordered = take_ordered(parts);
  const std::vector<PatternId> ordered_counterparts = take_ordered(counterparts);
  if ((pattern.kind != PatternKind::interleave || ordered.size() < 2) &&
      match_in_any_order(parts, counterparts) && match_in_order(ordered, ordered_counterparts)) {
    return true;
  }
  return has_parts && match_in_any_order({own}, counterpart.operands);
}

// Each own operand takes a counterpart of its own, and the counterparts left over must be nullable.
bool StructuralInclusion::match_in_any_order(std::vector<PatternId> own,
                                             const std::vector<PatternId>& counterparts) {
  // Sorted by their names, so that the likely partner of each is found without a search.
  std::multiset<std::pair<NameClassId, PatternId>> unused;
  for (const PatternId id : counterparts) unused.emplace(facts_[id].first_names, id);
  std::erase_if(
      own, [&](PatternId id) { return !unused.extract({facts_[id].first_names, id}).empty(); });
  for (const PatternId id : own) {
    const auto includes_it = [&](const auto& entry) { return is_included(id, entry.second); };
    auto match = unused.lower_bound({facts_[id].first_names, PatternId{0}});
    if (match == unused.end() || !includes_it(*match))
      match = std::ranges::find_if(unused, includes_it);
    if (match == unused.end()) return false;
    unused.erase(match);
  }
  return std::ranges::all_of(
      unused, [&](const auto& entry) { return patterns_.is_nullable(entry.second); });
}

bool StructuralInclusion::match_in_order(const std::vector<PatternId>& own,
                                         const std::vector<PatternId>& counterparts) {
  std::size_t matched = 0;
  for (const PatternId counterpart : counterparts) {
    if (matched < own.size() && is_included(own[matched], counterpart)) {
      ++matched;
    } else if (!patterns_.is_nullable(counterpart)) {
      return false;
    }
  }
  return matched == own.size();
}

}  // namespace hedge::compiler
