#include "compiler/analysis/documents/text_solver.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <set>

#include "compiler/analysis/values/value_texts.h"
#include "compiler/support/sorted.h"
#include "compiler/values/literals.h"

namespace hedge::compiler {
namespace {

using values::Form;

// Past this many questions about one value, the rest of its texts are left in doubt.
constexpr std::size_t most_questions = 2000;
constexpr std::size_t steps_for_short_search = 4000;

void add_tokens(const TokenPattern& pattern, std::vector<ValueTypeId>& types) {
  if (pattern.kind == TokenPattern::Kind::token) types.push_back(pattern.token);
  for (const TokenPattern& operand : pattern.operands) add_tokens(operand, types);
}

// The types that may give a text, or one of its tokens, its value.
std::vector<ValueTypeId> parts_of(const ValueTypes& values, ValueTypeId type) {
  const values::Type& record = values.record(type);
  if (record.form == Form::tokens) {
    std::vector<ValueTypeId> types;
    while (values.recipe(type).kind != ValueRecipe::Kind::tokens)
      type = values.recipe(type).operands[0];
    add_tokens(values.recipe(type).pattern, types);
    return types;
  }
  const auto members = values.tables().members[record.members];
  return {members.begin(), record.form == Form::except ? members.begin() + 1 : members.end()};
}

void add_roles(const ValueTypes& values, ValueTypeId type, Roles& roles,
               std::set<ValueTypeId>& seen) {
  const values::Type& record = values.record(type);
  if (!values::is_atomic(record.form)) {
    for (const ValueTypeId part : parts_of(values, type)) {
      if (seen.insert(part).second) add_roles(values, part, roles, seen);
    }
    return;
  }
  roles.id |= record.role == IdRole::id;
  roles.reference |= record.role == IdRole::reference;
  roles.plain |= record.role == IdRole::other;
  (record.form == Form::entity ? roles.entity : roles.other_than_entity) = true;
  roles.qualified_name |= record.form == Form::qualified_name || record.form == Form::notation;
}

}  // namespace

Roles roles_of(const ValueTypes& values, ValueTypeId type) {
  Roles roles;
  std::set<ValueTypeId> seen;
  add_roles(values, type, roles, seen);
  if (!values.record(type).holds_ids) roles.id = roles.reference = false;
  return roles;
}

std::set<std::string> defaults_of(const ValueTypes& values, ValueTypeId type) {
  std::set<std::string> defaults;
  std::set<ValueTypeId> seen;
  for (std::vector<ValueTypeId> work{type}; !work.empty();) {
    const ValueTypeId next = work.back();
    work.pop_back();
    const values::Type& record = values.record(next);
    if (values::is_atomic(record.form) || !seen.insert(next).second) continue;
    if (record.form == Form::defaulted)
      defaults.emplace(text_of(values.tables().text, record.fallback.text));
    append_all(work, parts_of(values, next));
  }
  return defaults;
}

std::string key_signature(const ValueTypes& values, ValueTypeId type) {
  const values::Type& record = values.record(type);
  ValueTypeId base = type;
  while (values.recipe(base).kind == ValueRecipe::Kind::equal_to)
    base = values.recipe(base).operands[0];
  const ValueRecipe::Kind kind = values.recipe(base).kind;
  if (kind == ValueRecipe::Kind::any_text || kind == ValueRecipe::Kind::empty_text)
    return "untyped";
  if (values::is_decimal(record.form)) return "decimal";
  if (values::is_atomic(record.form)) {
    const Form form = record.form < Form::any_uri ? Form::string : record.form;
    // The versions of XSD differ on NaN and on the years before 1.
    const XsdVersion version =
        form == Form::string || form == Form::any_uri ? XsdVersion::v1_0 : record.version;
    return format("{0}/{1}/{2}", static_cast<int>(form), static_cast<int>(record.white_space),
                  static_cast<int>(version));
  }
  std::set<std::string> parts;
  for (const ValueTypeId part : parts_of(values, type)) parts.insert(key_signature(values, part));
  // Which of several members gives the value depends on all their facets.
  if (parts.size() != 1) return format("type {0}", index_of(type));
  if (record.form == Form::defaulted) {
    return format("{0} or '{1}'", *parts.begin(),
                  text_of(values.tables().text, record.fallback.key));
  }
  if (record.form != Form::list && record.form != Form::tokens) return *parts.begin();
  return format("list/{0} of {1}", static_cast<int>(record.version), *parts.begin());
}

std::string typed_value_signature(const ValueTypes& values, ValueTypeId type) {
  const values::Type& record = values.record(type);
  std::string signature = key_signature(values, type);
  if (values::is_atomic(record.form))
    return signature.append(text_of(values.tables().text, record.name));
  std::set<std::string> parts;
  for (const ValueTypeId part : parts_of(values, type))
    parts.insert(typed_value_signature(values, part));
  return parts.size() == 1 ? signature + *parts.begin() : format("type {0}", index_of(type));
}

const FoundText& TextSolver::find(std::vector<ValueTypeId> inside,
                                  std::vector<ValueTypeId> outside) {
  sort_unique(inside);
  sort_unique(outside);
  Question question(std::move(inside), std::move(outside));
  if (const auto known = answers_.find(question); known != answers_.end()) return known->second;
  FoundText found = answer(question);
  return answers_.emplace(std::move(question), std::move(found)).first->second;
}

FoundText TextSolver::answer(const Question& question) {
  const auto& [inside, outside] = question;
  for (const ValueTypeId type : outside) {
    if (sorted_contains(inside, type) || accepts_any_text(values_.tables(), type))
      return {impossible};
  }
  TextSearch search =
      find_text(values_, inside, outside,
                std::clamp(steps_left_, steps_for_short_search, steps_for_text_search));
  steps_left_ -= std::min(steps_left_, search.steps);
  if (search.outcome == TextSearch::Outcome::impossible) return {impossible};
  if (search.outcome == TextSearch::Outcome::found) {
    return {search.text.text.empty() ? 0 : text_cost, std::move(search.text)};
  }
  open_question_ = "whether any text is " + values_.describe(inside[0]);
  if (!outside.empty()) open_question_ += " and not " + values_.describe(outside[0]);
  return {doubtful};
}

bool TextSolver::includes(ValueTypeId wide, ValueTypeId narrow) {
  return wide == narrow || find({narrow}, {wide}).cost == impossible;
}

bool TextSolver::accepts(ValueTypeId type, const Literal& literal) const {
  return LiteralChecker(values_).accepts(type, literal);
}

ValueTypeId TextSolver::any_of(std::vector<ValueTypeId> types) {
  sort_unique(types);
  return types.size() == 1 ? types[0] : values_.union_of(types);
}

std::vector<Region> TextSolver::regions(ValueTypeId type, const std::vector<ValueTypeId>& others,
                                        Detail detail) {
  return detail == Detail::exact ? all_regions(type, others) : least_regions(type, others);
}

// Finds an example, and then asks in turn for a text that avoids each type that the example is in.
// That reaches every region which lies in a minimal set of the other types.
std::vector<Region> TextSolver::least_regions(ValueTypeId type,
                                              const std::vector<ValueTypeId>& others) {
  std::vector<bool> always(others.size());
  for (std::size_t i = 0; i < others.size(); ++i) always[i] = includes(others[i], type);
  std::vector<Region> regions;
  const auto add = [&](Region region) {
    if (std::ranges::count(regions, region.inside, &Region::inside) == 0)
      regions.push_back(std::move(region));
  };
  std::vector<ValueTypeId> avoidable;
  for (std::size_t i = 0; i < others.size(); ++i) {
    if (!always[i]) avoidable.push_back(others[i]);
  }
  if (const FoundText& found = find({type}, avoidable); found.exists()) return {{always, found}};

  std::set<std::vector<ValueTypeId>> seen;
  std::vector<std::vector<ValueTypeId>> work{{}};
  while (!work.empty()) {
    const std::vector<ValueTypeId> avoided = std::move(work.back());
    work.pop_back();
    const FoundText found =
        seen.size() < most_questions ? find({type}, avoided) : FoundText{doubtful};
    if (found.cost == impossible) continue;
    Region region{always, found};
    for (std::size_t i = 0; found.exists() && i < others.size(); ++i) {
      if (always[i] || !accepts(others[i], found.literal)) continue;
      region.inside[i] = true;
      std::vector<ValueTypeId> more = avoided;
      more.push_back(others[i]);
      sort_unique(more);
      if (seen.insert(more).second) work.push_back(std::move(more));
    }
    add(std::move(region));
  }
  return regions;
}

// The texts of a region that are in the next of the others, or those that are not.
FoundText TextSolver::split(ValueTypeId type, const std::vector<ValueTypeId>& others,
                            const Region& region, bool is_inside) {
  const ValueTypeId other = others[region.inside.size()];
  if (region.example.exists() && accepts(other, region.example.literal) == is_inside)
    return region.example;
  Question question{{type}, {}};
  for (std::size_t i = 0; i < region.inside.size(); ++i) {
    if (is_inside && region.inside[i] && find({others[i], other}, {}).cost == impossible)
      return {impossible};
    (region.inside[i] ? question.first : question.second).push_back(others[i]);
  }
  if (!is_inside && includes(other, type)) return {impossible};
  (is_inside ? question.first : question.second).push_back(other);
  return find(std::move(question.first), std::move(question.second));
}

// Splits the type by each of the others in turn, and drops the parts that are provably empty.
std::vector<Region> TextSolver::all_regions(ValueTypeId type,
                                            const std::vector<ValueTypeId>& others) {
  if (smallest(type).cost == impossible) return {};
  std::vector<Region> regions{{{}, smallest(type)}};
  for (std::size_t i = 0; i < others.size(); ++i) {
    std::vector<Region> finer;
    for (const Region& region : regions) {
      for (const bool is_inside : {true, false}) {
        Region part{region.inside, split(type, others, region, is_inside)};
        part.inside.push_back(is_inside);
        if (part.example.cost != impossible) finer.push_back(std::move(part));
      }
    }
    regions = std::move(finer);
  }
  return regions;
}

// The type's IDs and values are those of `type`, unless it is replaced by one that has the same.
ValueTypeId TextSolver::type_of(ValueTypeId type, const std::vector<ValueTypeId>& others,
                                const Region& region) {
  std::vector<ValueTypeId> excluded;
  ValueTypeId base = type;
  for (std::size_t i = 0; i < others.size(); ++i) {
    if (!region.inside[i] || includes(others[i], base)) continue;
    const bool is_plain = !values_.record(base).holds_ids && !values_.record(others[i]).holds_ids;
    const bool compares_alike = accepts_any_text(values_.tables(), base) ||
                                key_signature(values_, base) == key_signature(values_, others[i]);
    if (is_plain && compares_alike && includes(base, others[i])) {
      base = others[i];
    } else {
      excluded.push_back(values_.except(values_.any_text(), others[i]));
    }
  }
  for (std::size_t i = 0; i < others.size(); ++i) {
    if (!region.inside[i] && find({base, others[i]}, {}).cost != impossible)
      excluded.push_back(others[i]);
  }
  return excluded.empty() ? base : values_.except(base, any_of(std::move(excluded)));
}

}  // namespace hedge::compiler
