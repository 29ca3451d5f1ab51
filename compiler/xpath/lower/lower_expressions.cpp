#include <llvm/Support/SaveAndRestore.h>

#include <bit>

#include "compiler/xpath/lower/lowering.h"
#include "runtime/support/spelling.h"
#include "runtime/xpath/items/numbers.h"

namespace hedge::compiler::xpath {
namespace {

// A host puts whole expressions inside its own, so there is room for more than one parsed tree.
constexpr unsigned most_lowered_depth = 3 * max_expression_depth;

template <class Enum>
std::uint8_t as_mode(Enum value) {
  return static_cast<std::uint8_t>(value);
}

bool surely_matches(const StaticType& given, const SequenceType& wanted) {
  if ((static_cast<unsigned>(given.occurrence) & ~static_cast<unsigned>(wanted.occurrence)) != 0)
    return false;
  if (given.type == Type::empty) return true;
  return derives_from(given.type, wanted.type) && wanted.parts.empty() && !wanted.uri &&
         !wanted.local && wanted.annotation == Type::item &&
         (wanted.type != Type::node || (given.kinds & ~wanted.kinds) == 0);
}

}  // namespace

llvm::Expected<const Term*> Lowering::lower_expression(const Expr& expr) {
  return outcome(lower(expr));
}

llvm::Expected<const Term*> Lowering::lower_function(const FunctionDeclaration& declaration,
                                                     const Expr& body) {
  return outcome(function_body(declaration, body, {}));
}

llvm::Expected<const Term*> Lowering::outcome(const Term* term) {
  HEDGE_CHECK(std::move(error_));
  return term;
}

const Term* Lowering::fail(const Expr& expr, std::string message, std::string_view code) {
  if (!has_failed_) {
    const Diagnostic diagnostic = {
        expr.location, format("{0} [{1}]", message, code), {}, code == "XPDY0130"};
    error_ = llvm::joinErrors(std::move(error_), make_error(diagnostic));
  }
  has_failed_ = true;
  return make(Code::empty);
}

const Term* Lowering::make(Code code, Terms operands, std::uint8_t mode) {
  return module_.make({code, std::move(operands), mode});
}

const Term* Lowering::lower(const Expr& expr) {
  if (has_failed_) return make(Code::empty);
  if (depth_ == most_lowered_depth)
    return fail(expr, "expressions and instructions nest too deeply", "XPDY0130");
  const llvm::SaveAndRestore depth(depth_, depth_ + 1);
  const llvm::SaveAndRestore context(context_, expr.context ? expr.context.get() : context_);
  if (expr.kind != ExprKind::call || !scope_.expand_call) return lower_kind(expr);
  llvm::Expected<std::optional<Expr>> expanded = scope_.expand_call(expr);
  if (!expanded) {
    error_ = llvm::joinErrors(std::move(error_), expanded.takeError());
    has_failed_ = true;
    return make(Code::empty);
  }
  if (*expanded && (*expanded)->context) context_ = (*expanded)->context.get();
  return lower_kind(*expanded ? **expanded : expr);
}

Lowering::Terms Lowering::lower_all(const std::vector<Expr>& exprs) {
  Terms terms;
  for (const Expr& expr : exprs) terms.push_back(lower(expr));
  return terms;
}

const Term* Lowering::lower_kind(const Expr& expr) {
  const std::vector<Expr>& operands = expr.operands;
  const auto typed = [&](Code code, std::uint32_t a, std::uint32_t b, StaticType type) {
    return module_.make({code, lower_all(operands), 0, a, b, 0, type});
  };
  switch (expr.kind) {
    case ExprKind::literal: return literal(expr);
    case ExprKind::variable: return variable(expr);
    case ExprKind::context_item: return make(Code::context);
    case ExprKind::current: return make(Code::current);
    case ExprKind::root: return make(Code::root);
    case ExprKind::placeholder: return make(Code::placeholder);
    case ExprKind::sequence:
      if (operands.size() == 1) return lower(operands[0]);
      return make(operands.empty() ? Code::empty : Code::sequence, lower_all(operands));
    case ExprKind::step: return step(expr);
    case ExprKind::path: {
      const Term* const start = nodes(operands[0], "the value before '/'", Role::start_of_path);
      return make(Code::document_order, {make(Code::map, {start, lower(operands[1])})});
    }
    case ExprKind::filter: return filter(lower(operands[0]), operands[1]);
    case ExprKind::simple_map: return make(Code::map, lower_all(operands));
    case ExprKind::union_of:
    case ExprKind::intersect:
    case ExprKind::except: return set_operation(expr);
    case ExprKind::for_each:
    case ExprKind::let:
    case ExprKind::some:
    case ExprKind::every: return binding(expr);
    case ExprKind::instance_of: return typed(Code::instance_of, module_.add_type(expr.type), 0, {});
    case ExprKind::treat:
      return typed(Code::treat, module_.add_type(expr.type), 0, static_type_of(expr.type));
    case ExprKind::cast:
    case ExprKind::castable:
      return cast(expr.kind == ExprKind::cast ? Code::cast : Code::castable, lower(operands[0]),
                  expr.type.type, allows_none(expr.type.occurrence));
    case ExprKind::coerce: return coerce(lower(operands[0]), expr.type, expr.text);
    case ExprKind::call: return call(expr);
    case ExprKind::dynamic_call: return dynamic_call(lower_all(operands));
    case ExprKind::function_reference: return reference(expr, expr.number);
    case ExprKind::inline_function: return inline_function(expr);
    case ExprKind::new_map: return typed(Code::new_map, 0, 0, {Type::map, Occurrence::one});
    case ExprKind::new_array: return typed(Code::new_array, 0, 0, {Type::array, Occurrence::one});
    case ExprKind::array_of_items:
      return typed(Code::array_of_items, 0, 0, {Type::array, Occurrence::one});
    case ExprKind::lookup: return make(Code::lookup, lower_all(operands));
    case ExprKind::extension:
      return typed(Code::extension, expr.number, expr.detail, static_type_of(expr.type));
    default: return operation(expr);
  }
}

const Term* Lowering::literal(const Expr& expr) {
  const Type type = expr.type.type;
  if (type == Type::string) return module_.string(expr.text);
  if (type == Type::double_float || is_version_1()) {
    return module_.number(Type::double_float,
                          std::bit_cast<std::int64_t>(parse_floating(expr.text).number));
  }
  values::Decimal digits;
  values::parse_decimal(expr.text, values::Form::decimal, digits);
  if (digits.whole.size() + digits.fraction.size() > values::small_digits) {
    return cast(Code::cast, module_.string(expr.text), type, false);
  }
  const std::int64_t magnitude =
      values::small_value(std::string(digits.whole).append(digits.fraction));
  return module_.number(type, digits.negative ? -magnitude : magnitude,
                        static_cast<std::uint8_t>(digits.fraction.size()));
}

const Term* Lowering::local(std::size_t slot) {
  return module_.make(
      {.code = Code::local, .a = static_cast<std::uint32_t>(slot), .type = locals_[slot].type});
}

const Term* Lowering::variable(const Expr& expr) {
  for (std::size_t slot = locals_.size(); slot-- > 0;) {
    if (locals_[slot].name == expr.name) return local(slot);
  }
  for (std::size_t i = scope_.variables.size(); i-- > 0;) {
    if (scope_.variables[i].name != expr.name) continue;
    const GlobalId global = scope_.variables[i].global;
    const Term* const value = module_.globals[global].value;
    return module_.make({.code = Code::global,
                         .a = index_of(global),
                         .b = uses::unknown,
                         .type = value != nullptr ? value->type : StaticType()});
  }
  ClosestSpelling closest(expr.name.local);
  for (const Variable& known : locals_) closest.consider(known.name.local);
  for (const Scope::Variable& known : scope_.variables) closest.consider(known.name.local);
  const bool has_guess = !closest.best().empty() && closest.best() != expr.name.local;
  return fail(expr,
              format("there is no variable named ${0}{1}", expr.name.written(),
                     has_guess ? format("; did you mean ${0}?", closest.best()) : ""),
              "XPST0008");
}

// Predicates count along the axis, and only the result is in document order.
const Term* Lowering::step(const Expr& expr) {
  const Term* items =
      module_.make({Code::step, {}, as_mode(expr.axis), module_.add_type(expr.type)});
  const llvm::SaveAndRestore depth(depth_);
  for (const Expr& predicate : expr.operands) {
    items = filter(items, predicate);
    if (!has_failed_) ++depth_;
  }
  return is_reverse(expr.axis) ? make(Code::document_order, {items}) : items;
}

const Term* Lowering::filter(const Term* items, const Expr& predicate) {
  const Term* const test = lower(predicate);
  return has_failed_ ? test : make(Code::filter, {items, test});
}

const Term* Lowering::nodes(const Expr& expr, std::string_view purpose, Role role) {
  return coerce(lower(expr), {Type::node, Occurrence::any}, purpose, role);
}

const Term* Lowering::set_operation(const Expr& expr) {
  Terms operands;
  for (const Expr& operand : expr.operands)
    operands.push_back(nodes(operand, "an operand of a union, 'intersect' or 'except'"));
  if (expr.kind == ExprKind::union_of)
    return make(Code::document_order, {make(Code::sequence, operands)});
  for (const Term*& operand : operands) operand = make(Code::document_order, {operand});
  return make(expr.kind == ExprKind::intersect ? Code::intersect : Code::except, operands);
}

const Term* Lowering::binding(const Expr& expr) {
  const Term* const value = lower(expr.operands[0]);
  StaticType type = value->type;
  if (expr.kind != ExprKind::let && type.type != Type::empty) type.occurrence = Occurrence::one;
  const auto slot = static_cast<std::uint32_t>(locals_.size());
  locals_.push_back({expr.name, type});
  const Term* const body = lower(expr.operands[1]);
  locals_.pop_back();
  const auto bind = [&](Code code, const Term* inner) {
    return module_.make({code, {value, inner}, 0, slot});
  };
  switch (expr.kind) {
    case ExprKind::let: return bind(Code::let, body);
    case ExprKind::for_each: return bind(Code::for_each, body);
    case ExprKind::some: return bind(Code::some, module_.condition(body));
    default:
      return make(Code::negation,
                  {bind(Code::some, make(Code::negation, {module_.condition(body)}))});
  }
}

const Term* Lowering::operation(const Expr& expr) {
  Terms operands = lower_all(expr.operands);
  const auto convert_each = [&](auto convert) {
    for (const Term*& operand : operands) operand = convert(operand);
  };
  switch (expr.kind) {
    case ExprKind::conditional:
      operands[0] = module_.condition(operands[0]);
      return make(Code::choose, operands);
    case ExprKind::all_of:
    case ExprKind::any_of:
      convert_each([&](const Term* operand) { return module_.condition(operand); });
      return make(expr.kind == ExprKind::all_of ? Code::all_of : Code::any_of, operands);
    case ExprKind::range:
      convert_each([&](const Term* operand) {
        if (is_version_1()) operand = cast(Code::cast, operand, Type::integer, true);
        return coerce(operand, {Type::integer, Occurrence::optional}, "an operand of 'to'");
      });
      return make(Code::range, operands);
    case ExprKind::general_comparison:
      return module_.make({.code = Code::general_comparison,
                           .operands = operands,
                           .mode = as_mode(expr.relation),
                           .flags = is_version_1() ? is_xpath1 : std::uint16_t{0}});
    case ExprKind::value_comparison:
      return make(Code::value_comparison, operands, as_mode(expr.relation));
    case ExprKind::node_comparison:
      convert_each([&](const Term* operand) {
        return coerce(operand, {Type::node, Occurrence::optional},
                      "an operand of a comparison of nodes");
      });
      return make(Code::node_comparison, operands, as_mode(expr.relation));
    default:
      if (is_version_1())
        convert_each([&](const Term* operand) { return convert_1(operand, Type::double_float); });
      return make(expr.kind == ExprKind::sign ? Code::sign : Code::arithmetic, operands,
                  as_mode(expr.operation));
  }
}

const Term* Lowering::cast(Code code, const Term* value, Type target, bool may_be_empty) {
  std::uint32_t data = no_data;
  if (target == Type::qname) {
    std::map<std::string, std::string> namespaces = context_->namespaces;
    namespaces[""] = context_->default_element_namespace;
    namespaces["xml"] = xml_namespace;
    std::string bytes;
    for (const auto& [prefix, uri] : namespaces) bytes += prefix + '\0' + uri + '\0';
    data = module_.add_data(bytes);
  }
  return module_.make(
      {code, {value}, as_mode(target), 0, data, may_be_empty ? allows_empty : std::uint16_t{0}});
}

const Term* Lowering::coerce(const Term* value, const SequenceType& type, std::string_view purpose,
                             Role role) {
  if (surely_matches(value->type, type)) return value;
  StaticType result = static_type_of(type);
  if (!is_atomic(type.type) && value->type.occurrence == Occurrence::one)
    result.occurrence = Occurrence::one;
  return module_.make({Code::coerce,
                       {value},
                       as_mode(role),
                       module_.add_type(type),
                       module_.add_data(purpose),
                       0,
                       result});
}

const Term* Lowering::convert_1(const Term* value, Type target) {
  return value->type.is_one(target) ? value : make(Code::convert_1, {value}, as_mode(target));
}

}  // namespace hedge::compiler::xpath
