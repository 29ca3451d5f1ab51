#include "compiler/assertions/quick_forms.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

#include "compiler/assertions/test_compiler.h"

namespace hedge::compiler {
namespace {

// The evaluation recurses, and takes no steps from the budget.
constexpr std::size_t most_quick_ops = 200;

class QuickWriter {
 public:
  QuickWriter(const Names& names, assertions::ProgramArrays<Vector>& arrays)
      : names_(names), out_(arrays), first_op_(arrays.quick_ops.size()) {}

  assertions::QuickId run(const xpath::Expr& test) {
    const QuickId id = condition(test);
    if (is_good_) return id;
    out_.quick_ops.resize(first_op_);
    return none<QuickId>;
  }

 private:
  using Expr = xpath::Expr;
  using ExprKind = xpath::ExprKind;
  using Code = assertions::QuickCode;
  using QuickId = assertions::QuickId;

  QuickId give_up() {
    is_good_ = false;
    return {};
  }

  QuickId add(const assertions::QuickOp& op) {
    if (out_.quick_ops.size() - first_op_ == most_quick_ops) return give_up();
    out_.quick_ops.push_back(op);
    return static_cast<QuickId>(out_.quick_ops.size() - 1);
  }

  QuickId join(Code code, QuickId first, QuickId second = {}, QuickId third = {}) {
    return add({.code = code, .operands = {first, second, third}});
  }

  template <class Mode>
  QuickId operation(Code code, Mode mode, QuickId first, QuickId second) {
    return add(
        {.code = code, .mode = static_cast<std::uint8_t>(mode), .operands = {first, second}});
  }

  QuickId condition(const Expr& test) {
    const std::vector<Expr>& operands = test.operands;
    if (test.kind == ExprKind::all_of || test.kind == ExprKind::any_of) {
      QuickId whole = condition(operands[0]);
      for (const Expr& next : llvm::drop_begin(operands)) {
        whole =
            join(test.kind == ExprKind::all_of ? Code::both : Code::either, whole, condition(next));
      }
      return whole;
    }
    if (test.kind == ExprKind::conditional) {
      const QuickId chooser = condition(operands[0]);
      const QuickId then = condition(operands[1]);
      return join(Code::conditional, chooser, then, condition(operands[2]));
    }
    if (test.kind == ExprKind::general_comparison || test.kind == ExprKind::value_comparison)
      return comparison(test);
    if (is_call_of(test, {"not"})) return join(Code::negation, condition(operands[0]));
    if (is_call_of(test, {"true", "false"})) return value(test);
    const QuickId count =
        path(Code::count, is_call_of(test, {"exists", "empty"}) ? operands[0] : test);
    const auto relation =
        is_call_of(test, {"empty"}) ? xpath::Relation::equal : xpath::Relation::greater;
    return operation(Code::comparison, relation, count, add({Code::number}));
  }

  QuickId comparison(const Expr& test) {
    const Expr& right = test.operands[1];
    const bool is_list = test.kind == ExprKind::general_comparison &&
                         right.kind == ExprKind::sequence && !right.operands.empty();
    const QuickId left = value(test.operands[0]);
    QuickId whole = none<QuickId>;
    for (const Expr& item :
         is_list ? std::span<const Expr>(right.operands) : std::span(&right, 1)) {
      // An error in a later item would be missed.
      if (is_list && item.kind != ExprKind::literal) return give_up();
      const QuickId one = operation(Code::comparison, test.relation, left, value(item));
      whole = whole == none<QuickId> ? one : join(Code::either, whole, one);
    }
    return whole;
  }

  QuickId value(const Expr& part) {
    using xpath::Arithmetic;
    const std::vector<Expr>& operands = part.operands;
    if (part.kind == ExprKind::literal) return literal(part);
    if (part.kind == ExprKind::variable) return add({Code::value});
    if (part.kind == ExprKind::sign || part.kind == ExprKind::arithmetic) {
      if (part.operation == Arithmetic::divide || part.operation == Arithmetic::integer_divide)
        return give_up();
      const QuickId left = part.kind == ExprKind::sign ? add({Code::number}) : value(operands[0]);
      return operation(Code::arithmetic, part.operation, left, value(operands.back()));
    }
    if (is_call_of(part, {"true", "false"})) return add({Code::truth, part.name.local == "true"});
    if (operands.size() == 1 && is_call_of(part, {"string-length"}))
      return join(Code::length, value(operands[0]));
    if (operands.size() == 1 && is_call_of(part, {"count", "sum"})) {
      return path(part.name.local == "sum" ? Code::sum : Code::count, operands[0]);
    }
    return path(Code::path, part);
  }

  QuickId literal(const Expr& literal) {
    if (literal.type.type == xpath::Type::string)
      return add({.code = Code::text, .items = append_all(out_.text, literal.text)});
    const auto [whole, fraction] = llvm::StringRef(literal.text).split('.');
    assertions::QuickOp number{Code::number, static_cast<std::uint8_t>(fraction.size())};
    const bool is_exact =
        is_decimal(literal.type.type) && fraction.size() <= UINT8_MAX &&
        !llvm::StringRef((whole + fraction).str()).getAsInteger(10, number.digits);
    return is_exact ? add(number) : give_up();
  }

  QuickId path(Code code, const Expr& path) {
    std::vector<assertions::QuickStep> steps;
    if (!add_steps(path, steps) || steps.empty()) return give_up();
    return add({.code = code, .items = append_all(out_.quick_steps, steps)});
  }

  bool add_steps(const Expr& path, std::vector<assertions::QuickStep>& steps) const {
    if (path.kind == ExprKind::context_item) return true;
    if (path.kind == ExprKind::path)
      return add_steps(path.operands[0], steps) && add_steps(path.operands[1], steps);
    if (!is_named_step(path, xpath::Axis::child) && !is_named_step(path, xpath::Axis::attribute))
      return false;
    const NameId name = names_.find(*path.type.uri, *path.type.local);
    steps.push_back({name, path.axis == xpath::Axis::attribute ? 1U : 0U});
    return path.operands.empty() && !names_.is_wildcard(name);
  }

  const Names& names_;
  assertions::ProgramArrays<Vector>& out_;
  std::size_t first_op_;
  bool is_good_ = true;
};

}  // namespace

assertions::QuickId add_quick_form(const xpath::Expr& test, const Names& names,
                                   assertions::ProgramArrays<Vector>& arrays) {
  return QuickWriter(names, arrays).run(test);
}

}  // namespace hedge::compiler
