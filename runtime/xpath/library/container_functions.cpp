// The functions on maps and arrays. Both are immutable, and a changed one is a copy.
#include <algorithm>

#include "runtime/xpath/evaluator/function_items.h"
#include "runtime/xpath/items/maps.h"
#include "runtime/xpath/library/functions.h"

namespace hedge::xpath::library {
namespace {

std::string_view policy_for_duplicates(const Call& call) {
  Evaluator& evaluator = call.evaluator;
  const Value* const option =
      call.count > 1 ? call[1].map->find(evaluator, make_string("duplicates")) : nullptr;
  if (option == nullptr) return "use-first";
  const Value value = evaluator.atomize(*option);
  if (!is_textual(value.type))
    evaluator.fail("XPTY0004", "the option 'duplicates' must be one xs:string");
  for (const std::string_view policy : {"use-first", "use-last", "use-any", "combine", "reject"}) {
    if (value.text() == policy) return policy;
  }
  evaluator.fail("FOJS0005", "the option 'duplicates' cannot be ", Quoted{value.text()});
}

void find_in_maps(Evaluator& evaluator, Value value, Item key, List<Value>& found) {
  evaluator.check_stack();
  for (const Item item : items_of(value)) {
    evaluator.spend(1);
    if (item.type == Type::array) {
      for (const Value member : members_of(item)) find_in_maps(evaluator, member, key, found);
    } else if (item.type == Type::map) {
      if (const Value* const own = item.map->find(evaluator, key)) found.push(*own);
      for (const MapEntry& entry : item.map->entries)
        find_in_maps(evaluator, entry.value, key, found);
    }
  }
}

void add_flattened(Evaluator& evaluator, Value value, Items& result) {
  evaluator.check_stack();
  for (const Item item : items_of(value)) {
    evaluator.spend(1);
    if (item.type != Type::array) {
      result.push(item);
      continue;
    }
    for (const Value member : members_of(item)) add_flattened(evaluator, member, result);
  }
}

// The index for a position, which may also be just after the last member.
std::size_t gap_at(const Call& call, Item position) {
  if (to_int64(position) != std::int64_t{call[0].size} + 1)
    member_at(call.evaluator, call[0], position);
  return to_int64(position) - 1;
}

// The array with so many members from `index` on replaced by one.
Value spliced(const Call& call, std::size_t index, std::size_t removed, Value added) {
  const std::span<const Value> members = members_of(call[0]);
  call.evaluator.spend(members.size() / 4);
  List<Value> result(call.evaluator);
  result.reserve(members.size() + 1);
  result.append(members.first(index));
  result.push(added);
  result.append(members.subspan(index + removed));
  return make_array(result.span());
}

}  // namespace

Value fn_map_merge(const Call& call) {
  const std::string_view policy = policy_for_duplicates(call);
  MapBuilder merged(call.evaluator);
  for (const Item map : items_of(call[0])) {
    for (const MapEntry& entry : map.map->entries) {
      MapEntry* const known = merged.add(entry.key, entry.value);
      if (known == nullptr) continue;
      if (policy == "reject") {
        call.evaluator.fail("FOJS0003", "two maps have the key ",
                            Quoted{string_of(call.evaluator, entry.key)});
      }
      if (policy == "use-last") *known = entry;
      if (policy != "combine") continue;
      Items both(call.evaluator);
      both.add(known->value);
      both.add(entry.value);
      known->value = both.value();
    }
  }
  return merged.finish();
}

Value fn_map_size(const Call& call) { return make_integer(std::ssize(call[0].map->entries)); }

Value fn_map_keys(const Call& call) {
  Items keys(call.evaluator);
  for (const MapEntry& entry : call[0].map->entries) keys.push(entry.key);
  call.evaluator.spend(keys.size());
  return keys.value();
}

Value fn_map_contains(const Call& call) {
  return make_boolean(call[0].map->find(call.evaluator, call[1]) != nullptr);
}
Value fn_map_get(const Call& call) { return call_with(call.evaluator, call[0], {call[1]}); }

Value fn_map_find(const Call& call) {
  List<Value> found(call.evaluator);
  find_in_maps(call.evaluator, call[0], call[1], found);
  return make_array(found.span());
}

Value fn_map_put(const Call& call) {
  MapBuilder changed(call.evaluator);
  for (const MapEntry& entry : call[0].map->entries) changed.add(entry.key, entry.value);
  if (MapEntry* const known = changed.add(call[1], call[2])) *known = {call[1], call[2]};
  return changed.finish();
}

Value fn_map_entry(const Call& call) {
  MapBuilder map(call.evaluator);
  map.add(call[0], call[1]);
  return map.finish();
}

Value fn_map_remove(const Call& call) {
  MapBuilder keys(call.evaluator);
  for (const Item key : items_of(call[1])) keys.add(key, {});
  const Map& removed = *keys.finish().map;
  MapBuilder kept(call.evaluator);
  for (const MapEntry& entry : call[0].map->entries) {
    if (removed.find(call.evaluator, entry.key) == nullptr) kept.add(entry.key, entry.value);
  }
  return kept.finish();
}

Value fn_map_for_each(const Call& call) {
  Items result(call.evaluator);
  for (const MapEntry& entry : call[0].map->entries)
    result.add(call_with(call.evaluator, call[1], {entry.key, entry.value}));
  return result.value();
}

Value fn_array_size(const Call& call) { return make_integer(call[0].size); }
Value fn_array_get(const Call& call) { return member_at(call.evaluator, call[0], call[1]); }
Value fn_array_head(const Call& call) {
  return member_at(call.evaluator, call[0], make_integer(1));
}

Value fn_array_tail(const Call& call) {
  fn_array_head(call);
  return make_array(members_of(call[0]).subspan(1));
}

Value fn_array_put(const Call& call) {
  fn_array_get(call);
  return spliced(call, gap_at(call, call[1]), 1, call[2]);
}

Value fn_array_append(const Call& call) { return spliced(call, call[0].size, 0, call[1]); }
Value fn_array_insert_before(const Call& call) {
  return spliced(call, gap_at(call, call[1]), 0, call[2]);
}

Value fn_array_subarray(const Call& call) {
  const std::span<const Value> rest = members_of(call[0]).subspan(gap_at(call, call[1]));
  const std::int64_t length = call.count > 2 ? to_int64(call[2]) : std::ssize(rest);
  if (length < 0) call.evaluator.fail("FOAY0002", "the length of a subarray cannot be negative");
  if (length > std::ssize(rest))
    call.evaluator.fail("FOAY0001", "the subarray goes past the end of the array");
  return make_array(rest.first(length));
}

Value fn_array_remove(const Call& call) {
  call.evaluator.spend(call[0].size);
  List<bool> is_removed(call.evaluator);
  is_removed.resize(call[0].size);
  for (const Item position : items_of(call[1])) {
    member_at(call.evaluator, call[0], position);
    is_removed[position.integer - 1] = true;
  }
  List<Value> kept(call.evaluator);
  for (std::size_t i = 0; i < call[0].size; ++i) {
    if (!is_removed[i]) kept.push(call[0].items[i]);
  }
  return make_array(kept.span());
}

Value fn_array_reverse(const Call& call) {
  const std::span<const Value> members = members_of(call[0]);
  call.evaluator.spend(members.size());
  Value* const reversed = call.evaluator.allocate<Value>(members.size());
  std::ranges::reverse_copy(members, reversed);
  return make_array({reversed, members.size()});
}

Value fn_array_join(const Call& call) {
  List<Value> members(call.evaluator);
  for (const Item array : items_of(call[0])) members.append(members_of(array));
  call.evaluator.spend(members.size());
  return make_array(members.span());
}

Value fn_array_for_each(const Call& call) {
  List<Value> result(call.evaluator);
  for (const Value member : members_of(call[0]))
    result.push(call_with(call.evaluator, call[1], {member}));
  return make_array(result.span());
}

Value fn_array_filter(const Call& call) {
  List<Value> result(call.evaluator);
  for (const Value member : members_of(call[0])) {
    if (call_with(call.evaluator, call[1], {member}).integer != 0) result.push(member);
  }
  return make_array(result.span());
}

Value fn_array_fold_left(const Call& call) {
  Value result = call[1];
  for (const Value member : members_of(call[0]))
    result = call_with(call.evaluator, call[2], {result, member});
  return result;
}

Value fn_array_fold_right(const Call& call) {
  Value result = call[1];
  for (std::size_t i = call[0].size; i-- > 0;)
    result = call_with(call.evaluator, call[2], {call[0].items[i], result});
  return result;
}

Value fn_array_for_each_pair(const Call& call) {
  List<Value> result(call.evaluator);
  for (std::size_t i = 0; i < call[0].size && i < call[1].size; ++i) {
    result.push(call_with(call.evaluator, call[2], {call[0].items[i], call[1].items[i]}));
  }
  return make_array(result.span());
}

Value fn_array_sort(const Call& call) {
  return make_array(sorted_by_keys(call, members_of(call[0])));
}

Value fn_array_flatten(const Call& call) {
  Items result(call.evaluator);
  add_flattened(call.evaluator, call[0], result);
  return result.value();
}

}  // namespace hedge::xpath::library
