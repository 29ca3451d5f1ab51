#include "compiler/transducers/migration/lowering/test_types.h"

#include <llvm/ADT/StringRef.h>

namespace hedge::compiler::migration {
namespace {

std::string escaped_for_pattern(std::string_view text) {
  std::string pattern;
  for (const char c : text) {
    if (std::string_view("\\|.?*+(){}-[]^").find(c) != std::string_view::npos) pattern += '\\';
    pattern += c == '\n' ? "\\n" : c == '\r' ? "\\r" : std::string(1, c);
  }
  return pattern;
}

std::optional<ValueTypeId> restricted(ValueTypes& values, std::string_view base,
                                      const std::vector<Facet>& facets) {
  return llvm::expectedToOptional(values.restrict(*values.builtin(base), facets));
}

}  // namespace

ValueTypeId matching(ValueTypes& values, std::string pattern) {
  return *restricted(values, "string", {{FacetKind::pattern, {std::move(pattern)}}});
}

ValueTypeId equal_to_text(ValueTypes& values, std::string_view text) {
  if (text.empty()) return values.empty_text();
  return *restricted(values, "string", {{FacetKind::enumeration, {std::string(text)}}});
}

ValueTypeId holding_text(ValueTypes& values, std::string_view function, std::string_view text) {
  const std::string any = "[\\s\\S]*";
  return matching(values, (function == "starts-with" ? "" : any) + escaped_for_pattern(text) +
                              (function == "ends-with" ? "" : any));
}

std::optional<ValueTypeId> comparing_to(ValueTypes& values, xpath::Relation relation,
                                        const std::string& number, bool is_xpath1) {
  std::vector<Facet> facets;
  // XPath 1.0 has no plus sign and no exponent.
  if (is_xpath1) facets.push_back({FacetKind::pattern, {"-?([0-9]+(\\.[0-9]*)?|\\.[0-9]+)"}});
  if (relation == xpath::Relation::less) facets.push_back({FacetKind::max_exclusive, {number}});
  if (relation == xpath::Relation::greater) facets.push_back({FacetKind::min_exclusive, {number}});
  if (relation == xpath::Relation::equal || relation == xpath::Relation::less_or_equal)
    facets.push_back({FacetKind::max_inclusive, {number}});
  if (relation == xpath::Relation::equal || relation == xpath::Relation::greater_or_equal)
    facets.push_back({FacetKind::min_inclusive, {number}});
  const std::optional<ValueTypeId> decimals = restricted(values, "decimal", facets);
  if (is_xpath1 || !decimals) return decimals;
  // The decimals stay apart from the other doubles, since only they can be compared exactly.
  facets.push_back({FacetKind::pattern, {".*[eEF].*"}});
  const std::optional<ValueTypeId> others = restricted(values, "double", facets);
  if (!others) return std::nullopt;
  const ValueTypeId members[] = {*decimals, *others};
  return values.union_of(members);
}

ValueTypeId with_length(ValueTypes& values, std::uint64_t least, std::uint64_t most) {
  if (least > most) return values.union_of({});
  std::vector<Facet> facets{{FacetKind::min_length, {std::to_string(least)}}};
  if (most != unbounded) facets.push_back({FacetKind::max_length, {std::to_string(most)}});
  return *restricted(values, "string", facets);
}

std::optional<ValueTypeId> when_normalized(Setting& setting, ValueTypeId type) {
  ValueTypes& values = setting.grammar.values;
  const ValueRecipe& recipe = values.recipe(type);
  if (recipe.kind == ValueRecipe::Kind::empty_text) return values.blank_text();
  const bool is_string = recipe.kind == ValueRecipe::Kind::builtin &&
                         (recipe.name == "string" || recipe.name == "normalizedString");
  if (is_string) return values.builtin("token");
  if (setting.ignores_padding(type)) return type;
  if (recipe.kind != ValueRecipe::Kind::restriction || values.variety(type) != Variety::atomic)
    return std::nullopt;
  for (const Facet& facet : recipe.facets) {
    const llvm::StringRef text = facet.value.text;
    const bool is_normal =
        text == text.trim() && !text.contains("  ") && text.find_first_of("\t\r\n") == text.npos;
    if (facet.kind == FacetKind::enumeration && !is_normal) return std::nullopt;
  }
  const std::optional<ValueTypeId> base = when_normalized(setting, recipe.operands[0]);
  return base ? llvm::expectedToOptional(values.restrict(*base, recipe.facets)) : std::nullopt;
}

}  // namespace hedge::compiler::migration
