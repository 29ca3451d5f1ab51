// Runs the runtime's checker on the values that a schema writes.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "compiler/values/value_types.h"
#include "runtime/values/value_checker.h"

namespace hedge::compiler {

// Good until the next type is added. Any name passes for an entity's.
class LiteralChecker final : private ValueContext {
 public:
  explicit LiteralChecker(const ValueTypes& types) : types_(types) {
    checker_.bind(types.tables(), *this);
  }

  bool accepts(ValueTypeId type, const Literal& value);
  std::optional<std::string> why_invalid(ValueTypeId type, const Literal& value);
  std::string key_of(ValueTypeId type, const Literal& valid);

 private:
  bool resolve_prefix(std::string_view prefix, std::string_view& uri) const override;
  bool is_unparsed_entity(std::string_view) const override { return true; }
  bool satisfies(std::uint32_t assertion, const AssertedValue& value) const override;
  void describe_failure(std::uint32_t assertion, const AssertedValue& value,
                        Message& out) const override;

  const ValueTypes& types_;
  ValueChecker checker_;
  const Literal* literal_ = nullptr;
};

std::string normalized(std::string_view text, values::WhiteSpace rule);
// In single quotes, shortened and safe to show.
std::string in_quotes(std::string_view text);

}  // namespace hedge::compiler
