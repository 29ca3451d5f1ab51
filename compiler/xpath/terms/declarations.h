// What a host language tells the compiler beside its expressions.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "compiler/xpath/syntax/syntax.h"

namespace hedge::compiler::xpath {

struct ProgramOptions {
  // Without it, the program is the slow and obvious twin of the optimized one.
  bool optimizes = true;
  // Nodes may have annotations, so their values are not known to be untyped.
  bool has_typed_nodes = false;
};

struct Scope {
  struct Variable {
    Name name;
    GlobalId global;
  };
  std::vector<Variable> variables = {};  // a later one hides an earlier one
  // Is asked first about each ExprKind::call, and may give an expression to stand for it. This is
  // how a host adds current() or key().
  std::function<llvm::Expected<std::optional<Expr>>(const Expr& call)> expand_call = {};
};

struct FunctionDeclaration {
  Name name;  // one with no local name is called only by Evaluator::call
  std::vector<Parameter> parameters = {};
  SequenceType result = SequenceType::any();
  // The body has the focus and the current() of its caller, as a template does.
  bool sees_focus = false;
};

struct GroupTest {
  EntryId entry;
  // What it nearly always gives: true for an assertion, false for a report or a context's
  // predicate.
  bool usual_value;
};

}  // namespace hedge::compiler::xpath
