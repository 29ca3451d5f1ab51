// The items and sequences of XPath's data model, in two words that are passed in registers. What
// does not fit lies in a Workspace, in a tree or in the program, and is never changed.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

#include "runtime/tree/tree.h"
#include "runtime/xpath/format/types.h"

namespace hedge::xpath {

using Wide = __int128_t;

struct Function;
struct Map;

struct QName {
  std::string_view uri;
  std::string_view prefix;
  std::string_view local;
};

// Both parts have one sign.
struct Duration {
  std::int64_t months = 0;
  Wide nanoseconds = 0;
};

inline constexpr std::uint8_t long_decimal = UINT8_MAX;
inline constexpr std::int16_t no_zone = INT16_MIN;

// | type      | fields                                                                         |
// | node      | `document`, and the index in `size`; for a namespace node, `extra` counts the  |
// |           | bindings of that element from 1                                                |
// | textual   | `size` bytes of UTF-8 at `bytes`; for the binary types, the octets             |
// | boolean   | `integer`                                                                      |
// | decimal   | `integer` over 10 to the `scale`, with no needless zero; or, with the scale    |
// |           | long_decimal, the canonical text at `bytes`. Integers are decimals.            |
// | floating  | `number`                                                                       |
// | moment    | local seconds since 1970 in `integer`, nanoseconds in `size`, and the zone in  |
// |           | minutes east, or no_zone, in `extra`                                           |
// | array     | `size` members at `items`, each a Value                                        |
// | sequence  | `size` items at `items`, at least two                                          |
struct Item {
  Type type = Type::empty;
  std::uint8_t scale = 0;
  std::int16_t extra = 0;
  std::uint32_t size = 0;
  union {
    std::int64_t integer = 0;
    double number;
    const char* bytes;
    const tree::Tree* document;
    const Item* items;
    const QName* name;
    const Duration* duration;
    const Function* function;
    const Map* map;
  };

  bool is_empty() const { return type == Type::empty; }
  bool is_node() const { return type == Type::node; }
  // Of a textual or binary item. The empty sequence gives the empty text.
  std::string_view text() const { return {bytes, size}; }
  tree::NodeIndex index() const { return size; }
  tree::Kind kind() const { return extra != 0 ? tree::Kind::binding : document->kind(size); }
};

// A sequence of any length: Type::empty, a single item, or Type::sequence.
using Value = Item;

// The span points at `value` itself if that is a single item.
inline std::span<const Item> items_of(const Value& value) {
  if (value.type == Type::sequence) return {value.items, value.size};
  return {&value, value.is_empty() ? 0U : 1U};
}
std::span<const Item> items_of(const Value&&) = delete;

inline std::span<const Value> members_of(Item array) { return {array.items, array.size}; }

// Whole words cost fewer instructions than one field after another.
inline Item make_item(Type type, std::int64_t integer, std::size_t size = 0) {
  static_assert(std::endian::native == std::endian::little);
  const std::uint64_t words[] = {static_cast<std::uint64_t>(type) | std::uint64_t{size} << 32,
                                 static_cast<std::uint64_t>(integer)};
  Item item;
  std::memcpy(static_cast<void*>(&item), words, sizeof item);
  return item;
}
inline Item make_item(Type type, const void* pointer, std::size_t size) {
  return make_item(type, reinterpret_cast<std::intptr_t>(pointer), size);
}

// None of these copies what it is given.
inline Item make_boolean(bool value) { return make_item(Type::boolean, value ? 1 : 0); }
inline Item make_integer(std::int64_t value) { return make_item(Type::integer, value); }
inline Item make_double(double value, Type type = Type::double_float) {
  Item item;
  item.type = type;
  item.number = type == Type::single_float ? static_cast<float>(value) : value;
  return item;
}
inline Item make_string(std::string_view text, Type type = Type::string) {
  return make_item(type, text.data(), text.size());
}
inline Item make_node(const tree::Tree& document, tree::NodeIndex node) {
  return make_item(Type::node, &document, node);
}
inline Item make_array(std::span<const Value> members) {
  return make_item(Type::array, members.data(), members.size());
}
inline Value make_sequence(std::span<const Item> items) {
  if (items.size() > 1) return make_item(Type::sequence, items.data(), items.size());
  return items.empty() ? Value() : items[0];
}

inline Item retyped(Item item, Type type) {
  item.type = type;
  return item;
}

}  // namespace hedge::xpath
