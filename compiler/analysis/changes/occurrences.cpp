#include "compiler/analysis/changes/occurrences.h"

#include <llvm/Support/MathExtras.h>

#include <algorithm>

namespace hedge::compiler {
namespace {

class OrderFinder {
 public:
  struct Order {
    bool has_first = false;
    bool has_second = false;
    bool has_both_in_order = false;
  };

  OrderFinder(const Grammar& grammar, NameId first, NameId second)
      : grammar_(grammar), first_(first), second_(second) {}

  Order of(PatternId id) {
    const Pattern& pattern = grammar_.patterns[id];
    if (pattern.kind == PatternKind::element) {
      const NameClassId names = names_of_leaf(grammar_, id);
      return {has_name(grammar_, names, first_), has_name(grammar_, names, second_)};
    }
    if (const auto known = known_.find(id); known != known_.end()) return known->second;
    Order all;
    for (const PatternId operand : pattern.operands) {
      const Order next = of(operand);
      const bool follows = pattern.kind != PatternKind::choice && all.has_first && next.has_second;
      const bool may_overtake =
          pattern.kind == PatternKind::interleave && all.has_second && next.has_first;
      all = {all.has_first || next.has_first, all.has_second || next.has_second,
             all.has_both_in_order || next.has_both_in_order || follows || may_overtake};
    }
    if (pattern.kind == PatternKind::repeat)
      all.has_both_in_order = all.has_first && all.has_second;
    return known_[id] = all;
  }

 private:
  const Grammar& grammar_;
  NameId first_;
  NameId second_;
  std::unordered_map<PatternId, Order> known_;
};

}  // namespace

Occurrences::Occurrences(const Grammar& grammar, PatternKind kind, std::span<const NameId> names,
                         std::span<const PatternId> contents, Filter is_left_out)
    : grammar_(grammar), kind_(kind), names_(names), is_left_out_(std::move(is_left_out)) {
  all_ = of_operands(contents, true);
  known_.clear();
}

Occurrences::Range Occurrences::operator[](NameId name) const {
  if (!all_) return {0, 0};
  const auto found = std::ranges::lower_bound(*all_, name, {}, &Count::name);
  return found != all_->end() && found->name == name ? found->range : Range{0, 0};
}

const Occurrences::Counts& Occurrences::counts_of(PatternId id) {
  if (const auto known = known_.find(id); known != known_.end()) return known->second;
  const Pattern& pattern = grammar_.patterns[id];
  if (id == not_allowed_pattern || is_left_out_(id)) return known_[id] = std::nullopt;
  Counts counts = pattern.operands.empty()
                      ? of_leaf(id)
                      : of_operands(pattern.operands, pattern.kind == PatternKind::choice);
  if (pattern.kind == PatternKind::repeat && !counts && pattern.min == 0) counts.emplace();
  if (pattern.kind == PatternKind::repeat && counts) {
    for (Count& count : *counts) {
      count.range = {llvm::SaturatingMultiply(count.range.min, pattern.min),
                     llvm::SaturatingMultiply(count.range.max, pattern.max)};
    }
  }
  return known_[id] = std::move(counts);
}

Occurrences::Counts Occurrences::of_leaf(PatternId id) const {
  std::vector<Count> counts;
  if (grammar_.patterns[id].kind != kind_) return counts;
  const std::vector<NameId> names = names_within(grammar_, names_of_leaf(grammar_, id), names_);
  const bool is_only = names.size() == 1 && !grammar_.names.is_wildcard(names[0]);
  counts.reserve(names.size());
  for (const NameId name : names) counts.push_back({name, {is_only ? 1U : 0U, 1}});
  return counts;
}

Occurrences::Counts Occurrences::of_operands(std::span<const PatternId> operands, bool is_choice) {
  std::vector<Count> parts;
  std::size_t possible = 0;
  for (const PatternId operand : operands) {
    const Counts& counts = counts_of(operand);
    if (!counts) continue;
    ++possible;
    append_all(parts, *counts);
  }
  if (is_choice ? possible == 0 : possible < operands.size()) return std::nullopt;
  std::ranges::sort(parts, {}, &Count::name);
  std::vector<Count> counts;
  for (std::size_t first = 0, end = 0; first < parts.size(); first = end) {
    Range all = parts[first].range;
    for (end = first + 1; end < parts.size() && parts[end].name == parts[first].name; ++end) {
      const Range next = parts[end].range;
      all = is_choice ? Range{std::min(all.min, next.min), std::max(all.max, next.max)}
                      : Range{llvm::SaturatingAdd(all.min, next.min),
                              llvm::SaturatingAdd(all.max, next.max)};
    }
    if (is_choice && end - first < possible) all.min = 0;
    counts.push_back({parts[first].name, all});
  }
  return counts;
}

std::vector<NameId> names_within(const Grammar& grammar, NameClassId id,
                                 std::span<const NameId> names) {
  const NameClass& wanted = grammar.name_classes[id];
  if (wanted.is_finite(grammar.names)) return wanted.flips;
  std::vector<NameId> within;
  for (const NameId name : names) {
    if (wanted.contains(name, grammar.names)) within.push_back(name);
  }
  return within;
}

bool may_precede(const Grammar& grammar, PatternId content, NameId first, NameId second) {
  return OrderFinder(grammar, first, second).of(content).has_both_in_order;
}

}  // namespace hedge::compiler
