// Compiles the XPath tests of XSD 1.1. A test is a Literal, whose bindings give its prefixes.
// Tests: test/xsd11/assertions.test.
#pragma once

#include <string>
#include <string_view>

#include "compiler/values/value_types.h"
#include "compiler/xpath/program_builder.h"
#include "runtime/assertions/format.h"

namespace hedge::compiler {

// Among the bindings of a test, the key of its base URI. It cannot be a prefix.
inline constexpr char base_uri_binding[] = "xml:base";

llvm::Expected<xpath::Expr> parse_test(const Literal& test);

class TestCompiler {
 public:
  TestCompiler();

  // $value is known to assertions, and not to alternatives. The result has no quick form and no
  // place.
  llvm::Expected<assertions::Test> add_assertion(const Literal& test, std::string_view message);
  llvm::Expected<xpath::EntryId> add_alternative(const Literal& test);

  assertions::ProgramArrays<Vector>& arrays() { return arrays_; }
  std::string finish();

 private:
  void add_operands(const xpath::Expr& part, const xpath::Expr& whole, std::string_view text,
                    bool is_condition);
  void add_operand(const xpath::Expr& part, const xpath::Expr& whole, std::string_view text,
                   bool is_counted);
  void note_needs(const xpath::Expr& expression);

  xpath::ProgramBuilder builder_;
  xpath::Scope scope_;
  xpath::Scope with_value_;
  assertions::ProgramArrays<Vector> arrays_;
  std::size_t first_operand_ = 0;  // of the test that is being added
};

// Gives an assertion facet its `test`, for the values that are checked before any document is.
llvm::Error compile_facet(Facet& facet);

// Whether it is a step on the child or the attribute axis whose test is one name.
bool is_named_step(const xpath::Expr& expression, xpath::Axis axis);
// Whether it is a call of the standard function of that name.
bool is_call_of(const xpath::Expr& expression, std::initializer_list<std::string_view> names);

}  // namespace hedge::compiler
