#include "compiler/frontend/trees/write_rtg_values.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>

#include "compiler/frontend/trees/rtg_tokens.h"

namespace hedge::compiler::trees {
namespace {

constexpr std::size_t longest_inline = 48;

std::string with_bindings(const Literal& literal) {
  std::vector<std::string> bindings;
  for (const auto& [prefix, uri] : literal.bindings) {
    const bool is_used =
        prefix.empty() ? !uri.empty() : literal.text.find(prefix + ":") != std::string::npos;
    if (is_used) bindings.push_back(quoted(prefix) + " = " + quoted(uri));
  }
  return quoted(literal.text) + (bindings.empty() ? "" : " [" + llvm::join(bindings, ", ") + "]");
}

}  // namespace

std::string test_text(const Literal& test, const std::string& message) {
  return with_bindings(test) + (message.empty() ? "" : " says " + quoted(message));
}

Phrase Phrase::joined(std::span<const Phrase> operands, std::string_view infix) {
  if (operands.size() == 1) return operands[0];
  Phrase result{"", true};
  for (const Phrase& operand : operands) {
    if (!result.text.empty()) result.text += infix;
    result.text += operand.operand();
  }
  return result;
}

std::string ValueWriter::enclosed(ValueTypeId type) { return "<" + phrase(type).text + ">"; }

const Phrase& ValueWriter::phrase(ValueTypeId type) {
  if (const auto known = phrases_.find(type); known != phrases_.end()) return known->second;
  Phrase result = write_in_place(type);
  if (result.text.size() > longest_inline) {
    const std::string name = "T" + std::to_string(declarations_.size() + 1);
    declarations_.push_back("type " + name + " = " + result.text);
    result = {name};
  }
  return phrases_[type] = std::move(result);
}

Phrase ValueWriter::write_in_place(ValueTypeId type) {
  using Kind = ValueRecipe::Kind;
  const ValueRecipe& recipe = values_.recipe(type);
  std::vector<Phrase> operands;
  for (const ValueTypeId operand : recipe.operands) operands.push_back(phrase(operand));
  const bool is_new = recipe.version == XsdVersion::v1_1;
  needs_version_2_ |= is_new;
  switch (recipe.kind) {
    case Kind::builtin: return {is_new ? "xsd11(" + recipe.name + ")" : recipe.name};
    case Kind::any_text: return {"text"};
    case Kind::empty_text: return {"empty"};
    case Kind::blank_text: return {"blank"};
    case Kind::restriction: return restriction(operands[0], recipe);
    case Kind::list: return {(is_new ? "xsd11_list(" : "list(") + operands[0].text + ")"};
    case Kind::union_of: return operands.empty() ? Phrase{"none"} : Phrase::joined(operands, " | ");
    case Kind::except: return Phrase::joined(operands, " - ");
    case Kind::tokens: return {"tokens(" + token_pattern(recipe.pattern).text + ")"};
    case Kind::equal_to:
      if (operands[0].text == "token") return {quoted(recipe.value.text)};
      return {operands[0].operand() + " = " + literal(recipe.value, type)};
    case Kind::with_default:
      return {operands[0].operand() + " default " + literal(recipe.value, type)};
    case Kind::without_ids: break;
  }
  return {"without_ids(" + operands[0].text + ")"};
}

Phrase ValueWriter::restriction(const Phrase& base, const ValueRecipe& recipe) {
  const auto is_word = [](const Facet& facet) { return facet.kind == FacetKind::enumeration; };
  if (base.text == "token" && !recipe.facets.empty() &&
      std::ranges::all_of(recipe.facets, is_word)) {
    std::vector<Phrase> words;
    for (const Facet& facet : recipe.facets) words.push_back({quoted(facet.value.text)});
    return Phrase::joined(words, " | ");
  }
  std::string text = base.operand() + " {";
  const Facet* last = nullptr;
  for (const Facet& facet : recipe.facets) {
    const bool is_new_pattern =
        facet.kind == FacetKind::pattern && facet.version == XsdVersion::v1_1;
    needs_version_2_ |= is_new_pattern || facet.kind >= FacetKind::explicit_timezone;
    const std::string name = (is_new_pattern ? "xsd11_" : "") + std::string(name_of(facet.kind));
    text += last && last->kind == facet.kind && facet.kind != FacetKind::assertion
                ? " | "
                : " " + name + " = ";
    text += facet.kind == FacetKind::assertion ? test_text(facet.value, facet.message)
            : is_word(facet)                   ? literal(facet.value, recipe.operands[0])
                                               : quoted(facet.value.text);
    last = &facet;
  }
  return {text + " }"};
}

Phrase ValueWriter::token_pattern(const TokenPattern& pattern) {
  using Kind = TokenPattern::Kind;
  if (pattern.kind == Kind::token) return {enclosed(pattern.token)};
  if (pattern.operands.empty()) return {pattern.kind == Kind::choice ? "<none>" : "()"};
  std::vector<Phrase> operands;
  for (const TokenPattern& operand : pattern.operands) operands.push_back(token_pattern(operand));
  const bool is_optional =
      pattern.kind == Kind::choice && operands.size() > 1 && operands.back().text == "()";
  if (is_optional) operands.pop_back();
  const Phrase body = Phrase::joined(operands, pattern.kind == Kind::choice ? " | " : ", ");
  if (!is_optional && pattern.kind != Kind::one_or_more) return body;
  std::string text = body.operand();
  if (is_optional && text.ends_with('+')) return {text.replace(text.size() - 1, 1, "*")};
  if (text.find_last_of("?*+") == text.size() - 1) text = "(" + text + ")";
  return {text + (is_optional ? "?" : "+")};
}

std::string ValueWriter::literal(const Literal& literal, ValueTypeId type) const {
  return values_.needs_bindings(type) ? with_bindings(literal) : quoted(literal.text);
}

}  // namespace hedge::compiler::trees
