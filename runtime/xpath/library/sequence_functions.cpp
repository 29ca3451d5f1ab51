// The functions on sequences, and those that take functions.
#include <algorithm>
#include <bit>

#include "runtime/xpath/evaluator/function_items.h"
#include "runtime/xpath/library/functions.h"

namespace hedge::xpath::library {
namespace {

// A single item lies among the arguments, so only make_sequence() may pass on a part of it.
std::span<const Item> paid_items(const Call& call, std::uint32_t index) {
  call.evaluator.spend(items_of(call[index]).size());
  return items_of(call[index]);
}

Value checked_count(const Call& call, bool is_right, std::string_view code, std::string_view name) {
  if (!is_right)
    call.evaluator.fail(code, name, "() was given ", items_of(call[0]).size(), " items");
  return call[0];
}

// NaN comes before the other numbers, and a key before those that it is the start of.
Order compare_keys(Evaluator& evaluator, const Value& a, const Value& b, Collation collation) {
  const std::span<const Item> x = items_of(a);
  const std::span<const Item> y = items_of(b);
  for (std::size_t i = 0; i < x.size() && i < y.size(); ++i) {
    evaluator.spend(2);
    if (are_equal(evaluator, x[i], y[i], collation)) continue;
    const Order order = compare(evaluator, x[i], y[i], true, collation);
    return order != Order::unordered ? order : is_nan(x[i]) ? Order::less : Order::greater;
  }
  return values::order_of(x.size(), y.size());
}

}  // namespace

// A merge sort, which is stable and stays in bounds even though rounding makes the order of mixed
// numbers inconsistent.
std::span<const Value> sorted_by_keys(const Call& call, std::span<const Value> values) {
  Evaluator& evaluator = call.evaluator;
  const Collation collation = collation_at(call, 1);
  struct Keyed {
    Value key;
    Value value;
  };
  const std::size_t size = values.size();
  Keyed* from = evaluator.allocate<Keyed>(size);
  Keyed* to = evaluator.allocate<Keyed>(size);
  for (std::size_t i = 0; i < size; ++i) {
    from[i] = {
        call.count > 2 ? call_with(evaluator, call[2], {values[i]}) : evaluator.atomize(values[i]),
        values[i]};
  }
  const auto is_less = [&](const Keyed& a, const Keyed& b) {
    return compare_keys(evaluator, a.key, b.key, collation) == Order::less;
  };
  for (std::size_t width = 1; width < size; width *= 2, std::swap(from, to)) {
    for (std::size_t first = 0; first < size; first += 2 * width) {
      Keyed* const middle = from + std::min(first + width, size);
      std::merge(from + first, middle, middle, from + std::min(first + 2 * width, size), to + first,
                 is_less);
    }
  }
  Value* const sorted = evaluator.allocate<Value>(size);
  for (std::size_t i = 0; i < size; ++i) sorted[i] = from[i].value;
  return {sorted, size};
}

Value fn_tail(const Call& call) {
  return call[0].is_empty() ? Value() : make_sequence(items_of(call[0]).subspan(1));
}

Value fn_insert_before(const Call& call) {
  const std::span<const Item> items = paid_items(call, 0);
  const std::size_t place =
      std::clamp<std::int64_t>(to_int64(call[1]), 1, std::ssize(items) + 1) - 1;
  Items result(call.evaluator);
  result.append(items.first(place));
  result.append(paid_items(call, 2));
  result.append(items.subspan(place));
  return result.value();
}

Value fn_remove(const Call& call) {
  const std::span<const Item> items = items_of(call[0]);
  const std::int64_t position = to_int64(call[1]);
  if (position < 1 || position > std::ssize(items)) return call[0];
  if (position == 1) return fn_tail(call);
  Items result(call.evaluator);
  result.append(paid_items(call, 0).first(position - 1));
  result.append(items.subspan(position));
  return result.value();
}

Value fn_reverse(const Call& call) {
  Items result(call.evaluator);
  result.append(paid_items(call, 0));
  std::reverse(result.begin(), result.end());
  return result.value();
}

Value fn_subsequence(const Call& call) {
  const Stretch stretch = stretch_at(call, items_of(call[0]).size());
  return make_sequence(items_of(call[0]).subspan(stretch.first, stretch.end - stretch.first));
}

Value fn_unordered(const Call& call) { return call[0]; }

Value fn_distinct_values(const Call& call) {
  Evaluator& evaluator = call.evaluator;
  const Collation collation = collation_at(call, 1);
  const std::span<const Item> items = items_of(call[0]);
  const bool has_float =
      std::ranges::any_of(items, [](Item item) { return item.type == Type::single_float; });
  const auto hash = [&](Item item) {
    if (has_float && is_number(item.type)) item = make_double(to_float(item));
    if (collation != Collation::codepoint && is_textual(item.type)) {
      const Value arguments[] = {item, call[1]};
      item = fn_collation_key({evaluator, call.focus, call.op, arguments, 2});
    }
    return hash_of(evaluator, item);
  };
  List<const Item*> buckets(evaluator);
  buckets.resize(std::bit_ceil(2 * items.size()));
  Items distinct(evaluator);
  for (const Item& item : items) {
    for (std::uint64_t place = hash(item);; ++place) {
      evaluator.spend(4);
      const Item*& bucket = buckets[place & (buckets.size() - 1)];
      if (bucket == nullptr) {
        bucket = &item;
        distinct.push(item);
        break;
      }
      if (are_equal(evaluator, *bucket, item, collation)) break;
    }
  }
  return distinct.value();
}

Value fn_index_of(const Call& call) {
  const Collation collation = collation_at(call, 2);
  Items positions(call.evaluator);
  std::int64_t position = 0;
  for (const Item item : paid_items(call, 0)) {
    ++position;
    if (!is_nan(item) && are_equal(call.evaluator, item, call[1], collation))
      positions.push(make_integer(position));
  }
  return positions.value();
}

Value fn_zero_or_one(const Call& call) {
  return checked_count(call, call[0].type != Type::sequence, "FORG0003", "zero-or-one");
}
Value fn_one_or_more(const Call& call) {
  return checked_count(call, !call[0].is_empty(), "FORG0004", "one-or-more");
}
Value fn_exactly_one(const Call& call) {
  return checked_count(call, items_of(call[0]).size() == 1, "FORG0005", "exactly-one");
}

Value fn_function_name(const Call& call) {
  const FunctionRecord* const record =
      call[0].type == Type::function ? call[0].function->named_by : nullptr;
  if (record == nullptr || record->local.count == 0) return {};
  const Program& program = call.evaluator.program();
  return make_qname(call.evaluator,
                    {program[record->uri], program[record->prefix], program[record->local]});
}

Value fn_function_arity(const Call& call) { return make_integer(call.evaluator.arity_of(call[0])); }

Value fn_for_each(const Call& call) {
  Items result(call.evaluator);
  for (const Item item : items_of(call[0])) result.add(call_with(call.evaluator, call[1], {item}));
  return result.value();
}

Value fn_filter(const Call& call) {
  Items result(call.evaluator);
  for (const Item item : items_of(call[0])) {
    if (call_with(call.evaluator, call[1], {item}).integer != 0) result.push(item);
  }
  return result.value();
}

Value fn_fold_left(const Call& call) {
  Value result = call[1];
  for (const Item item : items_of(call[0]))
    result = call_with(call.evaluator, call[2], {result, item});
  return result;
}

Value fn_fold_right(const Call& call) {
  const std::span<const Item> items = items_of(call[0]);
  Value result = call[1];
  for (std::size_t i = items.size(); i-- > 0;)
    result = call_with(call.evaluator, call[2], {items[i], result});
  return result;
}

Value fn_for_each_pair(const Call& call) {
  const std::span<const Item> a = items_of(call[0]);
  const std::span<const Item> b = items_of(call[1]);
  Items result(call.evaluator);
  for (std::size_t i = 0; i < a.size() && i < b.size(); ++i)
    result.add(call_with(call.evaluator, call[2], {a[i], b[i]}));
  return result.value();
}

Value fn_sort(const Call& call) { return make_sequence(sorted_by_keys(call, items_of(call[0]))); }

Value fn_apply(const Call& call) {
  const std::uint32_t arity = call.evaluator.arity_of(call[0]);
  if (arity != call[1].size) {
    call.evaluator.fail("FOAP0001", "a function with the arity ", arity,
                        " is applied to an array of size ", call[1].size);
  }
  return call.evaluator.call(call[0], members_of(call[1]));
}

}  // namespace hedge::xpath::library
