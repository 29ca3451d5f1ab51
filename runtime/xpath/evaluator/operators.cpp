// Comparisons and arithmetic, and the conversions of XPath 1.0.
#include <algorithm>
#include <cmath>

#include "runtime/xpath/evaluator/operations.h"
#include "runtime/xpath/items/texts.h"

namespace hedge::xpath::operations {
namespace {

Item single_atom(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Value value = atoms_at(evaluator, op, focus);
  if (value.type == Type::sequence) {
    evaluator.fail("XPTY0004", "an operand must be one value, but there are ", value.size);
  }
  return value;
}

// XPath 1.0 knows neither exponents, nor a plus sign, nor INF.
double number_1(Evaluator& evaluator, Item item) {
  if (!item.is_node() && !is_textual(item.type)) return number_of(item);
  const std::string_view text = values::trimmed(string_of(evaluator, item));
  const auto is_allowed = [](char c) { return values::is_digit(c) || c == '.' || c == '-'; };
  return std::ranges::all_of(text, is_allowed) ? number_of(make_string(text)) : NAN;
}

std::string_view string_1(Evaluator& evaluator, Item item) {
  if (!is_floating(item.type) || is_nan(item)) return string_of(evaluator, item);
  if (std::isinf(item.number)) return item.number < 0 ? "-Infinity" : "Infinity";
  return number_text(evaluator, shortest_decimal(evaluator, item));
}

bool compare_pair_1(Evaluator& evaluator, Relation relation, Item a, Item b) {
  const bool is_later_type = a.type > Type::positive_integer || b.type > Type::positive_integer;
  if (is_later_type || !(needs_order(relation) || is_number(a.type) || is_number(b.type))) {
    return compare_generally(evaluator, relation, a, b);
  }
  return satisfies(values::order_of(number_1(evaluator, a), number_1(evaluator, b)), relation);
}

// Beside a boolean, a set of nodes is one too. So is any other value, unless order is asked for.
Value beside_boolean_1(Evaluator& evaluator, Relation relation, Value value) {
  if (needs_order(relation) && is_atomic(value.type)) return value;
  return make_boolean(effective_boolean_value(evaluator, value));
}

bool compare_sequences(Evaluator& evaluator, const Op& op, Value left, Value right) {
  constexpr std::size_t most_compared_in_pairs = 16;
  const auto relation = static_cast<Relation>(op.mode);
  const bool is_1 = (op.flags & is_xpath1) != 0;
  const auto is_long = [&](Value value) {
    return items_of(value).size() > most_compared_in_pairs &&
           std::ranges::all_of(items_of(value), [](Item item) { return is_textual(item.type); });
  };
  if (relation == Relation::equal && right.type == Type::sequence && is_long(left) &&
      is_long(right)) {
    return share_a_value(evaluator, left, right);
  }
  for (const Item a : items_of(left)) {
    for (const Item b : items_of(right)) {
      evaluator.spend(2);
      if (is_1 ? compare_pair_1(evaluator, relation, a, b)
               : compare_generally(evaluator, relation, a, b)) {
        return true;
      }
    }
  }
  return false;
}

[[gnu::noinline]] bool compare_as_version_1(Evaluator& evaluator, const Op& op,
                                            const Focus& focus) {
  const auto relation = static_cast<Relation>(op.mode);
  Value left = value_of(evaluator, op[0], focus);
  Value right = value_of(evaluator, op[1], focus);
  if (left.type == Type::boolean) right = beside_boolean_1(evaluator, relation, right);
  if (right.type == Type::boolean) left = beside_boolean_1(evaluator, relation, left);
  return compare_sequences(evaluator, op, atoms_of(evaluator, left), atoms_of(evaluator, right));
}

inline bool compare_atoms(Evaluator& evaluator, const Op& op, Value left, Value right) {
  const auto relation = static_cast<Relation>(op.mode);
  if (is_decimal(left.type) && is_decimal(right.type) && left.scale == right.scale &&
      left.scale != long_decimal) {
    return satisfies(values::order_of(left.integer, right.integer), relation);
  }
  if (!is_atomic(left.type) || !is_atomic(right.type))
    return compare_sequences(evaluator, op, left, right);
  return compare_generally(evaluator, relation, left, right);
}

// A single value meets the items of the other side as they come.
[[gnu::noinline]] bool compare_with_stream(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const std::uint32_t whole = (op[1].flags & gives_at_most_one) != 0 ? 1 : 0;
  const Value value = atoms_of_value(evaluator, op[whole], focus);
  const Op& other = op[1 - whole];
  const auto fails_for = [&](Value items) {
    const Value atoms = atoms_of(evaluator, items);
    return !compare_atoms(evaluator, op, whole == 0 ? value : atoms, whole == 0 ? atoms : value);
  };
  if (value.type == Type::sequence) return !fails_for(value_of(evaluator, other, focus));
  if (other.code == Code::range && (is_number(value.type) || value.type == Type::untyped_atomic)) {
    return !stream_range_around(evaluator, other, focus, value, fails_for);
  }
  return !stream(evaluator, other, focus, fails_for);
}

// Its whole value costs little more than its first item, and cannot fail where that would not.
bool is_cheap(const Op& op) {
  return (op.flags & gives_at_most_one) != 0 || op.code == Code::named_child;
}

inline bool has_text(Evaluator& evaluator, const Op& op, Value atoms) {
  const std::string_view text = evaluator.program()[Slice{op.a, op.b}];
  if (!is_textual(atoms.type))
    return !atoms.is_empty() && compare_sequences(evaluator, op, atoms, make_string(text));
  return is_same_text(atoms.text(), text) == (static_cast<Relation>(op.mode) == Relation::equal);
}

[[gnu::noinline]] bool stream_has_text(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Op& items = op[0];
  if (Item node;
      items.code == Code::map && is_cheap(items[1]) && find_only_node(items[0], focus, node)) {
    return !node.is_empty() &&
           has_text(evaluator, op, atoms_at(evaluator, items[1], focus.on(node)));
  }
  return !stream(evaluator, items, focus,
                 [&](Item item) { return !has_text(evaluator, op, atoms_of(evaluator, item)); });
}

}  // namespace

bool test_general_comparison(Evaluator& evaluator, const Op& op, const Focus& focus) {
  if ((op.flags & is_xpath1) != 0) return compare_as_version_1(evaluator, op, focus);
  if (!is_cheap(op[0]) || !is_cheap(op[1])) return compare_with_stream(evaluator, op, focus);
  const Value left = atoms_at(evaluator, op[0], focus);
  return compare_atoms(evaluator, op, left, atoms_of_value(evaluator, op[1], focus));
}

bool test_has_text(Evaluator& evaluator, const Op& op, const Focus& focus) {
  if (!is_cheap(op[0])) return stream_has_text(evaluator, op, focus);
  return has_text(evaluator, op, atoms_at(evaluator, op[0], focus));
}

Value evaluate_value_comparison(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Item left = single_atom(evaluator, op[0], focus);
  const Item right = single_atom(evaluator, op[1], focus);
  if (left.is_empty() || right.is_empty()) return {};
  const auto relation = static_cast<Relation>(op.mode);
  return make_boolean(satisfies(compare(evaluator, left, right, needs_order(relation)), relation));
}

Value evaluate_node_comparison(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Item left = value_of(evaluator, op[0], focus);
  const Item right = value_of(evaluator, op[1], focus);
  if (left.is_empty() || right.is_empty()) return {};
  const Order order = is_same_node(left, right) ? Order::equal
                      : precedes(left, right)   ? Order::less
                                                : Order::greater;
  return make_boolean(satisfies(order, static_cast<Relation>(op.mode)));
}

Value evaluate_arithmetic(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Item left = single_atom(evaluator, op[0], focus);
  const Item right = single_atom(evaluator, op[1], focus);
  if (left.is_empty() || right.is_empty()) return {};
  return calculate(evaluator, static_cast<Arithmetic>(op.mode), left, right);
}

Value evaluate_sign(Evaluator& evaluator, const Op& op, const Focus& focus) {
  Item item = single_atom(evaluator, op[0], focus);
  if (item.is_empty()) return item;
  if (item.type == Type::untyped_atomic) item = cast(evaluator, item, Type::double_float);
  if (!is_number(item.type))
    evaluator.fail("XPTY0004", "a sign needs a number, not ", name_of(item.type));
  if (op.mode != 0) return negate(evaluator, item);
  return is_integer(item.type) ? retyped(item, Type::integer) : item;
}

Value evaluate_convert_1(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Value value = value_of(evaluator, op[0], focus);
  const Item first = value.is_empty() ? value : items_of(value)[0];
  if (static_cast<Type>(op.mode) == Type::string) return make_string(string_1(evaluator, first));
  return make_double(number_1(evaluator, first));
}

}  // namespace hedge::xpath::operations
