// Types in words, for dumps and messages.
#include <llvm/ADT/StringExtras.h>

#include "compiler/values/literals.h"
#include "compiler/values/value_types.h"

namespace hedge::compiler {
namespace {

using Kind = ValueRecipe::Kind;

constexpr std::size_t most_parts_shown = 12;

template <class T, class F>
std::string joined(const std::vector<T>& items, const char* separator, F describe) {
  std::vector<std::string> parts;
  for (const T& item : items) {
    if (parts.size() == most_parts_shown) {
      parts.push_back(format("and {0} more", items.size() - most_parts_shown));
      break;
    }
    parts.push_back(describe(item));
  }
  return llvm::join(parts, separator);
}

std::string describe_facet(const Facet& facet) {
  const bool is_text = facet.kind == FacetKind::pattern || facet.kind == FacetKind::enumeration ||
                       facet.kind == FacetKind::assertion;
  return format("{0} = {1}", name_of(facet.kind),
                is_text ? in_quotes(facet.value.text) : std::string(trim(facet.value.text)));
}

std::string describe_tokens(const ValueTypes& types, const TokenPattern& pattern) {
  if (pattern.kind == TokenPattern::Kind::token) return types.describe(pattern.token);
  const bool is_choice = pattern.kind == TokenPattern::Kind::choice;
  if (pattern.operands.empty()) return is_choice ? "nothing" : "empty";
  const std::string inner =
      joined(pattern.operands, is_choice ? " | " : ", ",
             [&](const TokenPattern& operand) { return describe_tokens(types, operand); });
  return "(" + inner + (pattern.kind == TokenPattern::Kind::one_or_more ? ")+" : ")");
}

}  // namespace

std::string ValueTypes::describe(ValueTypeId type) const {
  const ValueRecipe& made = recipe(type);
  const auto operand = [&](std::size_t i) { return describe(made.operands[i]); };
  switch (made.kind) {
    case Kind::builtin: return made.name;
    case Kind::any_text: return "any text";
    case Kind::empty_text: return "no text";
    case Kind::blank_text: return "white space";
    case Kind::restriction:
      return operand(0) + " { " + joined(made.facets, ", ", describe_facet) + " }";
    case Kind::list: return "list of (" + operand(0) + ")";
    case Kind::union_of:
      if (made.operands.empty()) return "nothing";
      return "(" + joined(made.operands, " | ", [&](ValueTypeId id) { return describe(id); }) + ")";
    case Kind::except: return "(" + operand(0) + " - " + operand(1) + ")";
    case Kind::tokens: return "list { " + describe_tokens(*this, made.pattern) + " }";
    case Kind::equal_to: return operand(0) + " " + in_quotes(made.value.text);
    case Kind::with_default: return operand(0) + " default " + in_quotes(made.value.text);
    case Kind::without_ids: break;
  }
  return operand(0);
}

}  // namespace hedge::compiler
