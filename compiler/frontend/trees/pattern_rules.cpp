#include "compiler/frontend/trees/pattern_rules.h"

#include <algorithm>

namespace hedge::compiler::trees {

llvm::Error PatternRules::check_new(Location location) {
  while (facts_.size() < grammar_.patterns.size()) {
    const Pattern& pattern = grammar_.patterns[static_cast<PatternId>(facts_.size())];
    HEDGE_TRY(Facts facts, facts_of(pattern, location));
    facts_.add(std::move(facts));
  }
  return llvm::Error::success();
}

llvm::Expected<PatternRules::Facts> PatternRules::facts_of(const Pattern& pattern,
                                                           Location location) const {
  using enum PatternKind;
  const Names& names = grammar_.names;
  Facts facts{.has_value = pattern.kind == value,
              .has_content = pattern.kind == value || pattern.kind == text ||
                             pattern.kind == some_text || pattern.kind == element};
  if (!keeps_texts_apart(pattern, facts)) {
    return error_at(location, "an element must stand between one 'some_text' and the next");
  }
  if (pattern.kind == attribute) {
    facts.attribute_names = grammar_.name_classes[pattern.names];
    facts.needs_repeat = !facts.attribute_names.is_finite(names);
  }
  const bool is_sequence = pattern.kind == group || pattern.kind == interleave;
  std::vector<PatternId> with_attributes;
  for (const PatternId operand : pattern.operands) {
    const Facts& next = facts_[operand];
    const bool crowds_value =
        (facts.has_value && next.has_content) || (facts.has_content && next.has_value);
    if ((is_sequence && crowds_value) || (pattern.kind == repeat && next.has_value)) {
      return error_at(location,
                      "a value is the whole text of an element, so it cannot be repeated "
                      "or stand beside anything but attributes");
    }
    facts.has_value |= next.has_value;
    facts.has_content |= next.has_content;
    facts.needs_repeat |= next.needs_repeat;
    if (next.attribute_names.empty()) continue;
    facts.groups_attributes |= is_sequence || next.groups_attributes;
    with_attributes.push_back(operand);
  }
  if (!with_attributes.empty()) {
    HEDGE_TRY(facts.attribute_names, attribute_names(with_attributes, is_sequence, location));
  }
  if (pattern.kind == repeat && !facts.attribute_names.empty()) {
    if (facts.groups_attributes || pattern.min > 1 || pattern.max != unbounded) {
      return error_at(location,
                      "an attribute can be repeated only by '*' or '+', and not as part "
                      "of a sequence");
    }
    facts.needs_repeat = false;
  }
  return facts;
}

bool PatternRules::keeps_texts_apart(const Pattern& pattern, Facts& facts) const {
  using enum PatternKind;
  facts.has_some_text = facts.starts_with_some_text = facts.ends_with_some_text =
      pattern.kind == some_text;
  bool is_at_start = true;
  for (const PatternId operand : pattern.operands) {
    const Facts& next = facts_[operand];
    if ((pattern.kind == group && facts.ends_with_some_text && next.starts_with_some_text) ||
        (pattern.kind == interleave && facts.has_some_text && next.has_some_text)) {
      return false;
    }
    const bool parts = pattern.kind == group && next.needs_child;
    facts.has_some_text |= next.has_some_text;
    facts.starts_with_some_text |= is_at_start && next.starts_with_some_text;
    facts.ends_with_some_text = (facts.ends_with_some_text && !parts) || next.ends_with_some_text;
    is_at_start &= !parts;
  }
  const auto needs_child = [&](PatternId operand) { return facts_[operand].needs_child; };
  facts.needs_child =
      pattern.kind == choice
          ? std::ranges::all_of(pattern.operands, needs_child)
          : pattern.kind == element || (std::ranges::any_of(pattern.operands, needs_child) &&
                                        (pattern.kind != repeat || pattern.min > 0));
  return pattern.kind != repeat || !facts.starts_with_some_text || !facts.ends_with_some_text;
}

// By halves, since one by one would take the square of their number.
llvm::Expected<NameClass> PatternRules::attribute_names(std::span<const PatternId> operands,
                                                        bool is_sequence, Location location) const {
  if (operands.size() == 1) return facts_[operands[0]].attribute_names;
  const std::size_t half = operands.size() / 2;
  HEDGE_TRY(const NameClass left, attribute_names(operands.first(half), is_sequence, location));
  HEDGE_TRY(const NameClass right, attribute_names(operands.subspan(half), is_sequence, location));
  const NameClass common = is_sequence ? intersect(left, right, grammar_.names) : NameClass{};
  if (common.empty()) return unite(left, right, grammar_.names);
  return error_at(location, "attribute '{0}' may occur twice on one element",
                  common.describe(grammar_.names));
}

llvm::Error PatternRules::check_content(PatternId content, Location location) const {
  if (!facts_[content].needs_repeat) return llvm::Error::success();
  return error_at(location, "an attribute with a wildcard for its name must be repeated");
}

llvm::Error PatternRules::check_start(PatternId start, Location location) const {
  const Patterns& patterns = grammar_.patterns;
  const auto is_element = [&](PatternId id) { return patterns[id].kind == PatternKind::element; };
  const bool is_choice = patterns[start].kind == PatternKind::choice;
  if (start == not_allowed_pattern || is_element(start) ||
      (is_choice && std::ranges::all_of(patterns[start].operands, is_element))) {
    return llvm::Error::success();
  }
  return error_at(location, "the start must be one tree: an element or a choice of elements");
}

}  // namespace hedge::compiler::trees
