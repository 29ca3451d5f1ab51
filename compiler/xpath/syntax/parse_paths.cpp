// Paths, steps and primary expressions.
#include <algorithm>
#include <charconv>

#include "compiler/xpath/syntax/parser.h"

namespace hedge::compiler::xpath {
namespace {

// In the order of Axis.
constexpr std::string_view axis_names[] = {
    "child",     "attribute", "self",   "descendant", "descendant-or-self", "following-sibling",
    "following", "namespace", "parent", "ancestor",   "ancestor-or-self",   "preceding-sibling",
    "preceding"};

// Beside the kinds of nodes, these never name a function without a prefix.
constexpr std::string_view reserved_names[] = {"array", "empty-sequence", "function",  "if", "item",
                                               "map",   "switch",         "typeswitch"};

}  // namespace

Expr Parser::path() {
  const auto step = [&] { return sees_axis_step() ? axis_step() : postfix(); };
  Expr left = peek().is("/") || peek().is("//") ? start(ExprKind::root) : step();
  if (left.kind == ExprKind::root && left.begin == peek().begin) {
    ++left.end;
    if (accept("/")) {
      if (!sees_start_of_step()) return left;
      left = pair(ExprKind::path, std::move(left), step());
    }
  }
  while (peek().is("/") || peek().is("//")) {
    if (peek().is("//")) {
      Expr all = start(ExprKind::step);
      all.axis = Axis::descendant_or_self;
      all.type = {Type::node};
      all.end += 2;
      left = pair(ExprKind::path, std::move(left), std::move(all));
    }
    take();
    left = pair(ExprKind::path, std::move(left), step());
  }
  return left;
}

bool Parser::sees_start_of_step() const {
  if (peek().kind != Token::Kind::symbol) return peek().kind > Token::Kind::symbol;
  constexpr std::string_view starts[] = {"*", "@", ".", "..", "$", "(", "?", "["};
  return std::ranges::count(starts, peek().written) != 0;
}

bool Parser::sees_axis_step() const {
  if (peek().kind != Token::Kind::name) return peek().is("*") || peek().is("@") || peek().is("..");
  if (peek(1).is("(")) return sees_kind_test();
  return !peek(1).is("#") && !((peek().is("map") || peek().is("array")) && peek(1).is("{"));
}

Expr Parser::axis_step() {
  Expr step = start(ExprKind::step);
  if (accept("..")) {
    step.axis = Axis::parent;
    step.type = {Type::node};
  } else {
    if (accept("@")) {
      step.axis = Axis::attribute;
    } else if (peek(1).is("::")) {
      const auto* const found = std::ranges::find(axis_names, peek().written);
      if (found == std::end(axis_names)) fail_to_find("the name of an axis");
      step.axis = static_cast<Axis>(found - axis_names);
      take();
      take();
    } else if (sees_kind_test() && (peek().is("attribute") || peek().is("namespace-node"))) {
      step.axis = peek().is("attribute") ? Axis::attribute : Axis::namespaces;
    }
    step.type = node_test(step.axis);
  }
  while (accept("[")) {
    add(step, expression());
    expect("]");
  }
  return finished(std::move(step));
}

Expr Parser::postfix() {
  for (Expr left = primary();; left = finished(std::move(left))) {
    if (accept("[")) {
      left = pair(ExprKind::filter, std::move(left), expression());
      expect("]");
    } else if (peek().is("(")) {
      require_version_3(peek());
      left = wrap(ExprKind::dynamic_call, std::move(left));
      arguments(left);
    } else if (peek().is("?")) {
      left = lookup(std::move(left));
    } else {
      return left;
    }
  }
}

Expr Parser::lookup(Expr operand) {
  Expr expr = wrap(ExprKind::lookup, std::move(operand));
  require_version_3(take());
  if (peek().is("(") || peek().kind == Token::Kind::integer) {
    add(expr, primary());
  } else if (peek().is_ncname()) {
    Expr key = start(ExprKind::literal);
    key.type = {Type::string};
    key.text = take().written;
    add(expr, finished(std::move(key)));
  } else if (!accept("*")) {
    fail_to_find("a key");
  }
  return finished(std::move(expr));
}

void Parser::arguments(Expr& call) {
  expect("(");
  if (accept(")")) return;
  do {
    if (peek().is("?") && (peek(1).is(",") || peek(1).is(")"))) {
      add(call, start(ExprKind::placeholder));
      require_version_3(take());
    } else {
      add(call, single());
    }
  } while (accept(","));
  if (!accept(")")) fail_to_find("',' or ')'");
}

Expr Parser::primary() {
  if (peek().kind > Token::Kind::name) return literal();
  if (peek().is("(")) return enclosed("(", ")");
  if (peek().is("?")) return lookup(start(ExprKind::context_item));
  if (peek().is("[")) return constructor(ExprKind::new_array, "]");
  if (peek().is("map") && peek(1).is("{")) return constructor(ExprKind::new_map, "}");
  if (peek().is("function") && peek(1).is("(")) return inline_function();
  Expr expr = start(ExprKind::context_item);
  if (peek().is("array") && peek(1).is("{")) {
    require_version_3(take());
    expr.kind = ExprKind::array_of_items;
    add(expr, enclosed("{", "}"));
  } else if (peek().kind == Token::Kind::name) {
    return named_function();
  } else if (accept("$")) {
    expr.kind = ExprKind::variable;
    expr.name = name("");
  } else if (!accept(".")) {
    fail_to_find("an expression");
  }
  return finished(std::move(expr));
}

Expr Parser::literal() {
  Expr expr = start(ExprKind::literal);
  const Token& token = take();
  expr.text = token.kind == Token::Kind::string ? token.value : std::string(token.written);
  expr.type = {token.kind == Token::Kind::string    ? Type::string
               : token.kind == Token::Kind::integer ? Type::integer
               : token.kind == Token::Kind::decimal ? Type::decimal
                                                    : Type::double_float};
  return finished(std::move(expr));
}

// The result's bytes include the brackets, so that those of an expression around it are balanced.
Expr Parser::enclosed(std::string_view open, std::string_view close) {
  const std::uint32_t begin = peek().begin;
  expect(open);
  Expr expr = peek().is(close) ? start(ExprKind::sequence) : expression();
  expect(close);
  expr.begin = begin;
  return finished(std::move(expr));
}

Expr Parser::named_function() {
  Expr expr = start(ExprKind::call);
  if (std::ranges::count(reserved_names, peek().written) != 0 || is_kind_name(peek().written)) {
    fail(peek(),
         format("'{0}' cannot stand here, and is not the name of a function", peek().written));
  }
  expr.name = name(fn_namespace);
  if (!peek().is("#")) {
    arguments(expr);
    return finished(std::move(expr));
  }
  require_version_3(take());
  expr.kind = ExprKind::function_reference;
  if (peek().kind != Token::Kind::integer) fail_to_find("an arity");
  const std::string_view digits = take().written;
  expr.number = UINT32_MAX;
  std::from_chars(digits.data(), digits.data() + digits.size(), expr.number);
  return finished(std::move(expr));
}

Expr Parser::inline_function() {
  Expr expr = start(ExprKind::inline_function);
  require_version_3(take());
  expect("(");
  for (bool has_more = !peek().is(")"); has_more; has_more = accept(",")) {
    expect("$");
    const Token& token = peek();
    Parameter parameter = {name("")};
    if (std::ranges::count(expr.parameters, parameter.name, &Parameter::name) != 0) {
      fail(token, format("two parameters are named ${0}", token.written), "XQST0039");
    }
    if (accept("as")) parameter.type = sequence_type();
    expr.parameters.push_back(std::move(parameter));
  }
  expect(")");
  if (accept("as")) expr.type = sequence_type();
  add(expr, enclosed("{", "}"));
  return expr;
}

Expr Parser::constructor(ExprKind kind, std::string_view close) {
  Expr expr = start(kind);
  require_version_3(take());
  if (kind == ExprKind::new_map) expect("{");
  for (bool has_more = !peek().is(close); has_more; has_more = accept(",")) {
    add(expr, single());
    if (kind != ExprKind::new_map) continue;
    expect(":");
    add(expr, single());
  }
  expect(close);
  return finished(std::move(expr));
}

}  // namespace hedge::compiler::xpath
