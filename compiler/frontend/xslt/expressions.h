// Builds the expressions that XSLT and Schematron are lowered to. Most are written as XPath with
// holes, which is easier to read than the trees.
#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <cstdint>
#include <string_view>
#include <vector>

#include "compiler/frontend/xslt/stylesheet.h"
#include "runtime/xslt/files.h"

namespace hedge::compiler::xslt {

using hedge::xslt::append_file_uri;

// Of the variables and functions that lowering brings in. No stylesheet can name it, since XML has
// no such character.
inline constexpr std::string_view own_namespace = "\1";

// Parses our own XPath 3.1. In it, $_1 to $_9 stand for the holes, the prefix `own` for
// own_namespace, and `op:NAME(...)` for an operation of runtime/xslt/operations.h.
Expr expand_holes(Location location, std::string_view text, std::vector<Expr> holes);

template <class... Holes>
Expr expand(Location location, std::string_view text, Holes... holes) {
  std::vector<Expr> list;
  (list.push_back(std::move(holes)), ...);
  return expand_holes(location, text, std::move(list));
}

Expr string_literal(std::string_view text);
Expr integer_literal(std::uint64_t number);
// An operation on the operands, in XPath 3.1.
Expr make_expr(xpath::ExprKind kind, std::vector<Expr> operands = {});
// A sequence, `and` or `or` of any number of operands.
Expr joined(xpath::ExprKind kind, std::vector<Expr> operands);
Expr call_of(const Name& function, std::vector<Expr> arguments, Location location);
Expr let_of(const Name& variable, Expr value, Expr body);
Expr step_of(xpath::Axis axis, const xpath::SequenceType& test, std::vector<Expr> predicates = {});

bool is_string_literal(const Expr& expr);
// Of a function in XPath's own namespace.
bool is_call(const Expr& expr, std::string_view local);
// Whether it or any expression inside it passes the test.
bool contains(const Expr& expr, llvm::function_ref<bool(const Expr&)> test);
// Gives each part the static context that it inherits, so that parts can be moved elsewhere.
void spread_context(Expr& expr);

}  // namespace hedge::compiler::xslt
