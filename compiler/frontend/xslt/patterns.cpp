#include "compiler/frontend/xslt/patterns.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <algorithm>

#include "compiler/frontend/xslt/expressions.h"

namespace hedge::compiler::xslt {
namespace {

using tree::Kind;
using xpath::Axis;
using xpath::bit_of;
using xpath::ExprKind;

constexpr std::uint8_t child_kinds =
    bit_of(Kind::element) | bit_of(Kind::text) | bit_of(Kind::comment) | bit_of(Kind::instruction);
// Unions inside a path are multiplied out.
constexpr std::size_t most_paths = 64;

bool is_never_a_number(const Expr& expr) {
  constexpr llvm::StringRef functions =
      "not boolean true false exists empty contains starts-with ends-with matches lang deep-equal "
      "normalize-space string name local-name namespace-uri concat substring substring-before "
      "substring-after translate replace lower-case upper-case contains-token doc-available key id";
  switch (expr.kind) {
    case ExprKind::general_comparison:
    case ExprKind::value_comparison:
    case ExprKind::node_comparison:
    case ExprKind::all_of:
    case ExprKind::any_of:
    case ExprKind::some:
    case ExprKind::every:
    case ExprKind::instance_of:
    case ExprKind::castable:
    case ExprKind::union_of:
    case ExprKind::intersect:
    case ExprKind::except:
    case ExprKind::root:
    case ExprKind::step: return true;
    case ExprKind::path:
    case ExprKind::let: return is_never_a_number(expr.operands[1]);
    case ExprKind::filter: return is_never_a_number(expr.operands[0]);
    case ExprKind::conditional:
      return is_never_a_number(expr.operands[1]) && is_never_a_number(expr.operands[2]);
    case ExprKind::call:
      return expr.name.uri == xpath::fn_namespace &&
             llvm::is_contained(llvm::split(functions, ' '), expr.name.local);
    default: return false;
  }
}

// Under the focus of the expression itself.
bool reads_position(const Expr& expr) {
  if (is_call(expr, "position") || is_call(expr, "last")) return true;
  if (expr.kind == ExprKind::step) return false;
  if (expr.kind == ExprKind::path || expr.kind == ExprKind::filter ||
      expr.kind == ExprKind::simple_map) {
    return reads_position(expr.operands[0]);
  }
  return llvm::any_of(expr.operands, reads_position);
}

bool may_count(const Expr& predicate) {
  return !is_never_a_number(predicate) || reads_position(predicate);
}

// The predicate at `index` of a step to children, as a test of the child alone.
std::optional<Expr> without_position(const Expr& step, std::size_t index) {
  const Expr& predicate = step.operands[index];
  if (!may_count(predicate)) return predicate;
  if (step.axis != Axis::child) return std::nullopt;
  const std::vector<Expr> earlier(step.operands.begin(),
                                  step.operands.begin() + static_cast<std::ptrdiff_t>(index));
  const bool is_first =
      predicate.kind == ExprKind::literal && predicate.text == "1" && !is_string_literal(predicate);
  if ((is_first || is_call(predicate, "last")) && llvm::none_of(earlier, may_count)) {
    const Axis axis = is_first ? Axis::preceding_sibling : Axis::following_sibling;
    return expand(predicate.location, "empty($_1[1])", step_of(axis, step.type, earlier));
  }
  if (reads_position(predicate) || predicate.kind == ExprKind::literal) return std::nullopt;
  // A variable or a call, which is hardly ever a number.
  return expand(predicate.location,
                "let $own:node := ., $own:value := $_1 return "
                "if ($own:value instance of xs:numeric) "
                "then $own:value = count(../$_2[. << $own:node]) + 1 else boolean($own:value)",
                predicate, step_of(Axis::child, step.type, earlier));
}

struct PartialPath {
  std::vector<PatternStep> steps;
  bool goes_below = true;
};

xpath::SequenceType test_on_axis(const Expr& step) {
  xpath::SequenceType test = step.type;
  if (step.axis == Axis::attribute) test.kinds &= bit_of(Kind::attribute);
  if (step.axis == Axis::child || step.axis == Axis::descendant) test.kinds &= child_kinds;
  return test;
}

bool extend_by_step(std::vector<PartialPath>& paths, const Expr& step) {
  if (step.axis == Axis::descendant_or_self && step.type.kinds == xpath::all_kinds &&
      step.operands.empty()) {
    for (PartialPath& path : paths) path.goes_below = true;
    return true;
  }
  if (step.axis != Axis::child && step.axis != Axis::attribute && step.axis != Axis::descendant)
    return false;
  PatternStep added{false, test_on_axis(step)};
  for (std::size_t index = 0; index < step.operands.size(); ++index) {
    std::optional<Expr> predicate = without_position(step, index);
    if (!predicate) return false;
    added.predicates.push_back(std::move(*predicate));
  }
  for (PartialPath& path : paths) {
    added.is_below = std::exchange(path.goes_below, false) || step.axis == Axis::descendant;
    path.steps.push_back(added);
  }
  return true;
}

// False if the result is no set of downward paths.
bool extend(std::vector<PartialPath>& paths, const Expr& expr) {
  switch (expr.kind) {
    case ExprKind::root:
      paths[0].goes_below = false;
      return paths.size() == 1 && paths[0].steps.empty();
    case ExprKind::step: return extend_by_step(paths, expr);
    case ExprKind::path: return extend(paths, expr.operands[0]) && extend(paths, expr.operands[1]);
    case ExprKind::union_of: {
      std::vector<PartialPath> others = paths;
      if (!extend(paths, expr.operands[0]) || !extend(others, expr.operands[1])) return false;
      llvm::append_range(paths, others);
      return paths.size() <= most_paths;
    }
    case ExprKind::filter:
      if (may_count(expr.operands[1]) || !extend(paths, expr.operands[0])) return false;
      for (PartialPath& path : paths) {
        if (path.steps.empty() || path.goes_below) return false;
        path.steps.back().predicates.push_back(expr.operands[1]);
      }
      return true;
    default: return false;
  }
}

bool is_pattern(const Expr& expr) {
  switch (expr.kind) {
    case ExprKind::step: return expr.axis <= Axis::descendant_or_self;
    case ExprKind::filter: return is_pattern(expr.operands[0]);
    case ExprKind::path:
    case ExprKind::union_of:
    case ExprKind::intersect:
    case ExprKind::except: return llvm::all_of(expr.operands, is_pattern);
    case ExprKind::root:
    case ExprKind::variable:
    case ExprKind::context_item: return true;
    default:
      return is_call(expr, "key") || is_call(expr, "id") || is_call(expr, "element-with-id") ||
             is_call(expr, "doc") || is_call(expr, "root");
  }
}

template <class E>
E& start_of(E& expr) {
  const bool is_compound = expr.kind == ExprKind::path || expr.kind == ExprKind::filter;
  return is_compound ? start_of(expr.operands[0]) : expr;
}

double default_priority_of(const Expr& branch) {
  if (branch.kind == ExprKind::root) return -0.5;
  if (branch.kind == ExprKind::context_item) return -1;
  if (branch.kind == ExprKind::filter && start_of(branch).kind == ExprKind::context_item) return 1;
  if (branch.kind != ExprKind::step || !branch.operands.empty()) return 0.5;
  const xpath::SequenceType& test = branch.type.parts.empty() ? branch.type : branch.type.parts[0];
  if (test.local && (test.uri || test.kinds == bit_of(Kind::instruction))) return 0;
  return test.local || test.uri ? -0.25 : -0.5;
}

void add_branches(Expr expr, std::vector<PatternBranch>& branches) {
  if (expr.kind == ExprKind::union_of) {
    for (Expr& operand : expr.operands) add_branches(std::move(operand), branches);
    return;
  }
  Expr& start = start_of(expr);
  if (start.kind == ExprKind::step && start.type.kinds == bit_of(Kind::document))
    start.axis = Axis::self;
  const double priority = default_priority_of(expr);
  std::vector<PartialPath> paths(1);
  if (!extend(paths, expr) ||
      llvm::any_of(paths, [](const PartialPath& path) { return path.goes_below; })) {
    branches.push_back({std::move(expr), std::nullopt, priority});
    return;
  }
  for (PartialPath& path : paths) branches.push_back({expr, std::move(path.steps), priority});
}

xpath::SequenceType last_test_in(const Expr& expr) {
  switch (expr.kind) {
    case ExprKind::step: return test_on_axis(expr);
    case ExprKind::path: return last_test_in(expr.operands[1]);
    case ExprKind::filter:
    case ExprKind::intersect:
    case ExprKind::except: return last_test_in(expr.operands[0]);
    case ExprKind::root: return {xpath::Type::node, xpath::Occurrence::one, bit_of(Kind::document)};
    default: return {xpath::Type::node};
  }
}

}  // namespace

llvm::Expected<std::vector<PatternBranch>> branches_of(const Expr& pattern) {
  if (!is_pattern(pattern)) {
    return error_at(
        pattern.location,
        "this is no pattern: outside predicates, a pattern has only paths that go down, "
        "joined by '|' [XTSE0340]");
  }
  Expr copy = pattern;
  spread_context(copy);
  std::vector<PatternBranch> branches;
  add_branches(std::move(copy), branches);
  return branches;
}

xpath::SequenceType last_test_of(const PatternBranch& branch) {
  return branch.steps && !branch.steps->empty() ? branch.steps->back().test
                                                : last_test_in(branch.whole);
}

Expr test_of(const std::vector<PatternStep>& steps) {
  if (steps.empty()) return expand({}, "self::document-node()");
  std::optional<Expr> above;
  if (!steps[0].is_below) above = expand({}, "parent::document-node()");
  for (std::size_t i = 0;; ++i) {
    std::vector<Expr> predicates;
    if (above) predicates.push_back(std::move(*above));
    llvm::append_range(predicates, steps[i].predicates);
    if (i + 1 == steps.size()) return step_of(Axis::self, steps[i].test, std::move(predicates));
    above = step_of(steps[i + 1].is_below ? Axis::ancestor : Axis::parent, steps[i].test,
                    std::move(predicates));
  }
}

Expr selection_of(const PatternBranch& branch) {
  const Expr& whole = branch.whole;
  const ExprKind start = start_of(whole).kind;
  if (start == ExprKind::root || start == ExprKind::call || start == ExprKind::variable)
    return whole;
  if (start == ExprKind::context_item) {
    return expand(whole.location, "descendant-or-self::node()/(., @*)/$_1", whole);
  }
  return expand(whole.location, "descendant-or-self::node()/$_1", whole);
}

llvm::Expected<std::vector<TemplateRule>> rules_of(const Stylesheet& stylesheet, const Name& mode) {
  std::vector<TemplateRule> rules;
  // Where all else is equal, the last one wins.
  for (const Template& source : llvm::reverse(stylesheet.templates)) {
    const bool is_in_mode =
        llvm::is_contained(source.modes, mode) || llvm::is_contained(source.modes, all_modes);
    if (!source.match || !is_in_mode) continue;
    HEDGE_TRY(std::vector<PatternBranch> branches, branches_of(*source.match));
    for (PatternBranch& branch : branches) {
      const double priority = source.priority.value_or(branch.default_priority);
      rules.push_back({&source, std::move(branch), priority});
    }
  }
  std::ranges::stable_sort(rules, [](const TemplateRule& a, const TemplateRule& b) {
    return std::pair(a.source->precedence, a.priority) >
           std::pair(b.source->precedence, b.priority);
  });
  return rules;
}

NoMatch no_match_of(const Stylesheet& stylesheet, const Name& mode) {
  for (const Mode& declared : stylesheet.modes) {
    if (declared.name == mode) return declared.no_match;
  }
  return NoMatch::text_only_copy;
}

}  // namespace hedge::compiler::xslt
