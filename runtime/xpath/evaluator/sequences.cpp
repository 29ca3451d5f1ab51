// The operations that make, map, filter and count sequences. Where they can, they pass items on one
// at a time, so that a test stops at the first that decides it.
#include <algorithm>

#include "runtime/xpath/evaluator/operations.h"

namespace hedge::xpath::operations {
namespace {

// Calls `f` with the focus on each item of the first operand.
template <class F>
bool visit_with_focus(Evaluator& evaluator, const Op& op, const Focus& outer, const F& f) {
  evaluator.check_stack();
  Focus focus = outer.on({}, 0, 0);
  const auto next = [&](Item item) {
    focus.item = item;
    ++focus.position;
    return f(focus);
  };
  if ((op.flags & needs_size) == 0) return visit(evaluator, op[0], outer, next);
  const Value items = value_of(evaluator, op[0], outer);
  focus.size = items_of(items).size();
  return stream_items(evaluator, items, next);
}

bool selects(Evaluator& evaluator, Value predicate, std::uint64_t position) {
  if (!is_number(predicate.type)) return effective_boolean_value(evaluator, predicate);
  return compare_numbers(predicate, make_integer(static_cast<std::int64_t>(position))) ==
         Order::equal;
}

bool passes_by_value(Evaluator& evaluator, const Op& filter, const Focus& focus) {
  const Memory::Mark mark = evaluator.memory().mark();
  const bool is_selected =
      selects(evaluator, value_of(evaluator, filter[1], focus), focus.position);
  evaluator.memory().release(mark);
  return is_selected;
}

inline bool passes(Evaluator& evaluator, const Op& filter, const Focus& focus) {
  return (filter.flags & is_boolean) != 0 ? truth_in_loop(evaluator, filter[1], focus)
                                          : passes_by_value(evaluator, filter, focus);
}

struct Range {
  Item first;
  std::uint64_t count = 0;

  Item at(Evaluator& evaluator, std::uint64_t index) const {
    std::int64_t small = 0;
    if (first.scale == 0 && !__builtin_add_overflow(first.integer, index, &small))
      return make_integer(small);
    return calculate_numbers(evaluator, Arithmetic::add, first,
                             make_integer(static_cast<std::int64_t>(index)));
  }
};

Range range_of(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Item first = value_of(evaluator, op[0], focus);
  const Item last = value_of(evaluator, op[1], focus);
  if (first.is_empty() || last.is_empty()) return {};
  const std::int64_t span =
      to_int64(calculate_numbers(evaluator, Arithmetic::subtract, last, first));
  if (span == INT64_MAX) evaluator.fail_at_limit("a range has too many items");
  return {first, span < 0 ? 0 : static_cast<std::uint64_t>(span) + 1};
}

// Such an operand has its whole value at hand.
bool is_stored(const Op& op) {
  return op.code == Code::local || op.code == Code::global || op.code == Code::cached;
}

// It may stop once the count is above `enough`.
std::uint64_t count_items(Evaluator& evaluator, const Op& op, const Focus& focus,
                          std::uint64_t enough) {
  if (is_stored(op)) {
    const Value value = value_of(evaluator, op, focus);
    return items_of(value).size();
  }
  if (Item node; find_only_node(op, focus, node)) return node.is_empty() ? 0 : 1;
  if (op.code == Code::range) return range_of(evaluator, op, focus).count;
  std::uint64_t count = 0;
  visit(evaluator, op, focus, [&](Item) { return ++count <= enough; });
  return count;
}

// The one position that a number selects, or 0.
std::uint64_t position_of(Evaluator& evaluator, Item number) {
  const double near = to_double(number);
  if (!(near >= 1 && near < 9e18)) return 0;
  const auto position = static_cast<std::uint64_t>(is_integer(number.type) ? number.integer : near);
  return selects(evaluator, number, position) ? position : 0;
}

}  // namespace

bool stream_sequence(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink) {
  for (std::uint32_t i = 0; i < op.count; ++i) {
    evaluator.spend(1);
    if (!stream(evaluator, op[i], focus, sink)) return false;
  }
  return true;
}

bool stream_range(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink) {
  const Range range = range_of(evaluator, op, focus);
  for (std::uint64_t i = 0; i < range.count; ++i) {
    evaluator.spend(4);
    if (!sink(range.at(evaluator, i))) return false;
  }
  return true;
}

bool stream_range_around(Evaluator& evaluator, const Op& op, const Focus& focus, Item value,
                         Sink sink) {
  const Range range = range_of(evaluator, op, focus);
  if (range.count == 0) return true;
  const Item last = range.at(evaluator, range.count - 1);
  if (!sink(range.first) || !sink(last)) return false;
  const Item number = cast(evaluator, value, Type::numeric);
  return compare_numbers(range.first, number) != Order::less ||
         compare_numbers(number, last) != Order::less ||
         sink(cast(evaluator, number, Type::integer));
}

Value evaluate_range(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Range range = range_of(evaluator, op, focus);
  Item* const items = evaluator.allocate<Item>(range.count);
  evaluator.spend(range.count);
  for (std::uint64_t i = 0; i < range.count; ++i) items[i] = range.at(evaluator, i);
  return make_sequence({items, range.count});
}

bool stream_map(Evaluator& evaluator, const Op& op, const Focus& outer, Sink sink) {
  if (Item node; find_only_node(op[0], outer, node)) {
    evaluator.check_stack();
    return node.is_empty() || stream(evaluator, op[1], outer.on(node), sink);
  }
  return visit_with_focus(evaluator, op, outer, [&](const Focus& focus) {
    return stream(evaluator, op[1], focus, sink);
  });
}

Value evaluate_map(Evaluator& evaluator, const Op& op, const Focus& outer) {
  if (Item node; find_only_node(op[0], outer, node))
    return node.is_empty() ? node : value_of(evaluator, op[1], outer.on(node));
  Gathered result(evaluator);
  visit_with_focus(evaluator, op, outer, [&](const Focus& focus) {
    const Value value = value_of(evaluator, op[1], focus);
    if (value.type == Type::sequence) evaluator.spend(value.size);
    result.add(value);
    return true;
  });
  return result.value();
}

bool test_map(Evaluator& evaluator, const Op& op, const Focus& outer) {
  if ((op[1].flags & gives_nodes) == 0) {
    return effective_boolean_value(evaluator, evaluate_map(evaluator, op, outer));
  }
  return !visit_with_focus(evaluator, op, outer, [&](const Focus& focus) {
    return !truth_in_loop(evaluator, op[1], focus);
  });
}

bool stream_filter(Evaluator& evaluator, const Op& op, const Focus& outer, Sink sink) {
  return visit_with_focus(evaluator, op, outer, [&](const Focus& focus) {
    return !passes(evaluator, op, focus) || sink(focus.item);
  });
}

bool test_filter(Evaluator& evaluator, const Op& op, const Focus& outer) {
  if ((op.flags & gives_nodes) == 0)
    return effective_boolean_value(evaluator, gather(evaluator, op, outer));
  return !visit_with_focus(evaluator, op, outer,
                           [&](const Focus& focus) { return !passes(evaluator, op, focus); });
}

Value evaluate_document_order(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Value value = value_of(evaluator, op[0], focus);
  if (value.type != Type::sequence) return value;
  const std::span<const Item> items = items_of(value);
  evaluator.spend(items.size());
  const std::size_t nodes = std::ranges::count_if(items, &Item::is_node);
  if (nodes == 0) return value;
  if (nodes != items.size())
    evaluator.fail("XPTY0018", "a path ends in both nodes and other items");
  const auto is_out_of_order = [](const Item& a, const Item& b) { return !precedes(a, b); };
  if (std::adjacent_find(items.begin(), items.end(), is_out_of_order) == items.end()) return value;
  evaluator.spend(4 * items.size());
  Items sorted(evaluator);
  sorted.append(items);
  sorted.resize(sort_nodes(sorted.span()));
  return sorted.value();
}

Value evaluate_set_operation(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Value left = value_of(evaluator, op[0], focus);
  const Value right = value_of(evaluator, op[1], focus);
  const std::span<const Item> others = items_of(right);
  Gathered result(evaluator);
  for (const Item node : items_of(left)) {
    evaluator.spend(2);
    const bool is_shared = std::binary_search(others.begin(), others.end(), node, precedes);
    if (is_shared == (op.code == Code::intersect)) result.add(node);
  }
  return result.value();
}

Value evaluate_item_at(Evaluator& evaluator, const Op& op, const Focus& focus) {
  if (op.count == 1 || is_stored(op[0])) {
    const Value value = value_of(evaluator, op[0], focus);
    if (value.is_empty()) return value;
    const std::span<const Item> items = items_of(value);
    if (op.count == 1) return items.back();
    const Value predicate = value_of(evaluator, op[1], focus);
    if (!is_number(predicate.type))
      return effective_boolean_value(evaluator, predicate) ? value : Value();
    const std::uint64_t position = position_of(evaluator, predicate);
    return position >= 1 && position <= items.size() ? items[position - 1] : Value();
  }
  // The predicate is evaluated only once there is an item for it.
  Gathered result(evaluator);
  std::uint64_t seen = 0;
  std::uint64_t wanted = 0;
  bool takes_all = false;
  visit(evaluator, op[0], focus, [&](Item item) {
    if (++seen == 1) {
      const Value predicate = value_of(evaluator, op[1], focus);
      if (is_number(predicate.type)) wanted = position_of(evaluator, predicate);
      takes_all = !is_number(predicate.type) && effective_boolean_value(evaluator, predicate);
    }
    if (takes_all || seen == wanted) result.add(item);
    return takes_all || seen < wanted;
  });
  return result.value();
}

Value evaluate_count(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return make_integer(static_cast<std::int64_t>(count_items(evaluator, op[0], focus, UINT64_MAX)));
}

bool test_count_is(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const std::uint64_t count = count_items(evaluator, op[0], focus, op.a);
  return satisfies(values::order_of<std::uint64_t>(count, op.a), static_cast<Relation>(op.mode));
}

}  // namespace hedge::xpath::operations
