// XSLT's patterns, which say what a template, a key or a Schematron rule applies to. A pattern is
// parsed as an expression. Most are unions of downward paths, and those are taken apart here.
#pragma once

#include <optional>
#include <vector>

#include "compiler/frontend/xslt/stylesheet.h"

namespace hedge::compiler::xslt {

struct PatternStep {
  bool is_below = false;     // after `//`: any number of elements may come before it
  xpath::SequenceType test;  // `kinds` holds only those that its axis can give
  std::vector<Expr> predicates = {};
};

// One operand of a pattern's unions.
struct PatternBranch {
  Expr whole;
  // From the root down. A relative path starts with a step that is_below, and `/` has no steps.
  // There is nothing for a branch that is no such path. Predicates never count positions: the
  // common ones that do are rewritten, and a branch with any other has no steps.
  std::optional<std::vector<PatternStep>> steps;
  double default_priority;
};

// Fails if the expression is not a pattern.
llvm::Expected<std::vector<PatternBranch>> branches_of(const Expr& pattern);

// What every node that the branch matches is, such as an element of some name.
xpath::SequenceType last_test_of(const PatternBranch& branch);
// Whether the context node matches the steps, found by walking up from it.
Expr test_of(const std::vector<PatternStep>& steps);
// All the nodes that a branch matches in the tree whose root is the context node.
Expr selection_of(const PatternBranch& branch);

// A branch of a template's pattern.
struct TemplateRule {
  const Template* source;
  PatternBranch branch;
  double priority;
};

// In the order in which they are tried.
llvm::Expected<std::vector<TemplateRule>> rules_of(const Stylesheet& stylesheet, const Name& mode);
NoMatch no_match_of(const Stylesheet& stylesheet, const Name& mode);

}  // namespace hedge::compiler::xslt
