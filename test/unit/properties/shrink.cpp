#include "test/unit/properties/shrink.h"

#include <algorithm>
#include <utility>

namespace hedge::properties {
namespace {

template <class T>
bool try_instead(T& part, T smaller, const std::function<bool()>& fails) {
  std::swap(part, smaller);
  if (fails()) return true;
  std::swap(part, smaller);
  return false;
}

template <class Container>
bool drop_items(Container& items, std::size_t least, const std::function<bool()>& fails) {
  const std::size_t before = items.size();
  for (std::size_t i = before; i > 0 && items.size() > least; --i) {
    Container fewer = items;
    fewer.erase(std::next(fewer.begin(), i - 1));
    try_instead(items, std::move(fewer), fails);
  }
  return items.size() < before;
}

bool has_attribute(const Expression& expression) {
  return expression.op == Op::attribute || std::ranges::any_of(expression.operands, has_attribute);
}

bool shrink(Expression& expression, const std::function<bool()>& fails) {
  if (expression.op == Op::empty) return false;
  if (try_instead(expression, {}, fails)) return true;
  // An attribute wildcard must stay repeated.
  if (expression.op != Op::repeat || !has_attribute(expression)) {
    for (std::size_t i = 0; i < expression.operands.size(); ++i) {
      if (try_instead(expression, expression.operands[i], fails)) return true;
    }
  }
  bool shrank = drop_items(expression.operands, 2, fails);
  for (Expression& operand : expression.operands) shrank |= shrink(operand, fails);
  return shrank;
}

}  // namespace

bool shrink(Node& root, const std::function<bool()>& fails) {
  bool shrank = drop_items(root.children, 0, fails);
  shrank |= drop_items(root.attributes, 0, fails);
  for (Node& child : root.children) shrank |= shrink(child, fails);
  return shrank;
}

bool shrink(Model& model, const std::function<bool()>& fails) {
  bool shrank = false;
  for (Rule& rule : model.rules) shrank |= shrink(rule.content, fails);
  return shrank;
}

}  // namespace hedge::properties
