#include "compiler/assertions/projection.h"

#include <llvm/ADT/STLExtras.h>

#include "compiler/assertions/test_compiler.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

using assertions::ProjectionId;

// Unions in a path multiply the trie. Past this size the whole element is held.
constexpr std::size_t most_projection_nodes = 1000;

class Projector {
 public:
  explicit Projector(const Names& names) : names_(names) { nodes_.add({}); }

  void add(const xpath::Expr& test) { walk(test, {root}); }

  ProjectionId write(assertions::ProgramArrays<Vector>& arrays, ProjectionId id = root) const {
    const Node& node = nodes_[id];
    std::vector<assertions::ProjectionStep> steps;
    for (const auto& [name, child] : node.children) {
      if ((node.sees & assertions::sees_all) == 0) steps.push_back({name, write(arrays, child)});
    }
    arrays.projections.push_back({node.sees, append_all(arrays.steps, steps)});
    return static_cast<ProjectionId>(arrays.projections.size() - 1);
  }

 private:
  using Expr = xpath::Expr;
  using ExprKind = xpath::ExprKind;
  // The elements that a value may have, but for those inside one of which all is kept.
  using Reached = std::vector<ProjectionId>;

  static constexpr ProjectionId root{0};

  struct Node {
    std::uint32_t sees = assertions::sees_element;
    std::map<NameId, ProjectionId> children = {};
  };

  Reached keep(const Reached& reached, std::uint32_t sees = assertions::sees_all) {
    for (const ProjectionId id : reached) nodes_[id].sees |= sees;
    return {};
  }

  Reached walk(const Expr& expression, const Reached& focus) {
    const std::vector<Expr>& operands = expression.operands;
    switch (expression.kind) {
      case ExprKind::context_item: return focus;
      case ExprKind::variable: return variable(expression.name);
      case ExprKind::step: return filter(step(expression, focus), operands);
      case ExprKind::path: return walk(operands[1], walk(operands[0], focus));
      case ExprKind::filter: return filter(walk(operands[0], focus), {&operands[1], 1});
      case ExprKind::for_each:
      case ExprKind::some:
      case ExprKind::every: return bind(expression, focus);
      case ExprKind::conditional:
        walk(operands[0], focus);
        return walk_all(std::span(operands).subspan(1), focus);
      case ExprKind::sequence:
      case ExprKind::union_of:
      case ExprKind::intersect:
      case ExprKind::except: return walk_all(operands, focus);
      case ExprKind::all_of:
      case ExprKind::any_of:
      case ExprKind::node_comparison:
        return keep(walk_all(operands, focus), assertions::sees_element);
      case ExprKind::general_comparison:
      case ExprKind::value_comparison:
      case ExprKind::arithmetic:
      case ExprKind::sign:
      case ExprKind::cast:
      case ExprKind::castable: return keep(walk_all(operands, focus), assertions::sees_value);
      case ExprKind::call: return call(expression, focus);
      default: return keep(walk_all(operands, focus));
    }
  }

  Reached walk_all(std::span<const Expr> expressions, const Reached& focus) {
    Reached all;
    for (const Expr& expression : expressions) llvm::append_range(all, walk(expression, focus));
    sort_unique(all);
    return all;
  }

  Reached filter(Reached reached, std::span<const Expr> predicates) {
    walk_all(predicates, reached);
    return reached;
  }

  Reached step(const Expr& step, const Reached& focus) {
    using xpath::Axis;
    const xpath::SequenceType& test = step.type;
    if (step.axis == Axis::attribute) return keep(focus, assertions::sees_attributes);
    if (step.axis > Axis::descendant_or_self || nodes_.size() > most_projection_nodes)
      return keep({root});
    if (!is_named_step(step, Axis::child)) return keep(focus);
    const NameId name = names_.find(*test.uri, *test.local);
    Reached children;
    for (const ProjectionId id : focus) {
      if (!nodes_[id].children.contains(name)) {
        const ProjectionId child = nodes_.add({});
        nodes_[id].children[name] = child;
      }
      children.push_back(nodes_[id].children[name]);
    }
    return children;
  }

  Reached variable(const xpath::Name& name) {
    for (const auto& [bound, reached] : llvm::reverse(variables_)) {
      if (*bound == name) return reached;
    }
    return keep({root}, assertions::sees_value);
  }

  Reached bind(const Expr& expression, const Reached& focus) {
    Reached items = walk(expression.operands[0], focus);
    variables_.emplace_back(&expression.name, std::move(items));
    Reached body = walk(expression.operands[1], focus);
    variables_.pop_back();
    return expression.kind == ExprKind::for_each ? body : Reached();
  }

  Reached call(const Expr& call, const Reached& focus) {
    const Reached arguments = walk_all(call.operands, focus);
    if (is_call_of(call, {"root", "id", "idref", "element-with-id", "lang", "base-uri"}))
      return keep({root});
    if (is_call_of(call, {"count", "exists", "empty", "not", "boolean", "true", "false", "position",
                          "last", "name", "local-name", "namespace-uri", "current-date",
                          "current-dateTime", "current-time"})) {
      return {};
    }
    const bool takes_values =
        call.name.uri != xpath::fn_namespace ||
        is_call_of(call, {"sum", "avg", "min", "max", "abs", "round", "data", "number", "string",
                          "string-length", "normalize-space", "matches", "contains", "starts-with",
                          "ends-with", "distinct-values"});
    return keep(call.operands.empty() ? focus : arguments,
                takes_values ? assertions::sees_value : assertions::sees_all);
  }

  const Names& names_;
  IndexVector<ProjectionId, Node> nodes_;
  std::vector<std::pair<const xpath::Name*, Reached>> variables_;
};

}  // namespace

ProjectionId add_projection(std::span<const xpath::Expr* const> tests, const Names& names,
                            assertions::ProgramArrays<Vector>& arrays) {
  Projector projector(names);
  for (const xpath::Expr* test : tests) projector.add(*test);
  return projector.write(arrays);
}

}  // namespace hedge::compiler
