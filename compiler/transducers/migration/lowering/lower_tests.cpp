// Boolean expressions.
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <cmath>

#include "compiler/transducers/migration/lowering/test_types.h"
#include "compiler/transducers/migration/lowering/xpath_lowering.h"

namespace hedge::compiler::migration {
namespace {

using xpath::ExprKind;

// Counts are told apart up to here.
constexpr std::uint32_t highest_count = 63;

bool calls_one_of(const xpath::Expr& expr, llvm::StringRef functions) {
  return llvm::any_of(llvm::split(functions, ' '),
                      [&](llvm::StringRef name) { return calls(expr, name); });
}

xpath::Relation mirrored(xpath::Relation relation) {
  switch (relation) {
    case xpath::Relation::less: return xpath::Relation::greater;
    case xpath::Relation::less_or_equal: return xpath::Relation::greater_or_equal;
    case xpath::Relation::greater: return xpath::Relation::less;
    case xpath::Relation::greater_or_equal: return xpath::Relation::less_or_equal;
    default: return relation;
  }
}

bool holds(double left, xpath::Relation relation, double right) {
  switch (relation) {
    case xpath::Relation::equal: return left == right;
    case xpath::Relation::unequal: return left != right;
    case xpath::Relation::less: return left < right;
    case xpath::Relation::less_or_equal: return left <= right;
    case xpath::Relation::greater: return left > right;
    default: return left >= right;
  }
}

const xpath::Expr& argument_or_context(const xpath::Expr& call) {
  static const xpath::Expr context{ExprKind::context_item};
  return call.operands.empty() ? context : call.operands[0];
}

}  // namespace

XPathLowering::Type XPathLowering::type_of(const Expr& expr, EnvironmentId environment) {
  const Nesting nesting(*this, &expr);
  if (nesting.is_too_deep()) return Type::unknown;
  switch (expr.kind) {
    case ExprKind::literal:
      return expr.type.type == xpath::Type::string ? Type::string : Type::number;
    case ExprKind::sign:
    case ExprKind::arithmetic: return Type::number;
    case ExprKind::context_item:
    case ExprKind::root:
    case ExprKind::step:
    case ExprKind::union_of:
    case ExprKind::intersect:
    case ExprKind::except: return Type::nodes;
    case ExprKind::path:
    case ExprKind::filter:
      return type_of(expr.operands[expr.kind == ExprKind::path ? 1 : 0], environment) == Type::nodes
                 ? Type::nodes
                 : Type::unknown;
    case ExprKind::sequence: return expr.operands.empty() ? Type::nodes : Type::unknown;
    case ExprKind::all_of:
    case ExprKind::any_of:
    case ExprKind::general_comparison:
    case ExprKind::value_comparison: return Type::boolean;
    case ExprKind::variable: {
      const Binding& binding = environments_[environments_.find(environment, expr.name)];
      if (binding.variable == nullptr) return Type::unknown;
      if (binding.variable->select) return type_of(*binding.variable->select, binding.environment);
      return binding.variable->body.empty() ? Type::string : Type::fragment;
    }
    default: break;
  }
  if (calls(expr, "current")) return Type::nodes;
  if (calls_one_of(
          expr, "not boolean true false exists empty contains starts-with ends-with matches lang"))
    return Type::boolean;
  if (calls_one_of(expr, "position last count number string-length sum floor ceiling round"))
    return Type::number;
  return calls_one_of(
             expr,
             "string concat normalize-space name local-name namespace-uri translate substring "
             "substring-before substring-after upper-case lower-case replace generate-id")
             ? Type::string
             : Type::unknown;
}

std::optional<XPathLowering::Constant> XPathLowering::constant(const Expr& expr,
                                                               EnvironmentId environment) {
  const Nesting nesting(*this, &expr);
  if (nesting.is_too_deep()) return std::nullopt;
  if (expr.kind == ExprKind::literal)
    return Constant{expr.text, expr.type.type != xpath::Type::string};
  if (expr.kind == ExprKind::sign && expr.operation == xpath::Arithmetic::subtract) {
    const std::optional<Constant> number = constant(expr.operands[0], environment);
    if (number && number->is_number && !number->text.starts_with('-'))
      return Constant{"-" + number->text, true};
  }
  if (expr.kind != ExprKind::variable) return std::nullopt;
  const Binding& binding = environments_[environments_.find(environment, expr.name)];
  if (binding.variable == nullptr) return std::nullopt;
  if (binding.variable->select) return constant(*binding.variable->select, binding.environment);
  if (binding.variable->body.empty()) return Constant{"", false};
  return std::nullopt;
}

QueryId XPathLowering::guess(const Expr& expr, EnvironmentId environment) {
  const bool compares =
      expr.kind == ExprKind::general_comparison || expr.kind == ExprKind::value_comparison;
  guessed.try_emplace(expr.location,
                      expr.kind == ExprKind::call ? "this use of " + expr.name.written() + "()"
                      : expr.kind == ExprKind::variable ? "this use of $" + expr.name.written()
                      : compares                        ? "this comparison"
                      : expr.kind == ExprKind::step     ? "this axis or node test"
                                                        : "this expression");
  const auto [entry, is_new] = guesses_.try_emplace({&expr, environment});
  if (is_new) entry->second = queries_.new_guess();
  return entry->second;
}

// None if the variable has no expression, or the condition is none.
QueryId XPathLowering::about_variable(const Expr& variable, EnvironmentId environment,
                                      AboutValue condition) {
  const BindingId id = environments_.find(environment, variable.name);
  const Binding& binding = environments_[id];
  if (binding.variable == nullptr || !binding.variable->select) return none<QueryId>;
  const Nesting nesting(*this, &variable);
  const QueryId inner =
      nesting.is_too_deep() ? never : condition(*binding.variable->select, binding.environment);
  return inner == none<QueryId> ? inner : ask(id, inner);
}

QueryId XPathLowering::boolean(const Expr& expr, EnvironmentId environment) {
  const Nesting nesting(*this, &expr);
  if (nesting.is_too_deep()) return never;
  const Type type = type_of(expr, environment);
  QueryId test = none<QueryId>;
  if (type == Type::nodes) return exists(paths(expr, environment), ever);
  if (type == Type::fragment) return ever;
  if (type == Type::string)
    return queries_.negation(judged(setting_.grammar.values.empty_text(), expr, environment));
  if (expr.kind == ExprKind::all_of || expr.kind == ExprKind::any_of) {
    test = expr.kind == ExprKind::all_of ? ever : never;
    for (const Expr& operand : llvm::reverse(expr.operands)) {
      const QueryId part = boolean(operand, environment);
      test =
          expr.kind == ExprKind::all_of ? queries_.both(part, test) : queries_.either(part, test);
    }
  } else if (expr.kind == ExprKind::general_comparison || expr.kind == ExprKind::value_comparison) {
    test = comparison(expr, environment);
  } else if (const std::optional<Constant> number = constant(expr, environment)) {
    test = std::strtod(number->text.c_str(), nullptr) != 0 ? ever : never;
  } else if (expr.kind == ExprKind::variable) {
    test = about_variable(expr, environment, [&](const Expr& value, EnvironmentId its) {
      return boolean(value, its);
    });
  } else if (expr.kind == ExprKind::call) {
    test = boolean_call(expr, environment);
  }
  return test == none<QueryId> ? guess(expr, environment) : test;
}

QueryId XPathLowering::boolean_call(const Expr& call, EnvironmentId environment) {
  if (calls(call, "true") || calls(call, "false")) return calls(call, "true") ? ever : never;
  if (call.operands.empty()) return none<QueryId>;
  const Expr& first = call.operands[0];
  const bool has_nodes = type_of(first, environment) == Type::nodes;
  if (calls(call, "not") || (has_nodes && calls(call, "empty")))
    return queries_.negation(boolean(first, environment));
  if (calls(call, "boolean") || (has_nodes && calls_one_of(call, "exists count")))
    return boolean(first, environment);
  if (call.operands.size() != 2 || !calls_one_of(call, "contains starts-with ends-with"))
    return none<QueryId>;
  const std::optional<Constant> part = constant(call.operands[1], environment);
  if (!part || part->is_number) return none<QueryId>;
  return judged(holding_text(setting_.grammar.values, call.name.local, part->text), first,
                environment);
}

QueryId XPathLowering::comparison(const Expr& expr, EnvironmentId environment) {
  for (const bool is_mirrored : {false, true}) {
    const Expr& left = expr.operands[is_mirrored ? 1 : 0];
    const Expr& right = expr.operands[is_mirrored ? 0 : 1];
    const xpath::Relation relation = is_mirrored ? mirrored(expr.relation) : expr.relation;
    if (const std::optional<Constant> fixed = constant(right, environment))
      return compare(left, relation, *fixed, environment);
    if (calls(left, "position") && calls(right, "last")) {
      return has_position(environments_[environment].list, true, mirrored(relation), 1);
    }
  }
  return none<QueryId>;
}

QueryId XPathLowering::compare(const Expr& left, xpath::Relation relation, const Constant& right,
                               EnvironmentId environment) {
  ValueTypes& values = setting_.grammar.values;
  const Type type = type_of(left, environment);
  if (type == Type::boolean || type == Type::unknown) return none<QueryId>;
  if (left.kind == ExprKind::variable && type == Type::number) {
    return about_variable(left, environment, [&](const Expr& value, EnvironmentId its) {
      return compare(value, relation, right, its);
    });
  }
  if (calls_one_of(left, "position count string-length"))
    return compare_count(left, relation, right, environment);
  const bool is_negated = relation == xpath::Relation::unequal;
  const bool is_equality = is_negated || relation == xpath::Relation::equal;
  const auto signed_test = [&](QueryId test) {
    return is_negated && test != none<QueryId> ? queries_.negation(test) : test;
  };
  std::optional<ValueTypeId> passing;
  if (right.is_number || (is_xpath1_ && (!is_equality || type == Type::number))) {
    compares_numbers = true;
    passing = comparing_to(values, is_negated ? xpath::Relation::equal : relation, right.text,
                           is_xpath1_);
    if (!right.is_number && right.text.find('+') != std::string::npos) passing.reset();
  } else if (is_equality) {
    if (calls_one_of(left, "local-name namespace-uri name") && left.operands.empty()) {
      return signed_test(compare_name(left, right.text, environment));
    }
    passing = equal_to_text(values, right.text);
  }
  if (!passing) return none<QueryId>;
  if (type == Type::nodes) {
    const QueryId own_text =
        queries_.add({Op::string, index_of(results_.types.intern({*passing}))});
    return exists(paths(left, environment), signed_test(queries_.judge(*passing, own_text)));
  }
  const Expr& text = calls(left, "number") ? argument_or_context(left) : left;
  if (type_of(text, environment) == Type::boolean) return none<QueryId>;
  if (type_of(text, environment) == Type::number && !constant(text, environment))
    return none<QueryId>;
  return signed_test(judged(*passing, text, environment));
}

QueryId XPathLowering::compare_name(const Expr& call, const std::string& text,
                                    EnvironmentId environment) {
  using tree::Kind;
  const std::uint8_t named = xpath::bit_of(Kind::element) | xpath::bit_of(Kind::attribute);
  if (calls(call, "namespace-uri")) {
    return queries_.either(is({named, text}),
                           text.empty() ? queries_.negation(is({named})) : never);
  }
  if (text.empty() || text.find(':') != std::string::npos) return none<QueryId>;
  const QueryId has_local = is({named | xpath::bit_of(Kind::instruction), {}, text});
  if (calls(call, "local-name")) return has_local;
  // An element in a namespace may be written with a prefix or without one.
  const QueryId has_no_prefix =
      queries_.both(queries_.negation(is({xpath::bit_of(Kind::attribute)})),
                    judged(equal_to_text(setting_.grammar.values, text), call, environment));
  return queries_.both(has_local, queries_.either(is({named, ""}), has_no_prefix));
}

QueryId XPathLowering::counted(xpath::Relation relation, double number,
                               llvm::function_ref<QueryId(std::uint32_t)> count) {
  if (!(number < highest_count)) return none<QueryId>;
  auto limit = static_cast<std::uint32_t>(std::max(number, 0.0)) + 1;
  while (limit > 1 && holds(limit, relation, number) == holds(limit - 1, relation, number)) --limit;
  std::uint64_t bits = 0;
  for (std::uint32_t i = 0; i <= limit; ++i) bits |= std::uint64_t{holds(i, relation, number)} << i;
  return queries_.add({Op::among,
                       static_cast<std::uint32_t>(bits),
                       static_cast<std::uint32_t>(bits >> 32),
                       0,
                       {count(limit)}});
}

QueryId XPathLowering::has_position(QueryId list, bool from_end, xpath::Relation relation,
                                    double number) {
  if (list == none<QueryId>) return list;
  return counted(relation, number - 1, [&](std::uint32_t limit) {
    return queries_.add({Op::siblings, from_end, limit, 0, {list}});
  });
}

QueryId XPathLowering::compare_count(const Expr& left, xpath::Relation relation,
                                     const Constant& right, EnvironmentId environment) {
  double number = 0;
  if (!right.is_number || !llvm::to_float(right.text, number)) return none<QueryId>;
  if (calls(left, "position"))
    return has_position(environments_[environment].list, false, relation, number);
  if (calls(left, "count")) {
    const Selection selection = paths(argument_or_context(left), environment);
    if (guesses_at_any_depth(selection, never)) return none<QueryId>;
    const QueryId test = counted(relation, number, [&](std::uint32_t limit) {
      const QueryId one = queries_.constant(results_.count(1, limit));
      return descends(selection) ? visit(selection, one, one)
             : limit == 1        ? exists(selection, ever)
                                 : queries_.constant(contradiction);
    });
    return test == queries_.constant(contradiction) ? none<QueryId> : test;
  }
  if (number < 0 || number > 1e9 || number != std::floor(number)) return none<QueryId>;
  const auto length = static_cast<std::uint64_t>(number);
  // The three other relations are the negations of these.
  const bool is_negated = relation == xpath::Relation::unequal ||
                          relation == xpath::Relation::less ||
                          relation == xpath::Relation::less_or_equal;
  const bool is_above =
      relation == xpath::Relation::greater || relation == xpath::Relation::less_or_equal;
  const bool is_exact = relation == xpath::Relation::equal || relation == xpath::Relation::unequal;
  const QueryId test = judged(with_length(setting_.grammar.values, length + (is_above ? 1 : 0),
                                          is_exact ? length : unbounded),
                              argument_or_context(left), environment);
  return is_negated ? queries_.negation(test) : test;
}

}  // namespace hedge::compiler::migration
