// The string values of expressions.
#include <llvm/ADT/StringExtras.h>

#include <algorithm>

#include "compiler/transducers/migration/lowering/test_types.h"
#include "compiler/transducers/migration/lowering/xpath_lowering.h"

namespace hedge::compiler::migration {
namespace {

using xpath::ExprKind;

// A text from elsewhere takes a condition for each type, and each doubles the cases.
constexpr std::size_t most_carried_types = 3;

// Whether a number is printed as it is written.
bool is_canonical(llvm::StringRef number) {
  number.consume_front("-");
  const auto [whole, fraction] = number.split('.');
  return number.size() < 15 && !whole.empty() && (whole == "0" || whole[0] != '0') &&
         !number.ends_with(".") && !fraction.ends_with("0") && !number.starts_with("0.00000") &&
         llvm::all_of(whole, llvm::isDigit) && llvm::all_of(fraction, llvm::isDigit);
}

}  // namespace

QueryId XPathLowering::judged(ValueTypeId type, const Expr& expr, EnvironmentId environment) {
  return queries_.judge(type, string(expr, environment, results_.types.intern({type})));
}

QueryId XPathLowering::string(const Expr& expr, EnvironmentId environment, TypesId types) {
  const Nesting nesting(*this, &expr);
  if (nesting.is_too_deep()) return never;
  const auto literal = [&](std::string text) {
    return queries_.constant(results_.literal(std::move(text)));
  };
  const std::optional<Constant> fixed = constant(expr, environment);
  if (fixed && (!fixed->is_number || (is_canonical(fixed->text) && fixed->text != "-0")))
    return literal(fixed->text);
  const Type type = type_of(expr, environment);
  QueryId text = none<QueryId>;
  if (type == Type::nodes) {
    text = of_first(paths(expr, environment), types, {Op::string}, !is_xpath1_);
  } else if (type == Type::boolean && expr.kind != ExprKind::value_comparison) {
    text = queries_.choose(boolean(expr, environment), literal("true"), literal("false"));
  } else if (expr.kind == ExprKind::variable) {
    text = variable_string(expr, environment, types);
  } else if (expr.kind == ExprKind::conditional) {
    text = queries_.choose(boolean(expr.operands[0], environment),
                           string(expr.operands[1], environment, types),
                           string(expr.operands[2], environment, types));
  } else if (expr.kind == ExprKind::call) {
    text = string_call(expr, environment, types);
  }
  return text != none<QueryId> ? text : unknown(expr, environment);
}

QueryId XPathLowering::unknown(const Expr& expr, EnvironmentId environment) {
  return queries_.add({Op::unknown, index_of(guess(expr, environment))});
}

QueryId XPathLowering::string_call(const Expr& call, EnvironmentId environment, TypesId types) {
  static const Expr context{ExprKind::context_item};
  const Expr& argument = call.operands.empty() ? context : call.operands[0];
  if (calls(call, "string")) return string(argument, environment, types);
  if (calls(call, "position") || calls(call, "last"))
    return text_matching("[1-9][0-9]{0,8}", types);
  if (calls(call, "count")) return text_matching("0|[1-9][0-9]{0,8}", types);
  if (calls(call, "concat")) {
    std::vector<QueryId> parts;
    for (const Expr& part : call.operands) parts.push_back(string(part, environment, types));
    return queries_.product(parts);
  }
  if (calls(call, "normalize-space")) {
    std::vector<ValueTypeId> before = results_.types[types];
    for (ValueTypeId& type : before) {
      if ((type = when_normalized(setting_, type).value_or(none<ValueTypeId>)) == none<ValueTypeId>)
        return none<QueryId>;
    }
    return queries_.add(
        {Op::normalized,
         results_.ignores_padding(types),
         0,
         0,
         {string(argument, environment, results_.types.intern(std::move(before)))}});
  }
  for (const auto& [function, part] :
       {std::pair("local-name", NamePart::local), std::pair("namespace-uri", NamePart::uri),
        std::pair("name", NamePart::qualified)}) {
    if (calls(call, function))
      return of_first(paths(argument, environment), types,
                      {Op::name, 0, static_cast<std::uint32_t>(part)}, false);
  }
  return none<QueryId>;
}

// Some text that matches the pattern. None unless the types accept all of those.
QueryId XPathLowering::text_matching(const std::string& pattern, TypesId types) {
  const ValueTypeId texts = matching(setting_.grammar.values, pattern);
  const std::vector<ValueTypeId>& judges = results_.types[types];
  if (!std::ranges::all_of(judges,
                           [&](ValueTypeId type) { return setting_.texts.includes(type, texts); }))
    return none<QueryId>;
  return queries_.constant(results_.value(types, std::vector(judges.size(), true)));
}

// `property` is a query for a text, whose field `a` takes the types.
QueryId XPathLowering::of_first(const Selection& selection, TypesId types, Query property,
                                bool joins) {
  const auto below = [&](const Selection& nodes, TypesId judges) {
    property.a = index_of(judges);
    if (nodes == Selection{{}}) return queries_.add(property);
    const QueryId first = queries_.add({Op::as_first, joins, 0, 0, {queries_.add(property)}});
    return queries_.add({Op::of_first, 0, 0, 0, {visit(nodes, first, first)}});
  };
  if (guesses_at_any_depth(selection, never)) return none<QueryId>;
  if (descends(selection)) return below(selection, types);
  return from_conditions(types, [&](ValueTypeId type, bool is_negated) {
    return about_first(selection, [&](const Selection& nodes) {
      const QueryId test = queries_.judge(type, below(nodes, results_.types.intern({type})));
      return is_negated ? queries_.negation(test) : test;
    });
  });
}

QueryId XPathLowering::variable_string(const Expr& variable, EnvironmentId environment,
                                       TypesId types) {
  const BindingId id = environments_.find(environment, variable.name);
  const Binding& binding = environments_[id];
  if (binding.variable == nullptr) return none<QueryId>;
  const auto text = [&](TypesId judges) {
    return binding.variable->select ? string(*binding.variable->select, binding.environment, judges)
                                    : fragment_text(binding, judges);
  };
  const QueryId whole = text(types);
  if (queries_.is_constant(whole) || (!binding.has_moved && !binding.is_global)) return whole;
  return from_conditions(types, [&](ValueTypeId type, bool is_negated) {
    const QueryId test = queries_.judge(type, text(results_.types.intern({type})));
    return ask(id, is_negated ? queries_.negation(test) : test);
  });
}

// A text of which only conditions can be asked: whether it is not empty, and has each type.
QueryId XPathLowering::from_conditions(TypesId types, Condition condition) {
  const std::vector<ValueTypeId>& judges = results_.types[types];
  if (judges.empty() || judges.size() > most_carried_types) return none<QueryId>;
  const QueryId is_there = condition(setting_.grammar.values.empty_text(), true);
  if (is_there == none<QueryId>) return is_there;
  std::vector<bool> accepted(judges.size());
  const auto split = [&](const auto& self, std::size_t next) -> QueryId {
    if (next == judges.size()) return queries_.constant(results_.value(types, accepted));
    accepted[next] = true;
    const QueryId if_true = self(self, next + 1);
    accepted[next] = false;
    return queries_.choose(condition(judges[next], false), if_true, self(self, next + 1));
  };
  return queries_.choose(is_there, split(split, 0), never);
}

}  // namespace hedge::compiler::migration
