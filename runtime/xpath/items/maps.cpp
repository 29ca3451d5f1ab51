#include "runtime/xpath/items/maps.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "runtime/xpath/items/atomics.h"

namespace hedge::xpath {
namespace {

constexpr std::size_t most_unhashed_entries = 8;

// Unlike `eq`, it neither rounds a number nor assumes a time zone, and so is transitive.
bool is_same_key(Workspace& workspace, Item a, Item b) {
  if (!are_equal(workspace, a, b)) return false;
  if (is_moment(a.type)) return (a.extra == no_zone) == (b.extra == no_zone);
  if (!is_number(a.type) || is_floating(a.type) == is_floating(b.type)) return true;
  if (is_floating(b.type)) std::swap(a, b);
  return std::isfinite(a.number) &&
         compare_numbers(exact_decimal(workspace, a.number), b) == Order::equal;
}

MapEntry* find_entry(Workspace& workspace, const Map& map, Item key) {
  if (map.buckets.empty()) {
    for (MapEntry& entry : map.entries) {
      if (is_same_key(workspace, entry.key, key)) return &entry;
    }
    return nullptr;
  }
  for (std::uint64_t place = hash_of(workspace, key);; ++place) {
    workspace.spend(1);
    const std::uint32_t bucket = map.buckets[place & (map.buckets.size() - 1)];
    if (bucket == 0) return nullptr;
    if (is_same_key(workspace, map.entries[bucket - 1].key, key)) return &map.entries[bucket - 1];
  }
}

void hash_entry(Workspace& workspace, const Map& map, std::uint32_t index) {
  std::uint64_t place = hash_of(workspace, map.entries[index].key);
  while (map.buckets[place & (map.buckets.size() - 1)] != 0) ++place;
  map.buckets[place & (map.buckets.size() - 1)] = index + 1;
}

}  // namespace

const Value* Map::find(Workspace& workspace, Item key) const {
  const MapEntry* const entry = find_entry(workspace, *this, key);
  return entry == nullptr ? nullptr : &entry->value;
}

MapEntry* MapBuilder::add(Item key, Value value) {
  workspace_.spend(1);
  if (MapEntry* const known = find_entry(workspace_, map_, key)) return known;
  entries_.push({key, value});
  map_.entries = entries_.span();
  const auto count = static_cast<std::uint32_t>(entries_.size());
  if (count <= most_unhashed_entries) return nullptr;
  if (2 * std::size_t{count} <= map_.buckets.size()) {
    hash_entry(workspace_, map_, count - 1);
    return nullptr;
  }
  const std::size_t size = std::bit_ceil(3 * std::size_t{count});
  map_.buckets = {workspace_.allocate<std::uint32_t>(size), size};
  std::ranges::fill(map_.buckets, 0);
  for (std::uint32_t index = 0; index < count; ++index) hash_entry(workspace_, map_, index);
  return nullptr;
}

Item MapBuilder::finish() { return make_item(Type::map, workspace_.keep(map_), 0); }

}  // namespace hedge::xpath
