// Variables are closures: one is lowered where it is used, as if its expression stood there. That
// works while the context node is the same. Once that has *moved*, only conditions on the variable
// can be asked, and their answers are carried along from where it was bound. Which conditions those
// are shows only at the uses, so lowering is repeated until it finds no more.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "compiler/frontend/xslt/stylesheet.h"
#include "compiler/transducers/migration/results/queries.h"

namespace hedge::compiler::migration {

enum class BindingId : std::uint32_t {};
enum class EnvironmentId : std::uint32_t {};
enum class ModeId : std::uint32_t {};

using VariableName = std::pair<std::string, std::string>;

inline VariableName name_key(const xpath::Name& name) { return {name.uri, name.local}; }

struct Binding {
  const xslt::Variable* variable;  // null if nothing is known of its value
  EnvironmentId environment = {};
  std::uint32_t depth = 0;  // of closures inside closures
  bool is_global = false;
  bool has_moved = false;
  std::map<QueryId, bool> answers = {};
  auto operator<=>(const Binding&) const = default;
};

struct Environment {
  std::map<VariableName, BindingId> variables = {};
  // The siblings that pass this test are the list that position() counts in. None if it is another.
  QueryId list = none<QueryId>;
  ModeId mode = {};
  Location rule = {};
  bool is_in_predicate = false;
  auto operator<=>(const Environment&) const = default;
};

class Environments {
 public:
  Environments(Queries& queries, const xslt::Stylesheet& stylesheet);

  EnvironmentId add(Environment environment) {
    return environments_.intern(std::move(environment));
  }
  const Environment& operator[](EnvironmentId id) const { return environments_[id]; }
  const Binding& operator[](BindingId id) const { return bindings_[id]; }
  BindingId find(EnvironmentId environment, const xpath::Name& name);
  // For another context node.
  Environment moved(EnvironmentId environment);

  // The query that `then` gives for the variable's binding, for each answer to its conditions.
  QueryId bind(const xslt::Variable& variable, EnvironmentId environment,
               llvm::function_ref<QueryId(BindingId)> then);
  // A condition on the node at which a variable that is not global was bound.
  QueryId ask(BindingId binding, QueryId condition);

  std::size_t condition_count() const { return condition_count_; }

 private:
  Queries& queries_;
  Interner<EnvironmentId, Environment> environments_;
  Interner<BindingId, Binding> bindings_;
  std::map<VariableName, BindingId> globals_;
  std::map<std::pair<const xslt::Variable*, EnvironmentId>, std::set<QueryId>> conditions_;
  std::map<std::pair<BindingId, QueryId>, QueryId> guesses_;
  std::size_t condition_count_ = 0;
};

// Calls `visit` on an expression and on all its parts.
void for_each_part(const xpath::Expr& expr, llvm::function_ref<void(const xpath::Expr&)> visit);
// Calls `visit` on each instruction at any depth, and `for_each_part` on all their expressions.
void for_each_part(const xslt::Body& body,
                   llvm::function_ref<void(const xslt::Instruction&)> instruction,
                   llvm::function_ref<void(const xpath::Expr&)> visit);
void for_each_part(const xslt::Variable& variable,
                   llvm::function_ref<void(const xslt::Instruction&)> instruction,
                   llvm::function_ref<void(const xpath::Expr&)> visit);

bool calls(const xpath::Expr& expr, std::string_view function);

}  // namespace hedge::compiler::migration
