// Joins the contexts of all rules into the automaton of runtime/rules/format.h. Contexts that start
// with the same steps share them, predicates included.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "compiler/frontend/xslt/lowering.h"
#include "compiler/support/index_vector.h"
#include "runtime/rules/format.h"

namespace hedge::compiler::schematron {

using xpath::Expr;

// Is the same for expressions that are written alike, but for spaces and prefixes.
std::string spelling_of(const Expr& expr);
// The conditions that must all hold, with each `and` taken apart.
std::vector<const Expr*> conditions_of(const std::vector<Expr>& predicates);

// What the expressions of one context are compiled with.
struct ContextSetting {
  xslt::Lowering& lowering;
  const xpath::Scope& scope;
  std::string scope_name;  // differs where a variable or a function may mean another
  rules::RuleId rule;
};

class ContextAutomaton {
 public:
  // Without `shares_steps`, each context is one edge, whose guard walks up from the node. That is
  // the slow and obvious twin.
  ContextAutomaton(xpath::ProgramBuilder& builder, bool shares_steps)
      : builder_(builder), shares_steps_(shares_steps) {}

  rules::StepId add_start() { return steps_.add({}); }
  llvm::Error add(rules::StepId start, const xslt::PatternBranch& branch,
                  const ContextSetting& setting);
  // Returns the kinds of nodes that it must read.
  std::uint32_t finish(rules::RuleArrays<Vector>& arrays);

 private:
  struct Edge {
    rules::Edge record;
    xpath::EntryId guard = none<xpath::EntryId>;
    rules::RuleId rule = {};
  };
  struct Step {
    std::vector<Edge> edges = {};
    std::map<std::string, rules::StepId> targets = {};
    std::vector<rules::RuleId> rules = {};
    rules::StepId below = none<rules::StepId>;
    bool loops = false;
  };

  rules::StepId below(rules::StepId step);
  llvm::Expected<rules::StepId> follow(rules::StepId from, const xslt::PatternStep& step,
                                       const ContextSetting& setting);
  llvm::Error add_whole(rules::StepId start, const xslt::PatternBranch& branch,
                        const ContextSetting& setting);
  llvm::Expected<rules::StepId> add_edge(rules::StepId from, const xpath::SequenceType& test,
                                         std::vector<Expr> of_name, std::vector<Expr> others,
                                         const ContextSetting& setting);

  xpath::ProgramBuilder& builder_;
  bool shares_steps_;
  IndexVector<rules::StepId, Step> steps_;
};

}  // namespace hedge::compiler::schematron
