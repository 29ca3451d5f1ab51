// The types that narrow another: by facets, by one value, or with a default.
#include <algorithm>
#include <utility>

#include "compiler/regex/regex.h"
#include "compiler/values/facet_rules.h"
#include "compiler/values/literals.h"
#include "compiler/values/records.h"
#include "compiler/values/value_types.h"
#include "runtime/values/words.h"

namespace hedge::compiler {
namespace {

using values::Form;

void apply_length(const Facet& facet, values::Type& record) {
  // The standard says that any QName or NOTATION satisfies these facets.
  if (record.form == Form::qualified_name || record.form == Form::notation) return;
  if (facet.kind != FacetKind::max_length) {
    record.min_length = std::max(record.min_length, count_of(facet));
  }
  if (facet.kind != FacetKind::min_length) {
    record.max_length = std::min(record.max_length, count_of(facet));
  }
  if (record.min_length != 0 || record.max_length != values::unlimited) {
    record.facets |= values::has_length;
  }
}

void apply_digits(const Facet& facet, values::Type& record) {
  const bool is_total = facet.kind == FacetKind::total_digits;
  if (!is_total && record.form == Form::integer) return;
  (is_total ? record.total_digits : record.fraction_digits) =
      std::min<std::uint64_t>(count_of(facet), values::any_digits);
  record.facets |= values::has_digits;
}

void apply_bound(const Facet& facet, values::Type& record, Vector<char>& text) {
  const Slice bound = append_all(text, trim(facet.value.text));
  if (facet.kind == FacetKind::min_inclusive || facet.kind == FacetKind::min_exclusive) {
    record.lower = bound;
    record.lower_is_exclusive = facet.kind == FacetKind::min_exclusive;
  } else {
    record.upper = bound;
    record.upper_is_exclusive = facet.kind == FacetKind::max_exclusive;
  }
  record.facets |= values::has_bounds;
}

void apply_zone(const Facet& facet, values::Type& record) {
  const std::string_view rule = trim(facet.value.text);
  if (rule == "required") record.facets |= values::zone_required;
  if (rule == "prohibited") record.facets |= values::zone_prohibited;
}

// Returns a run of `words` that has those of `run`, and `word`.
Slice with_word(Slice run, std::uint32_t word, Vector<std::uint32_t>& words) {
  std::vector<std::uint32_t> all(words.begin() + run.first, words.begin() + run.first + run.count);
  if (std::ranges::count(all, word) == 0) all.push_back(word);
  return append_all(words, all);
}

llvm::Error check_literal(const ValueTypes& types, ValueTypeId type, const Literal& value) {
  const std::optional<std::string> why = types.why_invalid(type, value);
  if (!why) return llvm::Error::success();
  return error_at(value.location, "the value {0} {1} [cvc-datatype-valid]", in_quotes(value.text),
                  *why);
}

}  // namespace

llvm::Expected<ValueTypeId> ValueTypes::restrict(ValueTypeId base, std::span<const Facet> facets) {
  if (facets.empty()) return base;
  ValueRecipe recipe{ValueRecipe::Kind::restriction, {base}};
  for (const Facet& facet : facets) {
    Facet& kept = recipe.facets.emplace_back(facet);
    if (facet.kind != FacetKind::assertion) kept.value = stripped(base, facet.value);
  }
  if (const std::optional<ValueTypeId> known = find(recipe)) return *known;
  HEDGE_CHECK(check_facets(*this, base, facets));
  values::Type narrowed = record(base);
  HEDGE_CHECK(apply_facets(base, facets, narrowed));
  const ValueTypeId type = add(derived_entry(base, std::move(recipe)), narrowed);
  drop_unreachable_constants(type);
  return type;
}

llvm::Expected<ValueTypeId> ValueTypes::equal_to(ValueTypeId type, const Literal& value) {
  ValueRecipe recipe{
      .kind = ValueRecipe::Kind::equal_to, .operands = {type}, .value = stripped(type, value)};
  if (const std::optional<ValueTypeId> known = find(recipe)) return *known;
  HEDGE_CHECK(check_literal(*this, type, value));
  values::Type narrowed = record(type);
  const values::Constant constant = constant_of(type, value);
  set_enumeration({&constant, 1}, narrowed, arrays_);
  return add(derived_entry(type, std::move(recipe)), narrowed);
}

llvm::Expected<ValueTypeId> ValueTypes::with_default(ValueTypeId type, const Literal& value) {
  ValueRecipe recipe{
      .kind = ValueRecipe::Kind::with_default, .operands = {type}, .value = stripped(type, value)};
  if (const std::optional<ValueTypeId> known = find(recipe)) return *known;
  HEDGE_CHECK(check_literal(*this, type, value));
  if (value.text.empty()) return type;
  const std::string key = LiteralChecker(*this).key_of(type, value);
  values::Type defaulted = composite(Form::defaulted, {&type, 1});
  defaulted.fallback = {append_all(arrays_.text, value.text), append_all(arrays_.text, key)};
  return add({std::move(recipe)}, defaulted);
}

llvm::Error ValueTypes::apply_facets(ValueTypeId base, std::span<const Facet> facets,
                                     values::Type& record) {
  std::vector<Facet> patterns;
  std::vector<values::Constant> constants;
  for (const Facet& facet : facets) {
    switch (facet.kind) {
      case FacetKind::length:
      case FacetKind::min_length:
      case FacetKind::max_length: apply_length(facet, record); break;
      case FacetKind::pattern: patterns.push_back(facet); break;
      case FacetKind::enumeration: constants.push_back(constant_of(base, facet.value)); break;
      case FacetKind::white_space: record.white_space = white_space_of(facet); break;
      case FacetKind::total_digits:
      case FacetKind::fraction_digits: apply_digits(facet, record); break;
      case FacetKind::explicit_timezone: apply_zone(facet, record); break;
      case FacetKind::assertion:
        record.assertions = with_word(record.assertions, assertion_of(facet), arrays_.words);
        record.facets |= values::has_assertions;
        break;
      default: apply_bound(facet, record, arrays_.text);
    }
  }
  set_quick_range(record, tables());
  if (!constants.empty()) set_enumeration(constants, record, arrays_);
  if (patterns.empty()) return llvm::Error::success();
  HEDGE_TRY(const std::uint32_t pattern, pattern_of(patterns));
  record.patterns = with_word(record.patterns, pattern, arrays_.words);
  record.facets |= values::has_patterns;
  return llvm::Error::success();
}

llvm::Expected<std::uint32_t> ValueTypes::pattern_of(std::span<const Facet> alternatives) {
  LeafSets sets;
  Regex choice{Regex::Kind::choice};
  std::string source;
  for (const Facet& facet : alternatives) {
    const Literal& alternative = facet.value;
    HEDGE_TRY(Regex regex, parse_regex(alternative.text, alternative.location, sets,
                                       facet.version == XsdVersion::v1_1 ? regex::Dialect::xsd11
                                                                         : regex::Dialect::xsd10));
    source += (choice.operands.empty() ? "" : "|") + alternative.text;
    choice.operands.push_back(std::move(regex));
  }
  const auto [entry, added] = pattern_indexes_.try_emplace(source);
  if (added) {
    Regex& whole = alternatives.size() == 1 ? choice.operands[0] : choice;
    entry->second = add_pattern(std::move(whole), sets, source, arrays_);
  }
  return entry->second;
}

std::uint32_t ValueTypes::assertion_of(const Facet& facet) {
  const auto known = std::ranges::find_if(assertions_, [&](const Facet& other) {
    return other.value.text == facet.value.text && other.value.bindings == facet.value.bindings &&
           other.message == facet.message;
  });
  const auto number = static_cast<std::uint32_t>(known - assertions_.begin());
  if (known == assertions_.end()) assertions_.push_back(facet);
  return number;
}

values::Constant ValueTypes::constant_of(ValueTypeId type, const Literal& value) {
  const Slice text = append_all(arrays_.text, normalized(value.text, record(type).white_space));
  if (is_string(record(type).form)) return {text, text};
  const std::string key = LiteralChecker(*this).key_of(type, value);
  return {text, append_all(arrays_.text, key)};
}

// Plan::literals looks at the enumeration alone, so that must lose what other facets rule out.
void ValueTypes::drop_unreachable_constants(ValueTypeId type) {
  values::Type& narrowed = arrays_.types[index_of(type)];
  if (narrowed.plan != values::Plan::literals) return;
  narrowed.plan = values::Plan::general;
  const ValueTables all = tables();
  LiteralChecker checker(*this);
  std::vector<values::Constant> reachable;
  for (const values::Constant& constant : all.constants[narrowed.enumeration]) {
    const Literal value{std::string(text_of(all.text, constant.text))};
    if (normalized(value.text, narrowed.white_space) == value.text &&
        checker.accepts(type, value)) {
      reachable.push_back(constant);
    }
  }
  if (reachable.size() != narrowed.enumeration.count) set_enumeration(reachable, narrowed, arrays_);
  narrowed.plan = values::Plan::literals;
}

// Keeps only the bindings that the value uses, so that types built alike have one id.
Literal ValueTypes::stripped(ValueTypeId type, const Literal& value) const {
  Literal result{value.text, {}, value.location};
  if (!needs_bindings(type)) return result;
  std::string_view rest = value.text;
  for (std::string_view token; !(token = values::take_token(rest)).empty();) {
    const auto binding = value.bindings.find(std::string(values::split_name(token).prefix));
    if (binding != value.bindings.end() && !binding->second.empty())
      result.bindings.insert(*binding);
  }
  return result;
}

}  // namespace hedge::compiler
