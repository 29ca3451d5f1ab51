#include "compiler/analysis/algebra/pattern_intersection.h"

#include <algorithm>
#include <map>
#include <set>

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

// Finds the operands of a sequence that can match a child or a text which another pattern can.
class OperandIndex {
 public:
  OperandIndex(const Grammar& grammar, const std::vector<PatternId>& operands)
      : grammar_(grammar), by_name_(grammar, children_of(grammar.patterns, operands)) {
    for (std::size_t i = 0; i < operands.size(); ++i) {
      for (const DefinitionId child : children_of(grammar.patterns, {&operands[i], 1}))
        holders_[child].push_back(i);
      if (has_text(grammar.patterns, operands[i])) with_text_.insert(i);
    }
  }

  // Their positions. It may stop at two.
  std::set<std::size_t> overlapping(PatternId id) const {
    std::set<std::size_t> found;
    if (has_text(grammar_.patterns, id)) found = with_text_;
    for (const DefinitionId child : children_of(grammar_.patterns, {&id, 1})) {
      const NameClassId names = grammar_.definitions[child].names;
      for (const DefinitionId other : by_name_.candidates(names)) {
        if (found.size() > 1) return found;
        const NameClass& others = grammar_.name_classes[grammar_.definitions[other].names];
        if (intersect(grammar_.name_classes[names], others, grammar_.names).empty()) continue;
        found.insert(holders_.at(other).begin(), holders_.at(other).end());
      }
    }
    return found;
  }

 private:
  const Grammar& grammar_;
  NameIndex by_name_;
  std::map<DefinitionId, std::vector<std::size_t>> holders_;
  std::set<std::size_t> with_text_;
};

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
  const auto names = [&](DefinitionId id) -> const NameClass& {
    return grammar_.name_classes[grammar_.definitions[id].names];
  };
  const bool minds_ambiguity = !is_free && !is_one_child(patterns_, wider);
  bool is_ambiguous = false;
  const PatternId common = PatternMap(patterns_, patterns_, [&](const Pattern& leaf) {
    if (leaf.kind != PatternKind::element) {
      if (has_text(patterns_, wider)) return patterns_.rebuild(leaf, {});
      return leaf.kind == PatternKind::text ? empty_pattern : not_allowed_pattern;
    }
    std::vector<PatternId> pairs;
    NameClass seen;
    for (const DefinitionId other : index.candidates(grammar_.definitions[leaf.definition].names)) {
      if (minds_ambiguity) {
        const NameClass shared = intersect(names(leaf.definition), names(other), grammar_.names);
        is_ambiguous |= !intersect(seen, shared, grammar_.names).empty();
        seen = unite(seen, shared, grammar_.names);
      }
      pairs.push_back(keeps_own ? pair_(leaf.definition, other) : pair_(other, leaf.definition));
    }
    return patterns_.choice(std::move(pairs));
  })(kept);
  return is_ambiguous ? std::nullopt : std::optional(common);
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
  const OperandIndex index(grammar_, theirs);
  for (const PatternId operand : ours) {
    const std::set<std::size_t> partners = index.overlapping(operand);
    if (partners.empty()) {
      if (!patterns_.is_nullable(operand)) return not_allowed_pattern;
      continue;
    }
    order.push_back(*partners.begin());
    if (partners.size() > 1 || in_their_order[order.back()] != none<PatternId>) return std::nullopt;
    const std::optional<PatternId> common = (*this)(operand, theirs[order.back()]);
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
