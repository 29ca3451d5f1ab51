#include "compiler/transducers/migration/results/setting.h"

#include <algorithm>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/setting.h"

namespace hedge::compiler::migration {
namespace {

constexpr std::size_t most_alternatives = 1024;

}  // namespace

Setting::Setting(Grammar merged, std::uint64_t budget)
    : grammar(std::move(merged)),
      xsi_type(grammar.names.intern(xsi_uri, "type")),
      selectors(grammar, true),
      budget_(budget) {}

bool Setting::spend(std::uint64_t steps) {
  if ((spent_ += steps) > budget_ && !has_given_up()) {
    give_up(format("the check takes more than {0} steps; {1} raises the limit", budget_,
                   setting("budget")));
  }
  return !has_given_up();
}

void Setting::give_up(std::string why) {
  if (!has_given_up()) why_given_up = std::move(why);
}

void Setting::start_again(std::uint64_t budget) {
  budget_ = budget;
  spent_ = 0;
  why_given_up.clear();
  alternatives_.clear();
}

const std::vector<Alternative>& Setting::alternatives(PatternId content, bool is_typed) {
  const auto known = alternatives_.find({content, is_typed});
  if (known != alternatives_.end()) return known->second;
  PatternMap without_type(grammar.patterns, grammar.patterns, [&](const Pattern& leaf) {
    const bool is_type = leaf.kind == PatternKind::attribute &&
                         grammar.name_classes[leaf.names] == NameClass::of(xsi_type);
    return is_type ? empty_pattern : grammar.patterns.rebuild(leaf, {});
  });
  std::vector<Alternative> found =
      is_typed ? alternatives(without_type(content), false) : split(content);
  return alternatives_[{content, is_typed}] = std::move(found);
}

std::vector<Alternative> Setting::split(PatternId id) {
  Patterns& patterns = grammar.patterns;
  const Pattern& pattern = patterns[id];
  if (id == not_allowed_pattern) return {};
  if (!patterns.has_attributes(id) && !patterns.has_value(id)) return {{.children = id}};
  if (pattern.kind == PatternKind::attribute) return {{.attributes = id}};
  if (pattern.kind == PatternKind::value) return {{.value = pattern.value}};
  if (pattern.kind == PatternKind::choice) return split_choice(pattern);
  if (pattern.kind == PatternKind::repeat) return split_repeat(pattern);
  std::vector<Alternative> all(1);
  for (const PatternId operand : pattern.operands) {
    std::vector<Alternative> longer;
    for (const Alternative& next : alternatives(operand, false)) {
      for (const Alternative& first : all) {
        longer.push_back({patterns.group({first.attributes, next.attributes}),
                          patterns.rebuild(pattern, {first.children, next.children}),
                          std::min(first.value, next.value)});
      }
    }
    if (longer.size() > most_alternatives) {
      give_up("the children of an element depend on its attributes in too many ways");
      return {};
    }
    all = std::move(longer);
  }
  return all;
}

// Two alternatives that differ in one part become one.
std::vector<Alternative> Setting::split_choice(const Pattern& choice) {
  std::map<PatternId, std::vector<PatternId>> children;
  std::map<PatternId, std::vector<ValueTypeId>> values;
  for (const PatternId operand : choice.operands) {
    for (const Alternative& one : alternatives(operand, false)) {
      if (one.value == none<ValueTypeId>) children[one.attributes].push_back(one.children);
      if (one.value != none<ValueTypeId>) values[one.attributes].push_back(one.value);
    }
  }
  std::map<std::pair<PatternId, ValueTypeId>, std::vector<PatternId>> attributes;
  for (auto& [key, parts] : children)
    attributes[{grammar.patterns.choice(parts), none<ValueTypeId>}].push_back(key);
  for (auto& [key, types] : values) attributes[{empty_pattern, texts.any_of(types)}].push_back(key);
  std::vector<Alternative> all;
  all.reserve(attributes.size());
  for (auto& [rest, parts] : attributes)
    all.push_back({grammar.patterns.choice(parts), rest.first, rest.second});
  return all;
}

// Under a repeat, no attribute is grouped with a child.
std::vector<Alternative> Setting::split_repeat(const Pattern& repeat) {
  Patterns& patterns = grammar.patterns;
  std::vector<PatternId> attributes;
  std::vector<PatternId> children;
  for (const Alternative& one : alternatives(repeat.operands[0], false)) {
    if (one.children == empty_pattern || one.attributes != empty_pattern)
      attributes.push_back(one.attributes);
    if (one.children != empty_pattern) children.push_back(one.children);
  }
  const auto counted = [&](std::uint64_t least_attributes, std::uint64_t least_children) {
    return Alternative{patterns.repeat(patterns.choice(attributes), least_attributes, repeat.max),
                       patterns.repeat(patterns.choice(children), least_children, repeat.max)};
  };
  if (repeat.min == 0 || children.empty()) return {counted(repeat.min, 0)};
  return {counted(1, 0), counted(0, 1)};
}

PatternId Setting::after_attribute(PatternId attributes,
                                   llvm::function_ref<bool(PatternId)> accepts) {
  Patterns& patterns = grammar.patterns;
  const Pattern& pattern = patterns[attributes];
  if (pattern.kind == PatternKind::attribute)
    return accepts(attributes) ? empty_pattern : not_allowed_pattern;
  std::vector<PatternId> rests;
  for (std::size_t i = 0; i < pattern.operands.size(); ++i) {
    const PatternId rest = after_attribute(pattern.operands[i], accepts);
    if (rest == not_allowed_pattern) continue;
    std::vector<PatternId> parts{rest};
    if (pattern.kind == PatternKind::repeat) {
      parts.push_back(patterns.repeat(pattern.operands[0], 0, pattern.max));
    } else if (pattern.kind != PatternKind::choice) {
      parts = pattern.operands;
      parts[i] = rest;
    }
    rests.push_back(patterns.group(std::move(parts)));
  }
  return patterns.choice(std::move(rests));
}

bool Setting::accepts_any_text(ValueTypeId type) const {
  return grammar.values.record(type).plan == values::Plan::any;
}

bool Setting::ignores_padding(ValueTypeId type) const {
  using Kind = ValueRecipe::Kind;
  const ValueRecipe& recipe = grammar.values.recipe(type);
  if (accepts_any_text(type)) return true;
  switch (recipe.kind) {
    case Kind::blank_text:
    case Kind::list:
    case Kind::tokens: return true;
    case Kind::builtin:
    case Kind::restriction:
      return grammar.values.variety(type) != Variety::union_of &&
             grammar.values.record(type).white_space == values::WhiteSpace::collapse;
    case Kind::equal_to:
      return !accepts_any_text(recipe.operands[0]) && ignores_padding(recipe.operands[0]);
    case Kind::union_of:
    case Kind::except:
    case Kind::without_ids:
      return std::ranges::all_of(recipe.operands,
                                 [&](ValueTypeId part) { return ignores_padding(part); });
    default: return false;
  }
}

}  // namespace hedge::compiler::migration
