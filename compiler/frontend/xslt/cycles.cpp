#include "compiler/frontend/xslt/cycles.h"

#include <llvm/ADT/STLExtras.h>

namespace hedge::compiler::xslt {
namespace {

using xpath::ExprKind;

// An inline function is not evaluated where it stands.
void add_free_variables(const Expr& expr, std::vector<Name>& bound, std::vector<Name>& free) {
  if (expr.kind == ExprKind::inline_function) return;
  if (expr.kind == ExprKind::variable && !llvm::is_contained(bound, expr.name))
    free.push_back(expr.name);
  const bool binds = expr.kind == ExprKind::let || expr.kind == ExprKind::for_each ||
                     expr.kind == ExprKind::some || expr.kind == ExprKind::every;
  for (const Expr& operand : expr.operands) {
    add_free_variables(operand, bound, free);
    if (binds && &operand == expr.operands.data()) bound.push_back(expr.name);
  }
  if (binds) bound.pop_back();
}

}  // namespace

llvm::Error check_for_cycles(std::span<const Variable* const> variables) {
  enum class Mark : std::uint8_t { unseen, open, done };
  struct Visit {
    std::size_t variable;
    std::vector<Name> unvisited = {};
  };
  std::map<std::pair<std::string, std::string>, std::size_t> numbers;
  for (const auto [number, variable] : llvm::enumerate(variables))
    numbers[{variable->name.uri, variable->name.local}] = number;
  std::vector<Mark> marks(variables.size());
  std::vector<Visit> path;
  const auto enter = [&](std::size_t number) {
    marks[number] = Mark::open;
    std::vector<Name> bound;
    path.push_back({number});
    if (const std::optional<Expr>& value = variables[number]->select)
      add_free_variables(*value, bound, path.back().unvisited);
  };
  for (std::size_t first = 0; first < variables.size(); ++first) {
    if (marks[first] == Mark::unseen) enter(first);
    while (!path.empty()) {
      Visit& visit = path.back();
      if (visit.unvisited.empty()) {
        marks[visit.variable] = Mark::done;
        path.pop_back();
        continue;
      }
      const auto next = numbers.find({visit.unvisited.back().uri, visit.unvisited.back().local});
      visit.unvisited.pop_back();
      if (next == numbers.end() || marks[next->second] == Mark::done) continue;
      const Variable& variable = *variables[next->second];
      if (marks[next->second] == Mark::open) {
        return error_at(variable.location, "the variable '{0}' depends on itself [XTDE0640]",
                        variable.name.written());
      }
      enter(next->second);
    }
  }
  return llvm::Error::success();
}

}  // namespace hedge::compiler::xslt
