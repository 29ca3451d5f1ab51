#include "runtime/xslt/ordering.h"

#include <algorithm>
#include <utility>

#include "runtime/xpath/items/atomics.h"
#include "runtime/xpath/items/maps.h"
#include "runtime/xpath/text/tools.h"

namespace hedge::xslt {
namespace {

using xpath::Items;
using xpath::List;
using xpath::Order;

Item make_pair(Evaluator& evaluator, Value first, Value second) {
  auto* const members = evaluator.allocate<Value>(2);
  members[0] = first;
  members[1] = second;
  return xpath::make_array({members, 2});
}

// Nothing comes first, and then NaN.
Order compare_keys(Evaluator& evaluator, Item a, Item b) {
  const auto rank = [](Item key) { return key.is_empty() ? 0 : xpath::is_nan(key) ? 1 : 2; };
  if (rank(a) == 2 && rank(b) == 2) return xpath::compare(evaluator, a, b, true);
  return rank(a) == rank(b) ? Order::equal : rank(a) < rank(b) ? Order::less : Order::greater;
}

bool sorts_before(Evaluator& evaluator, Item a, Item b) {
  evaluator.spend(1);
  for (std::uint32_t i = 0; i < a.size; i += 2) {
    const Order order = compare_keys(evaluator, a.items[i], b.items[i]);
    if (order != Order::equal)
      return (order == Order::less) != (a.items[i + 1].text() == "descending");
  }
  return false;
}

struct Group {
  Item key;
  Items* items;
  const Item* last;  // so that an item with one key twice is added once
};

void add_group(Evaluator& evaluator, Item key, List<Group>& groups) {
  groups.push({key, evaluator.keep(Items(evaluator)), nullptr});
}

void group_by_keys(Evaluator& evaluator, const Value& keyed_items, List<Group>& groups) {
  xpath::MapBuilder numbers(evaluator);
  for (const Item& keyed : xpath::items_of(keyed_items)) {
    for (const Item key : xpath::items_of(keyed.items[1])) {
      const auto next = static_cast<std::int64_t>(groups.size());
      const xpath::MapEntry* const known = numbers.add(key, xpath::make_integer(next));
      if (known == nullptr) add_group(evaluator, key, groups);
      Group& group = groups[known == nullptr ? next : known->value.integer];
      if (std::exchange(group.last, &keyed) != &keyed) group.items->push(keyed.items[0]);
    }
  }
}

void group_runs(Evaluator& evaluator, const Value& keyed_items, Grouping grouping,
                List<Group>& groups) {
  Item last;
  for (const Item& keyed : xpath::items_of(keyed_items)) {
    const Value key = keyed.items[1];
    if (!xpath::is_atomic(key.type))
      evaluator.fail("XTTE1100", "'group-adjacent' must give one value");
    const bool starts =
        groups.empty() || (grouping == Grouping::adjacent
                               ? !xpath::are_equal(evaluator, key, last)
                               : (grouping == Grouping::starting_with ? key : last).integer != 0);
    if (starts) add_group(evaluator, grouping == Grouping::adjacent ? key : Item(), groups);
    groups.back().items->push(keyed.items[0]);
    last = key;
  }
}

}  // namespace

// By merging runs, which is stable, and safe even where keys of mixed types are no strict order.
Value sort_items(Evaluator& evaluator, Value items, Value keys) {
  const std::span<const Item> key_arrays = xpath::items_of(keys);
  const std::size_t count = key_arrays.size();
  auto* from = evaluator.allocate<std::uint32_t>(count);
  auto* to = evaluator.allocate<std::uint32_t>(count);
  for (std::uint32_t i = 0; i < count; ++i) from[i] = i;
  const auto is_before = [&](std::uint32_t a, std::uint32_t b) {
    return sorts_before(evaluator, key_arrays[a], key_arrays[b]);
  };
  for (std::size_t run = 1; run < count; run *= 2, std::swap(from, to)) {
    for (std::size_t first = 0; first < count; first += 2 * run) {
      std::uint32_t* const middle = from + std::min(first + run, count);
      std::merge(from + first, middle, middle, from + std::min(first + 2 * run, count), to + first,
                 is_before);
    }
  }
  Items sorted(evaluator);
  for (std::size_t i = 0; i < count; ++i) sorted.push(xpath::items_of(items)[from[i]]);
  return sorted.value();
}

Value group_items(Evaluator& evaluator, Value keyed_items, Grouping grouping) {
  List<Group> groups(evaluator);
  if (grouping == Grouping::by) {
    group_by_keys(evaluator, keyed_items, groups);
  } else {
    group_runs(evaluator, keyed_items, grouping, groups);
  }
  Items result(evaluator);
  for (const Group& group : groups)
    result.push(make_pair(evaluator, group.items->value(), group.key));
  return result.value();
}

Value split_text(Evaluator& evaluator, std::string_view text, std::string_view pattern,
                 std::string_view flags) {
  xpath::text::Matches matches(evaluator, text, pattern, flags);
  Items parts(evaluator);
  while (true) {
    const bool found = matches.next();
    if (!matches.gap().empty())
      parts.push(make_pair(evaluator, xpath::make_string(matches.gap()), {}));
    if (!found) return parts.value();
    Items groups(evaluator);
    for (std::uint32_t group = 0; group < matches.program.group_count(); ++group) {
      groups.push(xpath::make_string(matches.matcher.group(group)));
    }
    parts.push(make_pair(evaluator, groups[0], groups.value()));
  }
}

}  // namespace hedge::xslt
