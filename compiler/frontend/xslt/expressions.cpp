#include "compiler/frontend/xslt/expressions.h"

#include <llvm/ADT/STLExtras.h>

#include "runtime/xslt/operations.h"

namespace hedge::compiler::xslt {
namespace {

using xpath::ExprKind;

constexpr std::string_view operation_namespace = "\2";

const std::shared_ptr<const xpath::StaticContext>& own_context() {
  static const auto context = [] {
    xpath::StaticContext made{xpath::Version::xpath31, xpath::standard_namespaces()};
    made.namespaces["own"] = own_namespace;
    made.namespaces["op"] = operation_namespace;
    return std::make_shared<const xpath::StaticContext>(std::move(made));
  }();
  return context;
}

void count_holes(const Expr& expr, std::vector<unsigned>& uses) {
  if (expr.kind == ExprKind::variable && expr.name.local[0] == '_')
    ++uses[expr.name.local[1] - '1'];
  for (const Expr& operand : expr.operands) count_holes(operand, uses);
}

// A hole is moved to its last use, since copying at each level of a stylesheet would be quadratic.
void fill_holes(Expr& expr, std::vector<Expr>& holes, std::vector<unsigned>& uses) {
  if (expr.kind == ExprKind::variable && expr.name.local[0] == '_') {
    const std::size_t hole = expr.name.local[1] - '1';
    Expr filled = --uses[hole] == 0 ? std::move(holes[hole]) : holes[hole];
    expr = std::move(filled);
    return;
  }
  for (Expr& operand : expr.operands) fill_holes(operand, holes, uses);
  if (expr.kind != ExprKind::call || expr.name.uri != operation_namespace) return;
  for (const auto [number, form] : llvm::enumerate(hedge::xslt::operation_forms)) {
    if (form.name != expr.name.local) continue;
    expr.kind = ExprKind::extension;
    expr.number = number;
    expr.type = {form.type, form.occurrence};
  }
}

}  // namespace

Expr expand_holes(Location location, std::string_view text, std::vector<Expr> holes) {
  Expr expr = llvm::cantFail(xpath::parse({text, location}, own_context()));
  std::vector<unsigned> uses(holes.size());
  count_holes(expr, uses);
  fill_holes(expr, holes, uses);
  return expr;
}

Expr make_expr(ExprKind kind, std::vector<Expr> operands) {
  Expr expr{kind, std::move(operands)};
  if (!expr.operands.empty()) expr.location = expr.operands[0].location;
  expr.context = own_context();
  return expr;
}

Expr string_literal(std::string_view text) {
  Expr expr = make_expr(ExprKind::literal);
  expr.text = text;
  expr.type = {xpath::Type::string};
  return expr;
}

Expr integer_literal(std::uint64_t number) {
  Expr expr = string_literal(std::to_string(number));
  expr.type = {xpath::Type::integer};
  return expr;
}

Expr joined(ExprKind kind, std::vector<Expr> operands) {
  if (operands.size() == 1 && kind == ExprKind::sequence) return std::move(operands[0]);
  if (operands.size() > 1 || kind == ExprKind::sequence)
    return make_expr(kind, std::move(operands));
  if (operands.empty()) return expand({}, kind == ExprKind::all_of ? "true()" : "false()");
  const Location location = operands[0].location;
  return call_of({std::string(xpath::fn_namespace), "boolean"}, std::move(operands), location);
}

Expr call_of(const Name& function, std::vector<Expr> arguments, Location location) {
  Expr expr = make_expr(ExprKind::call, std::move(arguments));
  expr.name = function;
  expr.location = location;
  return expr;
}

Expr let_of(const Name& variable, Expr value, Expr body) {
  Expr expr = make_expr(ExprKind::let);
  expr.name = variable;
  expr.location = value.location;
  expr.operands.push_back(std::move(value));
  expr.operands.push_back(std::move(body));
  return expr;
}

Expr step_of(xpath::Axis axis, const xpath::SequenceType& test, std::vector<Expr> predicates) {
  Expr expr = make_expr(ExprKind::step, std::move(predicates));
  expr.axis = axis;
  expr.type = test;
  return expr;
}

bool is_string_literal(const Expr& expr) {
  return expr.kind == ExprKind::literal && expr.type.type == xpath::Type::string;
}

bool is_call(const Expr& expr, std::string_view local) {
  return expr.kind == ExprKind::call && expr.name.local == local &&
         expr.name.uri == xpath::fn_namespace;
}

bool contains(const Expr& expr, llvm::function_ref<bool(const Expr&)> test) {
  return test(expr) ||
         llvm::any_of(expr.operands, [&](const Expr& operand) { return contains(operand, test); });
}

void spread_context(Expr& expr) {
  for (Expr& operand : expr.operands) {
    if (operand.context == nullptr) operand.context = expr.context;
    spread_context(operand);
  }
}

}  // namespace hedge::compiler::xslt
