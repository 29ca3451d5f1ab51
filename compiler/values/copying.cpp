// Copies a type from another table by following its recipe again.
#include "compiler/values/value_types.h"

namespace hedge::compiler {
namespace {

using Kind = ValueRecipe::Kind;

class Copier {
 public:
  Copier(ValueTypes& to, const ValueTypes& from,
         const std::map<std::string, std::string>& namespaces)
      : to_(to), from_(from), namespaces_(namespaces) {}

  ValueTypeId copy(ValueTypeId type) {
    if (const auto known = copies_.find(type); known != copies_.end()) return known->second;
    ValueRecipe recipe = from_.recipe(type);
    for (ValueTypeId& operand : recipe.operands) operand = copy(operand);
    for (Facet& facet : recipe.facets) rename(facet.value);
    rename(recipe.value);
    copy_tokens(recipe.pattern);
    llvm::Expected<ValueTypeId> made = follow(recipe);
    if (made) return copies_[type] = *made;
    // Renaming has made a value one that the base rules out, so no text has it.
    llvm::consumeError(made.takeError());
    return copies_[type] = to_.union_of({});
  }

 private:
  void rename(Literal& value) const {
    for (auto& [prefix, uri] : value.bindings) {
      if (const auto found = namespaces_.find(uri); found != namespaces_.end()) uri = found->second;
    }
  }

  void copy_tokens(TokenPattern& pattern) {
    if (pattern.kind == TokenPattern::Kind::token) pattern.token = copy(pattern.token);
    for (TokenPattern& operand : pattern.operands) copy_tokens(operand);
  }

  llvm::Expected<ValueTypeId> follow(const ValueRecipe& recipe) {
    const std::vector<ValueTypeId>& operands = recipe.operands;
    switch (recipe.kind) {
      case Kind::builtin: return *to_.builtin(recipe.name, recipe.version);
      case Kind::any_text: return to_.any_text();
      case Kind::empty_text: return to_.empty_text();
      case Kind::blank_text: return to_.blank_text();
      case Kind::restriction: return to_.restrict(operands[0], recipe.facets);
      case Kind::list: return to_.list_of(operands[0], recipe.version);
      case Kind::union_of: return to_.union_of(operands);
      case Kind::except: return to_.except(operands[0], operands[1]);
      case Kind::tokens: return to_.tokens(recipe.pattern);
      case Kind::equal_to: return to_.equal_to(operands[0], recipe.value);
      case Kind::with_default: return to_.with_default(operands[0], recipe.value);
      case Kind::without_ids: break;
    }
    return to_.without_ids(operands[0]);
  }

  ValueTypes& to_;
  const ValueTypes& from_;
  const std::map<std::string, std::string>& namespaces_;
  std::map<ValueTypeId, ValueTypeId> copies_;
};

}  // namespace

ValueTypeId ValueTypes::copy(const ValueTypes& from, ValueTypeId type,
                             const std::map<std::string, std::string>& namespaces) {
  return Copier(*this, from, namespaces).copy(type);
}

}  // namespace hedge::compiler
