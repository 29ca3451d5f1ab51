// Maps, which keep their entries in the order of insertion.
#pragma once

#include <cstdint>
#include <span>

#include "runtime/xpath/items/workspace.h"

namespace hedge::xpath {

struct MapEntry {
  Item key;
  Value value;
};

struct Map {
  std::span<MapEntry> entries;
  std::span<std::uint32_t> buckets;  // each 0, or one more than an index; none for a small map

  // Null if the key is absent.
  const Value* find(Workspace& workspace, Item key) const;
};

class MapBuilder {
 public:
  explicit MapBuilder(Workspace& workspace) : workspace_(workspace), entries_(workspace) {}

  // Adds the entry and returns null, or returns the one that already has the key.
  MapEntry* add(Item key, Value value);
  Item finish();

 private:
  Workspace& workspace_;
  List<MapEntry> entries_;
  Map map_;
};

}  // namespace hedge::xpath
