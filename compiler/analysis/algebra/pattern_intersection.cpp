#include "compiler/analysis/algebra/pattern_intersection.h"

#include <algorithm>

#include "compiler/grammar/pattern_walks.h"

namespace hedge::compiler {
namespace {

bool is_sequence(const Pattern& pattern) {
  return pattern.kind == PatternKind::group || pattern.kind == PatternKind::interleave;
}

bool is_one_child(const Patterns& patterns, PatternId id) {
  const auto is_element = [&](PatternId leaf) {
    return patterns[leaf].kind == PatternKind::element;
  };
  return is_element(id) || (patterns[id].kind == PatternKind::choice &&
                            std::ranges::all_of(patterns[id].operands, is_element));
}

bool has_text(const Patterns& patterns, PatternId id) {
  return std::ranges::any_of(leaves_of(patterns, {&id, 1}), [](PatternId leaf) {
    return leaf == text_pattern || leaf == some_text_pattern;
  });
}

}  // namespace

PatternIntersection::PatternIntersection(Grammar& grammar, TextSolver& texts, Pair pair)
    : grammar_(grammar),
      patterns_(grammar.patterns),
      by_names_(grammar, texts, {}, StructuralInclusion::Depth::local),
      pair_(std::move(pair)) {}

std::optional<PatternId> PatternIntersection::operator()(PatternId own, PatternId counterpart) {
  if (own == counterpart) return own;
  if (const auto common = narrow_children(own, counterpart, true)) return common;
  if (const auto common = narrow_children(counterpart, own, false)) return common;
  if (is_sequence(patterns_[own]) || is_sequence(patterns_[counterpart]))
    return intersect_operands(own, counterpart);
  return intersect_counts(own, counterpart);
}

// Keeps the structure of `kept` and narrows only its children. That is right if `wider` allows any
// order, or if it allows all of `kept` by name and has one definition for each name.
std::optional<PatternId> PatternIntersection::narrow_children(PatternId kept, PatternId wider,
                                                              bool keeps_own) {
  const bool is_free = by_names_.is_free(wider);
  if (!is_free && !by_names_({kept, Spacing::any}, {none<DefinitionId>, wider, Spacing::any}))
    return std::nullopt;
  const NameIndex index(grammar_, children_of(patterns_, {&wider, 1}));
  const auto names = [&](DefinitionId id) {
    return grammar_.name_classes[grammar_.definitions[id].names];
  };
  bool is_ambiguous = false;
  const PatternId common = PatternMap(patterns_, patterns_, [&](const Pattern& leaf) {
    if (leaf.kind != PatternKind::element) {
      if (has_text(patterns_, wider)) return patterns_.rebuild(leaf, {});
      return leaf.kind == PatternKind::text ? empty_pattern : not_allowed_pattern;
    }
    std::vector<PatternId> pairs;
    NameClass seen;
    for (const DefinitionId other : index.candidates(grammar_.definitions[leaf.definition].names)) {
      const NameClass shared = intersect(names(leaf.definition), names(other), grammar_.names);
      is_ambiguous |= !intersect(seen, shared, grammar_.names).empty();
      seen = unite(seen, shared, grammar_.names);
      pairs.push_back(keeps_own ? pair_(leaf.definition, other) : pair_(other, leaf.definition));
    }
    return patterns_.choice(std::move(pairs));
  })(kept);
  return is_ambiguous && !is_free && !is_one_child(patterns_, wider) ? std::nullopt
                                                                     : std::optional(common);
}

std::optional<PatternId> PatternIntersection::intersect_counts(PatternId own,
                                                               PatternId counterpart) {
  std::uint64_t min = 0;
  std::uint64_t max = unbounded;
  for (PatternId* side : {&own, &counterpart}) {
    const Pattern& pattern = patterns_[*side];
    const bool is_repeat = pattern.kind == PatternKind::repeat;
    const bool is_optional =
        pattern.kind == PatternKind::choice && pattern.operands[0] == empty_pattern;
    min = std::max<std::uint64_t>(min, is_repeat ? pattern.min : !is_optional);
    max = std::min<std::uint64_t>(max, is_repeat ? pattern.max : 1);
    if (is_repeat) *side = pattern.operands[0];
    if (is_optional)
      *side = patterns_.choice({pattern.operands.begin() + 1, pattern.operands.end()});
    if (!is_one_child(patterns_, *side)) return std::nullopt;
  }
  const NameIndex index(grammar_, children_of(patterns_, {&counterpart, 1}));
  std::vector<PatternId> pairs;
  for (const DefinitionId child : children_of(patterns_, {&own, 1})) {
    for (const DefinitionId other : index.candidates(grammar_.definitions[child].names))
      pairs.push_back(pair_(child, other));
  }
  return patterns_.repeat(patterns_.choice(std::move(pairs)), min, max);
}

bool PatternIntersection::overlap(PatternId a, PatternId b) {
  for (const PatternId id : {a, b}) {
    const auto [entry, added] = names_.try_emplace(id);
    if (!added) continue;
    for (const NameClassId names : names_of(grammar_, children_of(patterns_, {&id, 1}))) {
      entry->second = unite(entry->second, grammar_.name_classes[names], grammar_.names);
    }
  }
  return !intersect(names_[a], names_[b], grammar_.names).empty() ||
         (has_text(patterns_, a) && has_text(patterns_, b));
}

// Intersects two sequences operand by operand, if each shares names with at most one of the other.
std::optional<PatternId> PatternIntersection::intersect_operands(PatternId own,
                                                                 PatternId counterpart) {
  const auto operands = [&](PatternId id) {
    return is_sequence(patterns_[id]) ? patterns_[id].operands : std::vector{id};
  };
  const std::vector<PatternId> ours = operands(own);
  const std::vector<PatternId> theirs = operands(counterpart);
  std::vector<std::size_t> order;
  std::vector<PatternId> in_our_order;
  std::vector<PatternId> in_their_order(theirs.size(), none<PatternId>);
  for (const PatternId operand : ours) {
    const auto overlaps = [&](PatternId other) { return overlap(operand, other); };
    const auto partner = std::ranges::find_if(theirs, overlaps);
    if (partner == theirs.end()) {
      if (!patterns_.is_nullable(operand)) return not_allowed_pattern;
      continue;
    }
    order.push_back(partner - theirs.begin());
    if (std::any_of(partner + 1, theirs.end(), overlaps) ||
        in_their_order[order.back()] != none<PatternId>)
      return std::nullopt;
    const std::optional<PatternId> common = (*this)(operand, *partner);
    if (!common) return std::nullopt;
    in_our_order.push_back(in_their_order[order.back()] = *common);
  }
  for (std::size_t i = 0; i < theirs.size(); ++i) {
    if (in_their_order[i] != none<PatternId>) continue;
    in_their_order[i] = patterns_.is_nullable(theirs[i]) ? empty_pattern : not_allowed_pattern;
  }
  if (std::ranges::count(in_their_order, not_allowed_pattern) != 0) return not_allowed_pattern;
  const bool we_order = patterns_[own].kind == PatternKind::group;
  const bool they_order = patterns_[counterpart].kind == PatternKind::group;
  if (we_order && they_order && !std::ranges::is_sorted(order)) return std::nullopt;
  if (they_order) return patterns_.group(std::move(in_their_order));
  return we_order ? patterns_.group(std::move(in_our_order))
                  : patterns_.interleave(std::move(in_our_order));
}

}  // namespace hedge::compiler
