#include "compiler/frontend/schematron/contexts.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <algorithm>

#include "compiler/frontend/xslt/expressions.h"

namespace hedge::compiler::schematron {
namespace {

using rules::StepId;
using tree::Kind;
using xpath::bit_of;
using xpath::ExprKind;

const xslt::PatternStep root_step{
    false, {xpath::Type::node, xpath::Occurrence::one, bit_of(Kind::document)}};

void spell_type(const xpath::SequenceType& type, std::string& out) {
  out += {char(type.type), char(type.occurrence), char(type.kinds), char(type.annotation),
          char(type.is_nillable)};
  out.append(type.uri.value_or("\1"))
      .append(1, '\0')
      .append(type.local.value_or("\1"))
      .append(1, '\0');
  for (const xpath::SequenceType& part : type.parts) spell_type(part, out += '(');
  out += ')';
}

void spell(const Expr& expr, std::string& out) {
  out += {char(expr.kind), char(expr.axis), char(expr.relation), char(expr.operation),
          char(expr.number)};
  for (const std::string* const text : {&expr.name.uri, &expr.name.local, &expr.text})
    out.append(*text).append(1, '\0');
  spell_type(expr.type, out);
  for (const xpath::Parameter& parameter : expr.parameters)
    spell_type(parameter.type, out.append(parameter.name.written()).append(1, '\0'));
  for (const Expr& operand : expr.operands) spell(operand, out += '(');
  out += ')';
}

void add_conditions(const Expr& expr, std::vector<const Expr*>& conditions) {
  if (expr.kind != ExprKind::all_of) return conditions.push_back(&expr);
  for (const Expr& operand : expr.operands) add_conditions(operand, conditions);
}

bool reads_only_name(const Expr& expr) {
  constexpr llvm::StringRef of_arguments =
      "not contains starts-with ends-with matches concat substring substring-before "
      "substring-after "
      "string-length lower-case upper-case translate";
  if (xslt::is_call(expr, "name") || xslt::is_call(expr, "local-name") ||
      xslt::is_call(expr, "namespace-uri")) {
    return expr.operands.empty() || expr.operands[0].kind == ExprKind::context_item;
  }
  switch (expr.kind) {
    case ExprKind::literal: return true;
    case ExprKind::call:
      if (expr.operands.empty() || expr.name.uri != xpath::fn_namespace ||
          !llvm::is_contained(llvm::split(of_arguments, ' '), expr.name.local)) {
        return false;
      }
      if (expr.name.local != "not") return llvm::all_of(expr.operands, reads_only_name);
      [[fallthrough]];
    case ExprKind::all_of:
    case ExprKind::any_of:
      // Where only its truth counts, a step to the node itself is a test of its name.
      return llvm::all_of(expr.operands, [](const Expr& operand) {
        return (operand.kind == ExprKind::step && operand.axis == xpath::Axis::self &&
                operand.operands.empty()) ||
               reads_only_name(operand);
      });
    case ExprKind::sequence:
    case ExprKind::general_comparison:
    case ExprKind::value_comparison: return llvm::all_of(expr.operands, reads_only_name);
    default: return false;
  }
}

bool has_current(const xslt::PatternStep& step) {
  return llvm::any_of(step.predicates, [](const Expr& predicate) {
    return xslt::contains(predicate,
                          [](const Expr& part) { return xslt::is_call(part, "current"); });
  });
}

}  // namespace

std::string spelling_of(const Expr& expr) {
  std::string out;
  spell(expr, out);
  return out;
}

std::vector<const Expr*> conditions_of(const std::vector<Expr>& predicates) {
  std::vector<const Expr*> conditions;
  for (const Expr& predicate : predicates) add_conditions(predicate, conditions);
  return conditions;
}

StepId ContextAutomaton::below(StepId step) {
  if (steps_[step].below == none<StepId>) {
    const StepId added = steps_.add({.loops = true});
    steps_[step].below = added;
  }
  return steps_[step].below;
}

llvm::Expected<StepId> ContextAutomaton::add_edge(StepId from, const xpath::SequenceType& test,
                                                  std::vector<Expr> of_name,
                                                  std::vector<Expr> others,
                                                  const ContextSetting& setting) {
  Edge edge{
      {tree::other_symbol, test.kinds, none<xpath::EntryId>, none<rules::GuardId>, steps_.add({})}};
  edge.rule = setting.rule;
  const bool is_attribute = test.kinds == bit_of(Kind::attribute);
  if (test.uri && test.local && (is_attribute || test.kinds == bit_of(Kind::element))) {
    edge.record.symbol =
        builder_.symbol(is_attribute ? Kind::attribute : Kind::element, *test.uri, *test.local);
  }
  if (test.annotation != xpath::Type::item ||
      (edge.record.symbol == tree::other_symbol && (test.uri || test.local))) {
    of_name.push_back(xslt::step_of(xpath::Axis::self, test));
  }
  if (!of_name.empty()) {
    HEDGE_TRY(edge.record.name_test,
              builder_.add(xslt::joined(ExprKind::all_of, std::move(of_name))));
  }
  if (!others.empty()) {
    HEDGE_TRY(edge.guard,
              builder_.add(xslt::joined(ExprKind::all_of, std::move(others)), setting.scope));
  }
  steps_[from].edges.push_back(edge);
  return edge.record.target;
}

llvm::Expected<StepId> ContextAutomaton::follow(StepId from, const xslt::PatternStep& step,
                                                const ContextSetting& setting) {
  if (step.is_below) from = below(from);
  std::string key = step.predicates.empty() ? "" : setting.scope_name;
  spell_type(step.test, key);
  for (const Expr& predicate : step.predicates) spell(predicate, key);
  if (const auto known = steps_[from].targets.find(key); known != steps_[from].targets.end())
    return known->second;
  std::vector<Expr> of_name;
  std::vector<Expr> others;
  for (const Expr* const condition : conditions_of(step.predicates)) {
    HEDGE_TRY((reads_only_name(*condition) ? of_name : others).emplace_back(),
              setting.lowering.expression(*condition, {}));
  }
  HEDGE_TRY(const StepId target,
            add_edge(from, step.test, std::move(of_name), std::move(others), setting));
  steps_[from].targets.emplace(std::move(key), target);
  return target;
}

llvm::Error ContextAutomaton::add_whole(StepId start, const xslt::PatternBranch& branch,
                                        const ContextSetting& setting) {
  HEDGE_TRY(const Expr guard, setting.lowering.matches(branch));
  HEDGE_TRY(const StepId root, follow(start, root_step, setting));
  xpath::SequenceType test = xslt::last_test_of(branch);
  test.parts.clear();
  for (const StepId from : {start, below(root)}) {
    if (from == start && (test.kinds & bit_of(Kind::document)) == 0) continue;
    HEDGE_TRY(const StepId target, add_edge(from, test, {}, {guard}, setting));
    steps_[target].rules.push_back(setting.rule);
  }
  return llvm::Error::success();
}

llvm::Error ContextAutomaton::add(StepId start, const xslt::PatternBranch& branch,
                                  const ContextSetting& setting) {
  // current() is the node that is being matched, which is not yet known at an earlier step.
  if (!shares_steps_ || !branch.steps ||
      (!branch.steps->empty() && llvm::any_of(llvm::drop_end(*branch.steps), has_current))) {
    return add_whole(start, branch, setting);
  }
  HEDGE_TRY(StepId last, follow(start, root_step, setting));
  for (const xslt::PatternStep& step : *branch.steps) {
    HEDGE_TRY(last, follow(last, step, setting));
  }
  steps_[last].rules.push_back(setting.rule);
  return llvm::Error::success();
}

std::uint32_t ContextAutomaton::finish(rules::RuleArrays<Vector>& arrays) {
  std::uint32_t kinds = bit_of(Kind::document) | bit_of(Kind::element);
  std::map<tree::Symbol, std::vector<Edge*>> guarded;
  for (Step& step : steps_) {
    std::ranges::stable_sort(step.edges, {}, [](const Edge& edge) { return edge.record.symbol; });
    for (Edge& edge : step.edges) {
      kinds |= edge.record.kinds;
      if (edge.guard != none<xpath::EntryId>) guarded[edge.record.symbol].push_back(&edge);
    }
  }
  for (const auto& [symbol, edges] : guarded) {
    const auto group = static_cast<rules::GuardGroupId>(arrays.guard_groups.size());
    const Slice guards{static_cast<std::uint32_t>(arrays.guards.size()),
                       static_cast<std::uint32_t>(edges.size())};
    std::vector<xpath::GroupTest> tests;
    for (Edge* const edge : edges) {
      edge->record.guard = static_cast<rules::GuardId>(arrays.guards.size());
      arrays.guards.push_back({edge->guard, group, edge->record.target, edge->rule});
      tests.push_back({edge->guard, false});
    }
    arrays.guard_groups.push_back({guards, builder_.add_group(std::move(tests))});
  }
  for (const Step& step : steps_) {
    const Slice edges{static_cast<std::uint32_t>(arrays.edges.size()),
                      static_cast<std::uint32_t>(step.edges.size())};
    for (const Edge& edge : step.edges) arrays.edges.push_back(edge.record);
    arrays.steps.push_back(
        {edges, append_all(arrays.rule_ids, step.rules), step.below, step.loops ? 1U : 0U});
  }
  if ((kinds & (bit_of(Kind::text) | bit_of(Kind::comment) | bit_of(Kind::instruction))) != 0)
    builder_.keep_all_nodes();
  return kinds;
}

}  // namespace hedge::compiler::schematron
