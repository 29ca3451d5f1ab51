// One path subsumes another if its steps can be laid on the other's, last on last, so that each
// test is as wide and each condition is among the other's.
#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <set>

#include "compiler/analysis/rules/advice.h"
#include "compiler/frontend/schematron/contexts.h"

namespace hedge::compiler {
namespace {

struct DescribedStep {
  const xslt::PatternStep* step;
  std::set<std::string> conditions;
};

struct DescribedBranch {
  Location rule;
  std::string whole;
  std::optional<std::vector<DescribedStep>> steps;
};

DescribedBranch describe(const xslt::PatternBranch& branch, Location rule) {
  if (!branch.steps) return {rule, schematron::spelling_of(branch.whole), std::nullopt};
  std::vector<DescribedStep> steps;
  for (const xslt::PatternStep& step : *branch.steps) {
    steps.push_back({&step, {}});
    for (const xpath::Expr* const condition : schematron::conditions_of(step.predicates)) {
      steps.back().conditions.insert(schematron::spelling_of(*condition));
    }
  }
  return {rule, "", std::move(steps)};
}

bool subsumes_step(const DescribedStep& wide, const DescribedStep& narrow) {
  const xpath::SequenceType& a = wide.step->test;
  const xpath::SequenceType& b = narrow.step->test;
  return (b.kinds & ~a.kinds) == 0 && (!a.local || a.local == b.local) &&
         (!a.uri || a.uri == b.uri) && a.annotation == xpath::Type::item &&
         std::ranges::includes(narrow.conditions, wide.conditions);
}

bool subsumes_branch(const DescribedBranch& wide, const DescribedBranch& narrow) {
  if (!wide.steps || !narrow.steps) return !wide.steps && wide.whole == narrow.whole;
  const std::vector<DescribedStep>& steps = *narrow.steps;
  if (wide.steps->empty() || steps.empty()) return wide.steps->empty() && steps.empty();
  if (!subsumes_step(wide.steps->back(), steps.back())) return false;
  // Whether the steps so far can end on each step of `narrow`. Place 0 is the root.
  std::vector<bool> ends(steps.size() + 1);
  ends[0] = true;
  for (const DescribedStep& step : *wide.steps) {
    std::vector<bool> next(ends.size());
    bool ends_above = false;
    for (std::size_t i = 0; i < steps.size(); ++i) {
      ends_above = ends_above || ends[i];
      next[i + 1] = (step.step->is_below ? ends_above : ends[i] && !steps[i].step->is_below) &&
                    subsumes_step(step, steps[i]);
    }
    ends = std::move(next);
  }
  return ends.back();
}

}  // namespace

std::vector<Diagnostic> find_shadowed_rules(const schematron::Outline& outline) {
  std::vector<Diagnostic> warnings;
  for (const schematron::OutlinedPattern& pattern : outline.patterns) {
    std::vector<DescribedBranch> earlier;
    for (const schematron::OutlinedRule& rule : pattern.rules) {
      const auto count = static_cast<std::ptrdiff_t>(earlier.size());
      std::set<Location> takers;
      bool is_shadowed = true;
      for (const xslt::PatternBranch& branch : rule.context) {
        DescribedBranch own = describe(branch, rule.location);
        const auto taker =
            std::find_if(earlier.begin(), earlier.begin() + count,
                         [&](const DescribedBranch& other) { return subsumes_branch(other, own); });
        is_shadowed = is_shadowed && taker != earlier.begin() + count;
        if (is_shadowed) takers.insert(taker->rule);
        earlier.push_back(std::move(own));
      }
      if (!is_shadowed) continue;
      Diagnostic& warning = warnings.emplace_back();
      warning.location = rule.location;
      warning.message =
          "this rule never fires: in a pattern, only the first rule that matches a node does";
      for (const Location taker : takers)
        warning.notes.emplace_back(taker, "this rule matches first");
    }
  }
  return warnings;
}

}  // namespace hedge::compiler
