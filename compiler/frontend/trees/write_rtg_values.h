// Value types as text of the .rtg format.
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/values/value_types.h"

namespace hedge::compiler::trees {

// Text that knows whether it needs parentheses as an operand.
struct Phrase {
  std::string text;
  bool has_infix = false;

  std::string operand() const { return has_infix ? "(" + text + ")" : text; }
  static Phrase joined(std::span<const Phrase> operands, std::string_view infix);
};

// An XPath test with its namespaces, and the schema's words for a failure if there are any.
std::string test_text(const Literal& test, const std::string& message = {});

class ValueWriter {
 public:
  explicit ValueWriter(const ValueTypes& values) : values_(values) {}

  // In angle brackets.
  std::string enclosed(ValueTypeId type);
  // Of the long types among those written so far, each after the ones that it uses.
  const std::vector<std::string>& declarations() const { return declarations_; }
  bool needs_version_2() const { return needs_version_2_; }

 private:
  const Phrase& phrase(ValueTypeId type);
  Phrase write_in_place(ValueTypeId type);
  Phrase token_pattern(const TokenPattern& pattern);
  Phrase restriction(const Phrase& base, const ValueRecipe& recipe);
  std::string literal(const Literal& literal, ValueTypeId type) const;

  const ValueTypes& values_;
  std::map<ValueTypeId, Phrase> phrases_;
  std::vector<std::string> declarations_;
  bool needs_version_2_ = false;
};

}  // namespace hedge::compiler::trees
