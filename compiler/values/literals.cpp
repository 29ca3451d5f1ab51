#include "compiler/values/literals.h"

#include "runtime/support/characters.h"
#include "runtime/values/value_checker.h"

namespace hedge::compiler {

bool LiteralChecker::accepts(ValueTypeId type, const Literal& value) {
  literal_ = &value;
  return checker_.accepts(type, value.text);
}

std::optional<std::string> LiteralChecker::why_invalid(ValueTypeId type, const Literal& value) {
  if (accepts(type, value)) return std::nullopt;
  ValueProblem problem;
  checker_.explain(type, value.text, problem);
  if (!problem.expected.empty()) {
    problem.reason << "; expected ";
    write_values(problem.expected.span(), problem.reason);
  }
  return std::string(problem.reason.view());
}

std::string LiteralChecker::key_of(ValueTypeId type, const Literal& valid) {
  literal_ = &valid;
  Buffer<char> key;
  checker_.append_key(type, valid.text, key);
  return std::string(key.view());
}

bool LiteralChecker::resolve_prefix(std::string_view prefix, std::string_view& uri) const {
  const auto binding = literal_->bindings.find(std::string(prefix));
  if (binding != literal_->bindings.end()) {
    uri = binding->second;
    return true;
  }
  uri = prefix == "xml" ? xml_namespace : "";
  return prefix == "xml";
}

bool LiteralChecker::satisfies(std::uint32_t assertion, const AssertedValue& value) const {
  return types_.assertions()[assertion].test->holds(types_.tables(), value, *this);
}

void LiteralChecker::describe_failure(std::uint32_t assertion, const AssertedValue&,
                                      Message& out) const {
  out << "fails the assertion " << Quoted{types_.assertions()[assertion].value.text};
}

std::string normalized(std::string_view text, values::WhiteSpace rule) {
  std::string result(text);
  result.resize(values::normalize(text, rule, result.data()));
  return result;
}

std::string in_quotes(std::string_view text) { return std::string(Message(Quoted{text}).view()); }

}  // namespace hedge::compiler
