#include "compiler/transducers/migration/lowering/environments.h"

#include <algorithm>

namespace hedge::compiler::migration {
namespace {

// A recursive template could nest closures without end.
constexpr std::uint32_t deepest_closure = 6;
// Each condition doubles what follows. Those past this number are guessed.
constexpr std::size_t most_conditions = 6;

}  // namespace

Environments::Environments(Queries& queries, const xslt::Stylesheet& stylesheet)
    : queries_(queries) {
  add({});
  for (const xslt::Variable& variable : stylesheet.variables) {
    const bool is_known = !variable.is_required && !variable.type;
    globals_[name_key(variable.name)] =
        bindings_.intern({.variable = is_known ? &variable : nullptr, .is_global = true});
  }
}

BindingId Environments::find(EnvironmentId environment, const xpath::Name& name) {
  for (const auto* variables : {&(*this)[environment].variables, &std::as_const(globals_)}) {
    if (const auto found = variables->find(name_key(name)); found != variables->end())
      return found->second;
  }
  return bindings_.intern({nullptr});
}

Environment Environments::moved(EnvironmentId id) {
  Environment environment = (*this)[id];
  environment.list = none<QueryId>;
  for (auto& [name, binding] : environment.variables) {
    Binding copy = bindings_[binding];
    copy.has_moved = true;
    binding = bindings_.intern(std::move(copy));
  }
  return environment;
}

QueryId Environments::bind(const xslt::Variable& variable, EnvironmentId environment,
                           llvm::function_ref<QueryId(BindingId)> then) {
  if (variable.type) return then(bindings_.intern({nullptr}));
  if (variable.select && variable.select->kind == xpath::ExprKind::variable) {
    return then(find(environment, variable.select->name));
  }
  // The closure keeps only the variables that it uses.
  Environment kept = (*this)[environment];
  kept.variables.clear();
  Binding binding{&variable};
  for_each_part(
      variable, [](const xslt::Instruction&) {},
      [&](const xpath::Expr& part) {
        if (part.kind != xpath::ExprKind::variable) return;
        const BindingId used = kept.variables[name_key(part.name)] = find(environment, part.name);
        binding.depth = std::max(binding.depth, bindings_[used].depth + 1);
      });
  if (binding.depth > deepest_closure) return then(bindings_.intern({nullptr}));
  binding.environment = add(std::move(kept));
  const std::set<QueryId>& asked = conditions_[{&variable, binding.environment}];
  const std::vector<QueryId> conditions(asked.begin(), asked.end());
  const auto split = [&](const auto& self, std::size_t next) -> QueryId {
    if (next == std::min(conditions.size(), most_conditions))
      return then(bindings_.intern(binding));
    binding.answers[conditions[next]] = true;
    const QueryId if_true = self(self, next + 1);
    binding.answers[conditions[next]] = false;
    return queries_.choose(conditions[next], if_true, self(self, next + 1));
  };
  return split(split, 0);
}

QueryId Environments::ask(BindingId id, QueryId condition) {
  const Binding& binding = bindings_[id];
  if (!binding.has_moved || queries_.is_constant(condition)) return condition;
  if (const auto answer = binding.answers.find(condition); answer != binding.answers.end()) {
    return answer->second ? ever : never;
  }
  if (conditions_[{binding.variable, binding.environment}].insert(condition).second)
    ++condition_count_;
  const auto [guess, is_new] = guesses_.try_emplace({id, condition});
  if (is_new) guess->second = queries_.new_guess();
  return guess->second;
}

void for_each_part(const xpath::Expr& expr, llvm::function_ref<void(const xpath::Expr&)> visit) {
  visit(expr);
  for (const xpath::Expr& operand : expr.operands) for_each_part(operand, visit);
}

void for_each_part(const xslt::Body& body,
                   llvm::function_ref<void(const xslt::Instruction&)> instruction,
                   llvm::function_ref<void(const xpath::Expr&)> visit) {
  const auto visit_all = [&](const xslt::ValueTemplate& parts) {
    for (const xpath::Expr& part : parts) for_each_part(part, visit);
  };
  for (const xslt::Instruction& one : body) {
    instruction(one);
    if (one.select) for_each_part(*one.select, visit);
    visit_all(one.value);
    if (one.computed_name) visit_all(one.computed_name->name);
    if (one.computed_name && one.computed_name->uri) visit_all(*one.computed_name->uri);
    for (const xslt::Variable& variable : one.variables)
      for_each_part(variable, instruction, visit);
    for_each_part(one.body, instruction, visit);
  }
}

void for_each_part(const xslt::Variable& variable,
                   llvm::function_ref<void(const xslt::Instruction&)> instruction,
                   llvm::function_ref<void(const xpath::Expr&)> visit) {
  if (variable.select) for_each_part(*variable.select, visit);
  for_each_part(variable.body, instruction, visit);
}

bool calls(const xpath::Expr& expr, std::string_view function) {
  return expr.kind == xpath::ExprKind::call && expr.name.local == function &&
         expr.name.uri == xpath::fn_namespace;
}

}  // namespace hedge::compiler::migration
