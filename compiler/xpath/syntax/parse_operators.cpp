// The expressions that bind variables, and the operators, by precedence climbing.
#include <algorithm>
#include <climits>

#include "compiler/xpath/syntax/parser.h"

namespace hedge::compiler::xpath {

struct Parser::Operator {
  std::string_view text;
  int precedence;
  ExprKind kind;
  Relation relation = Relation::equal;
  Arithmetic operation = Arithmetic::add;
};

namespace {

// Where other rules depend on them. In XPath 1.0, `<` binds tighter than `=`.
constexpr int equality_precedence = 3;
constexpr int order_precedence = 4;
constexpr int union_precedence = 9;

bool is_comparison(ExprKind kind) {
  return kind >= ExprKind::general_comparison && kind <= ExprKind::node_comparison;
}

}  // namespace

Expr Parser::expression() {
  Expr first = single();
  if (!peek().is(",")) return first;
  Expr sequence = wrap(ExprKind::sequence, std::move(first));
  while (accept(",")) add(sequence, single());
  return sequence;
}

Expr Parser::single() {
  const Nested nested(*this);
  if (peek(1).is("$")) {
    if (peek().is("for")) return clauses(ExprKind::for_each);
    if (peek().is("let")) return clauses(ExprKind::let);
    if (peek().is("some")) return clauses(ExprKind::some);
    if (peek().is("every")) return clauses(ExprKind::every);
  }
  return peek().is("if") && peek(1).is("(") ? conditional() : binary(1);
}

// From the keyword, or from the comma before a further variable.
Expr Parser::clauses(ExprKind kind) {
  const Nested nested(*this);
  Expr expr = start(kind);
  if (kind == ExprKind::let) require_version_3(peek());
  take();
  expect("$");
  expr.name = name("");
  expect(kind == ExprKind::let ? ":=" : "in");
  add(expr, single());
  if (peek().is(",")) {
    add(expr, clauses(kind));
  } else {
    expect(kind == ExprKind::let || kind == ExprKind::for_each ? "return" : "satisfies");
    add(expr, single());
  }
  return expr;
}

Expr Parser::conditional() {
  Expr expr = start(ExprKind::conditional);
  take();
  expect("(");
  add(expr, expression());
  expect(")");
  expect("then");
  add(expr, single());
  expect("else");
  add(expr, single());
  return expr;
}

const Parser::Operator* Parser::next_operator() const {
  using enum ExprKind;
  static constexpr Operator operators[] = {
      {"or", 1, any_of},
      {"and", 2, all_of},
      {"=", equality_precedence, general_comparison, Relation::equal},
      {"!=", equality_precedence, general_comparison, Relation::unequal},
      {"<", order_precedence, general_comparison, Relation::less},
      {"<=", order_precedence, general_comparison, Relation::less_or_equal},
      {">", order_precedence, general_comparison, Relation::greater},
      {">=", order_precedence, general_comparison, Relation::greater_or_equal},
      {"eq", equality_precedence, value_comparison, Relation::equal},
      {"ne", equality_precedence, value_comparison, Relation::unequal},
      {"lt", order_precedence, value_comparison, Relation::less},
      {"le", order_precedence, value_comparison, Relation::less_or_equal},
      {"gt", order_precedence, value_comparison, Relation::greater},
      {"ge", order_precedence, value_comparison, Relation::greater_or_equal},
      {"is", equality_precedence, node_comparison, Relation::equal},
      {"<<", order_precedence, node_comparison, Relation::less},
      {">>", order_precedence, node_comparison, Relation::greater},
      {"||", 5, call},
      {"to", 6, range},
      {"+", 7, arithmetic, {}, Arithmetic::add},
      {"-", 7, arithmetic, {}, Arithmetic::subtract},
      {"*", 8, arithmetic, {}, Arithmetic::multiply},
      {"div", 8, arithmetic, {}, Arithmetic::divide},
      {"idiv", 8, arithmetic, {}, Arithmetic::integer_divide},
      {"mod", 8, arithmetic, {}, Arithmetic::modulo},
      {"|", union_precedence, union_of},
      {"union", union_precedence, union_of},
      {"intersect", 10, intersect},
      {"except", 10, except},
      {"instance", 11, instance_of},
      {"treat", 12, treat},
      {"castable", 13, castable},
      {"cast", 14, cast},
      {"=>", 15, dynamic_call},
  };
  const Token& token = peek();
  for (const Operator& candidate : operators) {
    if (token.is(candidate.text)) return &candidate;
  }
  return nullptr;
}

Expr Parser::binary(int least_precedence) {
  Expr left = unary();
  // What has been read can only become the operand of a looser operator, or of one that chains.
  int most_precedence = INT_MAX;
  for (const Operator* op = next_operator();
       op != nullptr && op->precedence >= least_precedence && op->precedence <= most_precedence;
       op = next_operator()) {
    const ExprKind kind = op->kind;
    most_precedence = op->precedence;
    if (kind == ExprKind::call || kind == ExprKind::dynamic_call) require_version_3(peek());
    take();
    if (kind == ExprKind::dynamic_call) {
      left = arrow(std::move(left));
    } else if (kind >= ExprKind::instance_of && kind <= ExprKind::castable) {
      left = type_operation(kind, std::move(left));
      --most_precedence;
    } else if (kind == ExprKind::union_of) {
      std::vector<Expr> parts;
      parts.push_back(std::move(left));
      do {
        parts.push_back(binary(union_precedence + 1));
      } while (accept("|") || accept("union"));
      left = balanced_union(parts, 0, parts.size());
    } else if (is_comparison(kind) && context_.version != Version::xpath1) {
      left = pair(kind, std::move(left), binary(order_precedence + 1));
      most_precedence = equality_precedence - 1;
    } else {
      left = pair(kind, std::move(left), binary(op->precedence + 1));
      const bool takes_many =
          kind == ExprKind::any_of || kind == ExprKind::all_of || kind == ExprKind::call;
      while (takes_many && accept(op->text)) add(left, binary(op->precedence + 1));
      if (kind == ExprKind::call) left.name = {std::string(fn_namespace), "concat"};
      if (kind == ExprKind::range) --most_precedence;
    }
    left.relation = op->relation;
    left.operation = op->operation;
  }
  return left;
}

// A union of hundreds of names must not be too deep.
Expr Parser::balanced_union(std::vector<Expr>& parts, std::size_t first, std::size_t end) {
  if (end - first == 1) return std::move(parts[first]);
  const std::size_t middle = (first + end + 1) / 2;
  return pair(ExprKind::union_of, balanced_union(parts, first, middle),
              balanced_union(parts, middle, end));
}

Expr Parser::type_operation(ExprKind kind, Expr operand) {
  Expr expr = wrap(kind, std::move(operand));
  expect(kind == ExprKind::instance_of ? "of" : "as");
  expr.type =
      kind == ExprKind::cast || kind == ExprKind::castable ? cast_target() : sequence_type();
  return finished(std::move(expr));
}

Expr Parser::arrow(Expr operand) {
  Expr call = wrap(ExprKind::call, std::move(operand));
  if (peek().is("$") || peek().is("(")) {
    call.kind = ExprKind::dynamic_call;
    add(call, primary());
    std::reverse(call.operands.begin(), call.operands.end());
  } else {
    call.location = locate(peek().begin);
    call.name = name(fn_namespace);
  }
  arguments(call);
  return finished(std::move(call));
}

Expr Parser::unary() {
  if (peek().is("-") || peek().is("+")) {
    const Nested nested(*this);
    Expr expr = start(ExprKind::sign);
    expr.operation = take().is("-") ? Arithmetic::subtract : Arithmetic::add;
    add(expr, context_.version == Version::xpath1 ? binary(union_precedence) : unary());
    return expr;
  }
  Expr left = path();
  while (peek().is("!")) {
    require_version_3(take());
    left = pair(ExprKind::simple_map, std::move(left), path());
  }
  return left;
}

}  // namespace hedge::compiler::xpath
