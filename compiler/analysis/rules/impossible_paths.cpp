// Evaluates each expression on the grammar in place of a document. Predicates are taken to hold,
// and what a variable or a function gives is not known. One operand of a union may be for another
// kind of document, so a union is blamed only if all of it is impossible.
#include <llvm/ADT/STLExtras.h>

#include <set>

#include "compiler/analysis/paths/schema_paths.h"
#include "compiler/analysis/rules/advice.h"
#include "compiler/frontend/xslt/expressions.h"

namespace hedge::compiler {
namespace {

using xpath::Expr;
using xpath::ExprKind;

// Nothing if it is not known.
using PossibleNodes = std::optional<NodeSetId>;

std::optional<PathAxis> path_axis_of(xpath::Axis axis) {
  switch (axis) {
    case xpath::Axis::child: return PathAxis::child;
    case xpath::Axis::attribute: return PathAxis::attribute;
    case xpath::Axis::self: return PathAxis::self;
    case xpath::Axis::descendant: return PathAxis::descendant;
    case xpath::Axis::descendant_or_self: return PathAxis::descendant_or_self;
    case xpath::Axis::parent: return PathAxis::parent;
    case xpath::Axis::ancestor: return PathAxis::ancestor;
    case xpath::Axis::ancestor_or_self: return PathAxis::ancestor_or_self;
    case xpath::Axis::following_sibling:
    case xpath::Axis::preceding_sibling: return PathAxis::sibling;
    case xpath::Axis::following:
    case xpath::Axis::preceding: return PathAxis::anywhere;
    case xpath::Axis::namespaces: break;
  }
  return std::nullopt;
}

class PathChecker {
 public:
  explicit PathChecker(const Grammar& grammar) : paths_(grammar, SchemaPaths::Wildcards::foreign) {}

  void check(const schematron::OutlinedRule& rule) {
    std::vector<Expr> branches;
    for (const xslt::PatternBranch& branch : rule.context)
      branches.push_back(xslt::selection_of(branch));
    outcome_ = "the rule never fires";
    current_ = std::nullopt;
    const PossibleNodes context = either(branches, SchemaPaths::document);
    if (context == SchemaPaths::nothing) return;
    outcome_ = "the path selects nothing";
    current_ = context;
    for (const Expr& expression : rule.expressions) walk(expression, context);
  }

  // The instances of an abstract pattern repeat its places.
  std::vector<Diagnostic> finish() {
    std::set<std::pair<Location, std::string>> seen;
    llvm::erase_if(warnings_, [&](const Diagnostic& one) {
      return !seen.emplace(one.location, one.message).second;
    });
    return std::move(warnings_);
  }

 private:
  PossibleNodes united(PossibleNodes a, PossibleNodes b) {
    return a && b ? PossibleNodes(paths_.unite(*a, *b)) : std::nullopt;
  }

  PossibleNodes walk(const Expr& expr, PossibleNodes focus) {
    switch (expr.kind) {
      case ExprKind::context_item: return focus;
      case ExprKind::root:
        return focus && focus != SchemaPaths::nothing ? SchemaPaths::document : focus;
      case ExprKind::step: return filtered(step(expr, focus), expr.operands);
      case ExprKind::filter:
        return filtered(walk(expr.operands[0], focus), std::span(expr.operands).subspan(1));
      case ExprKind::path:
      case ExprKind::simple_map: {
        const PossibleNodes left = walk(expr.operands[0], focus);
        return left == SchemaPaths::nothing ? left : walk(expr.operands[1], left);
      }
      case ExprKind::union_of: return either(expr.operands, focus);
      case ExprKind::inline_function: return std::nullopt;
      default:
        for (const Expr& operand : expr.operands) walk(operand, focus);
        return xslt::is_call(expr, "current") ? current_ : std::nullopt;
    }
  }

  PossibleNodes filtered(PossibleNodes nodes, std::span<const Expr> predicates) {
    if (nodes == SchemaPaths::nothing) return nodes;
    const char* const outer = std::exchange(outcome_, "the path selects nothing");
    for (const Expr& predicate : predicates) walk(predicate, nodes);
    outcome_ = outer;
    return nodes;
  }

  PossibleNodes either(const std::vector<Expr>& operands, PossibleNodes focus) {
    PossibleNodes all = SchemaPaths::nothing;
    std::optional<Diagnostic> reason;
    for (const Expr& operand : operands) {
      const std::size_t before = warnings_.size();
      const PossibleNodes nodes = walk(operand, focus);
      all = united(all, nodes);
      if (nodes != SchemaPaths::nothing || warnings_.size() == before) continue;
      if (!reason) reason = warnings_.back();
      warnings_.resize(before);
    }
    if (all == SchemaPaths::nothing && reason) warnings_.push_back(*reason);
    return all;
  }

  PossibleNodes step(const Expr& expr, PossibleNodes from) {
    const std::optional<PathAxis> axis = path_axis_of(expr.axis);
    if (!from || !axis) return std::nullopt;
    PathTest test;
    if (expr.type.kinds == xpath::bit_of(tree::Kind::element))
      test = {PathTest::Kind::element, expr.type.uri, expr.type.local};
    if (expr.type.kinds == xpath::bit_of(tree::Kind::attribute))
      test = {PathTest::Kind::attribute, expr.type.uri, expr.type.local};
    const NodeSetId nodes = paths_.step(*from, *axis, test);
    if (nodes != SchemaPaths::nothing) return nodes;
    // A step such as `*` that finds nothing is no misspelling.
    if (!test.local || from == SchemaPaths::nothing) return std::nullopt;
    std::string message =
        format("{0}: no valid document has {1} '{2}'{3} here", outcome_,
               test.kind == PathTest::Kind::element ? "an element" : "an attribute", *test.local,
               test.uri.value_or("").empty() ? "" : " in '" + *test.uri + "'");
    if (const std::optional<std::string> name = paths_.suggest(*from, *axis, test))
      message += "; did you mean '" + *name + "'?";
    warnings_.push_back({expr.location, std::move(message)});
    return nodes;
  }

  SchemaPaths paths_;
  PossibleNodes current_;
  const char* outcome_ = "";
  std::vector<Diagnostic> warnings_;
};

}  // namespace

std::vector<Diagnostic> find_impossible_paths(const schematron::Outline& outline,
                                              const Grammar& grammar) {
  // A DTD knows names by their prefixes, which a rule set does not.
  if (grammar.naming == Naming::literal) return {};
  PathChecker checker(grammar);
  for (const schematron::OutlinedPattern& pattern : outline.patterns) {
    if (pattern.is_for_other_documents) continue;
    for (const schematron::OutlinedRule& rule : pattern.rules) checker.check(rule);
  }
  return checker.finish();
}

}  // namespace hedge::compiler
