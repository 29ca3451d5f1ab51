// Turns syntax into terms: resolves variables and functions, and spells out every conversion, check
// and sort that the language implies, except those that the static types make needless. The result
// is the plain program, which the optimizer starts from and is tested against.
#pragma once

#include <optional>
#include <vector>

#include "compiler/xpath/lower/signatures.h"
#include "compiler/xpath/terms/module.h"

namespace hedge::compiler::xpath {

// The first error sticks, and the terms that are made after it are never used.
class Lowering {
 public:
  Lowering(Module& module, const Scope& scope) : module_(module), scope_(scope) {}

  llvm::Expected<const Term*> lower_expression(const Expr& expr);
  llvm::Expected<const Term*> lower_function(const FunctionDeclaration& declaration,
                                             const Expr& body);

 private:
  using Terms = std::vector<const Term*>;
  struct Variable {
    Name name;
    StaticType type;
  };

  // lower_expressions.cpp
  const Term* lower(const Expr& expr);
  const Term* lower_kind(const Expr& expr);
  Terms lower_all(const std::vector<Expr>& exprs);
  const Term* fail(const Expr& expr, std::string message, std::string_view code);
  llvm::Expected<const Term*> outcome(const Term* term);
  bool is_version_1() const { return context_->version == Version::xpath1; }
  const Term* make(Code code, Terms operands = {}, std::uint8_t mode = 0);
  const Term* literal(const Expr& expr);
  const Term* variable(const Expr& expr);
  const Term* local(std::size_t slot);
  const Term* step(const Expr& expr);
  const Term* filter(const Term* items, const Expr& predicate);
  const Term* nodes(const Expr& expr, std::string_view purpose, Role role = Role::operand);
  const Term* set_operation(const Expr& expr);
  const Term* binding(const Expr& expr);
  const Term* operation(const Expr& expr);
  const Term* cast(Code code, const Term* value, Type target, bool may_be_empty);
  const Term* coerce(const Term* value, const SequenceType& type, std::string_view purpose,
                     Role role = Role::argument);
  const Term* convert_1(const Term* value, Type target);

  // lower_calls.cpp
  const Term* argument(const Term* value, const SequenceType& type, const Name& function,
                       std::size_t index);
  const Term* call(const Expr& expr);
  const Term* dynamic_call(Terms operands);
  std::optional<FunctionId> find_declared(const Name& name, std::size_t arity) const;
  const StandardFunction* find_standard(const Expr& expr, std::size_t arity);
  const Term* call_declared(FunctionId function, Terms arguments);
  const Term* call_standard(const StandardFunction& function, Terms arguments);
  const Term* call_version_1(const StandardFunction& function, Terms& arguments);
  const Term* call_operation(const StandardFunction& function, Terms arguments);
  const Term* function_lookup(Terms arguments);
  const Term* random_number_generator(const Term* seed);
  const Term* reference(const Expr& expr, std::size_t arity);
  const Term* reference_to(const StandardFunction& function, std::size_t arity);
  const Term* closure(FunctionId function, Terms captured, bool has_focus);
  const Term* inline_function(const Expr& expr);
  const Term* function_body(const FunctionDeclaration& declaration, const Expr& body,
                            std::vector<Variable> captured);

  Module& module_;
  const Scope& scope_;
  const StaticContext default_context_;
  const StaticContext* context_ = &default_context_;
  std::vector<Variable> locals_;  // by slot
  unsigned depth_ = 0;
  llvm::Error error_ = llvm::Error::success();
  bool has_failed_ = false;
};

}  // namespace hedge::compiler::xpath
