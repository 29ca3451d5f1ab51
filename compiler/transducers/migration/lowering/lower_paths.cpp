// Paths and patterns.
#include <algorithm>

#include "compiler/transducers/migration/lowering/xpath_lowering.h"

namespace hedge::compiler::migration {
namespace {

using tree::Kind;
using xpath::Axis;
using xpath::bit_of;
using xpath::ExprKind;

constexpr std::size_t most_paths = 256;
constexpr std::size_t deepest_lowering = 2000;

Selection followed_by(const Selection& firsts, const Selection& seconds) {
  Selection all;
  for (const Path& first : firsts) {
    for (const Path& second : seconds) append_all(all.emplace_back(first), second);
  }
  return all;
}

bool may_end_at_attribute(const Path& path) {
  const auto last = std::find_if(path.rbegin(), path.rend(), [](const Step& step) {
    return step.kind == Step::Kind::child || step.kind == Step::Kind::attribute;
  });
  return last == path.rend() || last->kind == Step::Kind::attribute;
}

}  // namespace

XPathLowering::Nesting::Nesting(XPathLowering& lowering, const Expr* expr)
    : lowering_(lowering), was_xpath1_(lowering.is_xpath1_) {
  if (expr != nullptr) lowering.is_xpath1_ = lowering.is_xpath1(*expr);
  if (++lowering.depth_ > deepest_lowering)
    lowering.setting_.give_up("variables refer to each other too deeply");
}

XPathLowering::Nesting::~Nesting() {
  --lowering_.depth_;
  lowering_.is_xpath1_ = was_xpath1_;
}

bool XPathLowering::Nesting::is_too_deep() const { return !lowering_.setting_.spend(5); }

bool XPathLowering::is_xpath1(const Expr& expr) const {
  return expr.context ? expr.context->version == xpath::Version::xpath1 : is_xpath1_;
}

bool XPathLowering::descends(const Selection& selection) {
  return std::ranges::all_of(
      selection, [](const Path& path) { return std::ranges::all_of(path, &Step::descends); });
}

Selection XPathLowering::unknown_paths(const Expr& expr, EnvironmentId environment) {
  return {{{Step::Kind::unknown, {}, guess(expr, environment)}}};
}

Selection XPathLowering::paths(const Expr& expr, EnvironmentId environment) {
  const Nesting nesting(*this, &expr);
  if (nesting.is_too_deep()) return {};
  switch (expr.kind) {
    case ExprKind::context_item: return {{}};
    case ExprKind::root: return {{{Step::Kind::root}}};
    case ExprKind::step: return step_paths(expr, environment);
    case ExprKind::filter: return filter_paths(expr, environment);
    case ExprKind::union_of: {
      Selection all = paths(expr.operands[0], environment);
      append_all(all, paths(expr.operands[1], environment));
      return all;
    }
    case ExprKind::path: {
      Environment inner = environments_.moved(environment);
      inner.is_in_predicate = true;
      const Selection left = paths(expr.operands[0], environment);
      const Selection right = paths(expr.operands[1], environments_.add(std::move(inner)));
      if (left.size() * right.size() <= most_paths) return followed_by(left, right);
      break;
    }
    case ExprKind::variable: {
      const BindingId id = environments_.find(environment, expr.name);
      const Binding& binding = environments_[id];
      if (type_of(expr, environment) != Type::nodes) break;
      if (binding.has_moved || binding.is_global) return {{{Step::Kind::variable, {}, ever, id}}};
      return paths(*binding.variable->select, binding.environment);
    }
    default:
      if (calls(expr, "current") && !environments_[environment].is_in_predicate) return {{}};
      if (expr.kind == ExprKind::sequence && expr.operands.empty()) return {};
  }
  return unknown_paths(expr, environment);
}

QueryId XPathLowering::predicate(const Expr& expr, EnvironmentId environment, QueryId list) {
  Environment moved = environments_.moved(environment);
  moved.list = list;
  moved.is_in_predicate = true;
  const EnvironmentId inner = environments_.add(std::move(moved));
  const Type type = type_of(expr, inner);
  if (type != Type::number && type != Type::unknown) return boolean(expr, inner);
  QueryId test = none<QueryId>;
  if (calls(expr, "last")) test = has_position(list, true, xpath::Relation::equal, 1);
  if (const std::optional<Constant> number = constant(expr, inner)) {
    test = has_position(list, false, xpath::Relation::equal,
                        std::strtod(number->text.c_str(), nullptr));
  }
  return test == none<QueryId> ? guess(expr, inner) : test;
}

Selection XPathLowering::step_paths(const Expr& expr, EnvironmentId environment) {
  constexpr std::uint8_t attribute = bit_of(Kind::attribute);
  NodeTest test{expr.type.kinds, expr.type.uri, expr.type.local};
  if (!expr.type.parts.empty() || expr.type.annotation != xpath::Type::item)
    return unknown_paths(expr, environment);
  if (expr.axis == Axis::attribute) test.kinds &= attribute;
  if (expr.axis == Axis::child || expr.axis == Axis::descendant)
    test.kinds &= ~(attribute | bit_of(Kind::document));
  Step step{Step::Kind::self, tests.intern(std::move(test))};
  for (const Expr& filter : expr.operands) {
    const std::optional<Constant> number = constant(filter, environment);
    if (expr.axis == Axis::ancestor && &filter == &expr.operands.back() && number &&
        number->is_number && number->text == "1") {
      return {{{Step::Kind::nearest_ancestor, step.test, step.predicate}}};
    }
    const QueryId list = expr.axis == Axis::child ? passes(step) : none<QueryId>;
    step.predicate = queries_.both(step.predicate, predicate(filter, environment, list));
  }
  const auto on = [&](Step::Kind kind) { return Step{kind, step.test, step.predicate}; };
  const Step below{Step::Kind::any_below};
  switch (expr.axis) {
    case Axis::self: return {{step}};
    case Axis::child: return {{on(Step::Kind::child)}};
    case Axis::attribute: return {{on(Step::Kind::attribute)}};
    case Axis::descendant: return {{below, on(Step::Kind::child)}};
    case Axis::descendant_or_self: return {passes(step) == ever ? Path{below} : Path{below, step}};
    case Axis::parent: return {{on(Step::Kind::parent)}};
    case Axis::ancestor: return {{on(Step::Kind::ancestor)}};
    case Axis::ancestor_or_self: return {{step}, {on(Step::Kind::ancestor)}};
    case Axis::preceding_sibling: return {{on(Step::Kind::preceding_sibling)}};
    case Axis::following_sibling: return {{on(Step::Kind::following_sibling)}};
    default: return unknown_paths(expr, environment);
  }
}

Selection XPathLowering::filter_paths(const Expr& filter, EnvironmentId environment) {
  const Selection items = paths(filter.operands[0], environment);
  return followed_by(
      items,
      {{{Step::Kind::self, {}, predicate(filter.operands[1], environment, list_of(items))}}});
}

QueryId XPathLowering::passes(const Step& step) {
  return queries_.both(step.test == TestId{} ? ever : queries_.add({Op::is, index_of(step.test)}),
                       step.predicate);
}

QueryId XPathLowering::list_of(const Selection& selection) {
  QueryId list = never;
  for (const Path& path : selection) {
    QueryId all = ever;
    for (const Step& step : path) {
      if (step.kind != (&step == path.data() ? Step::Kind::child : Step::Kind::self))
        return none<QueryId>;
      all = queries_.both(all, passes(step));
    }
    if (path.empty()) return none<QueryId>;
    list = queries_.either(list, all);
  }
  return list;
}

QueryId XPathLowering::visit(Selection selection, QueryId for_attributes, QueryId for_others) {
  if (selection == Selection{{}} && for_attributes == for_others) return for_others;
  if (for_others == never) std::erase_if(selection, std::not_fn(may_end_at_attribute));
  if (std::ranges::none_of(selection, may_end_at_attribute)) for_attributes = never;
  if (selection.empty() || (for_attributes == never && for_others == never)) return never;
  return queries_.add({Op::visit,
                       index_of(selections.intern(std::move(selection))),
                       0,
                       0,
                       {for_attributes, for_others}});
}

bool XPathLowering::has_guess(QueryId id) {
  if (const auto known = has_guess_.find(id); known != has_guess_.end()) return known->second;
  const Query& query = queries_[id];
  bool found = query.op == Op::guess || query.op == Op::unknown;
  for (const QueryId operand : query.operands) found |= has_guess(operand);
  for (const Path& path : query.op == Op::visit ? selections[SelectionId{query.a}] : Selection()) {
    for (const Step& step : path) found |= has_guess(step.predicate);
  }
  return has_guess_[id] = found;
}

// A guess is made once for the node that it is about. But an ancestor, a sibling or a descendant is
// seen from many nodes, and the answer may differ between them, as it does with current(). So a
// test on those that has a guess is guessed as a whole, by each node that asks.
QueryId XPathLowering::seen_from_many(QueryId test) {
  if (!has_guess(test)) return test;
  return guesses_of_paths_.try_emplace({test, none<QueryId>}, queries_.new_guess()).first->second;
}

bool XPathLowering::guesses_at_any_depth(const Selection& selection, QueryId condition) {
  return std::ranges::any_of(selection, [&](const Path& path) {
    const auto below = std::ranges::find(path, Step::Kind::any_below, &Step::kind);
    return below != path.end() &&
           (has_guess(condition) || std::any_of(below, path.end(), [&](const Step& step) {
              return has_guess(step.predicate);
            }));
  });
}

QueryId XPathLowering::nearest(QueryId test, QueryId condition) {
  if (test == never || condition == never) return never;
  const QueryId query = seen_from_many(queries_.add({Op::nearest, 0, 0, 0, {test, condition}}));
  if (queries_[query].op == Op::nearest) upward_tests.insert(query);
  return query;
}

// The condition at the one node that a step up selects.
QueryId XPathLowering::above(const Step& step, QueryId condition) {
  if (step.kind == Step::Kind::parent) return nearest(ever, queries_.both(passes(step), condition));
  if (step.kind == Step::Kind::nearest_ancestor) return nearest(passes(step), condition);
  if (queries_.is_constant(condition)) return condition;
  const QueryId is_root = is({bit_of(Kind::document)});
  return queries_.choose(is_root, condition, nearest(is_root, condition));
}

QueryId XPathLowering::ask(BindingId binding, QueryId condition) {
  return environments_[binding].is_global ? above({Step::Kind::root}, condition)
                                          : environments_.ask(binding, condition);
}

Selection XPathLowering::through_variable(const Step& variable, std::span<const Step> rest) {
  const Binding& binding = environments_[variable.binding];
  return followed_by(paths(*binding.variable->select, binding.environment),
                     {{rest.begin(), rest.end()}});
}

QueryId XPathLowering::exists(const Selection& selection, QueryId condition) {
  if (descends(selection) && !guesses_at_any_depth(selection, condition))
    return visit(selection, condition, condition);
  QueryId any = never;
  for (const Path& path : selection) any = queries_.either(any, exists(std::span(path), condition));
  return any;
}

QueryId XPathLowering::exists(std::span<const Step> path, QueryId condition) {
  const Nesting nesting(*this);
  if (path.empty() || nesting.is_too_deep()) return condition;
  if (const auto end = std::ranges::find_if_not(path, &Step::descends); end != path.begin()) {
    const QueryId rest = exists(std::span(end, path.end()), condition);
    const Selection below{{path.begin(), end}};
    return guesses_at_any_depth(below, rest) ? seen_from_many(visit(below, rest, rest))
                                             : visit(below, rest, rest);
  }
  const Step& step = path[0];
  if (step.kind == Step::Kind::variable) {
    return ask(step.binding, exists(through_variable(step, path.subspan(1)), condition));
  }
  const QueryId rest = exists(path.subspan(1), condition);
  switch (step.kind) {
    case Step::Kind::ancestor: return nearest(queries_.both(passes(step), rest), ever);
    case Step::Kind::preceding_sibling:
    case Step::Kind::following_sibling:
      return seen_from_many(queries_.add({Op::siblings,
                                          step.kind == Step::Kind::following_sibling,
                                          1,
                                          0,
                                          {queries_.both(passes(step), rest)}}));
    case Step::Kind::unknown:
      return guesses_of_paths_.try_emplace({step.predicate, rest}, queries_.new_guess())
          .first->second;
    default: return above(step, rest);
  }
}

// A condition on the first node of a selection, which may lead up before it descends. It is false
// if the way up leads nowhere, and none if the selection is of another kind.
QueryId XPathLowering::about_first(const Selection& selection,
                                   llvm::function_ref<QueryId(const Selection&)> condition) {
  const Nesting nesting(*this);
  if (nesting.is_too_deep()) return never;
  if (descends(selection)) return condition(selection);
  if (selection.size() != 1) return none<QueryId>;
  const Step& step = selection[0][0];
  const Path rest(selection[0].begin() + 1, selection[0].end());
  if (step.kind != Step::Kind::self && (step.descends() || step.kind > Step::Kind::variable))
    return none<QueryId>;
  const QueryId inner = about_first(
      step.kind == Step::Kind::variable ? through_variable(step, rest) : Selection{rest},
      condition);
  if (inner == none<QueryId>) return inner;
  if (step.kind == Step::Kind::self) return queries_.both(passes(step), inner);
  return step.kind == Step::Kind::variable ? ask(step.binding, inner) : above(step, inner);
}

QueryId XPathLowering::pattern(const Expr& branch) {
  QueryId any = never;
  for (const Path& path : paths(branch, EnvironmentId{})) {
    QueryId matches = ever;
    for (const Step& step : path) {
      if (step.kind == Step::Kind::root) {
        matches = is({bit_of(Kind::document)});
      } else if (step.kind == Step::Kind::any_below) {
        matches = matches == is({bit_of(Kind::document)})
                      ? ever
                      : queries_.either(matches, matches == ever ? ever : nearest(matches, ever));
      } else if (step.descends()) {
        const bool stays = step.kind == Step::Kind::self || matches == ever;
        matches = queries_.both(passes(step), stays ? matches : nearest(ever, matches));
      } else {
        matches = guess(branch, EnvironmentId{});
      }
    }
    any = queries_.either(any, matches);
  }
  return any;
}

}  // namespace hedge::compiler::migration
