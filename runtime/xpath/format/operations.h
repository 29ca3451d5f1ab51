// The operations of a program. Each comment gives the meaning of the fields, and then the operands
// in parentheses.
#pragma once

#include <cstdint>

namespace hedge::xpath {

enum class Code : std::uint8_t {
  // Leaves.
  empty,
  string,   // a, b: a slice of the text
  number,   // mode: the type; flags: the scale; a, b: the low and high bits. Also a boolean.
  context,  // the context item
  current,
  root,
  position,
  last,
  local,   // a: the slot
  global,  // mode: the lifetime; a: the global; b: its cache

  // Sequences and paths.
  sequence,        // (parts...)
  range,           // (first, last)
  step,            // mode: the axis; a: the test. Gives the nodes in the order of the axis.
  map,             // (items, body); flags: needs_size
  filter,          // (items, predicate); flags: needs_size, is_boolean
  document_order,  // (items): sorts nodes and drops repeats, and leaves other items as they are
  intersect,       // (nodes, nodes), both in document order
  except,          // (nodes, nodes), both in document order

  // Control.
  for_each,  // a: the slot (items, body)
  let,       // a: the slot (value, body). The value is computed at its first use.
  some,      // a: the slot (items, condition)
  choose,    // (condition, then, otherwise)
  all_of,    // (conditions...)
  any_of,    // (conditions...)
  negation,  // (condition)
  truth,     // (value): the effective boolean value
  exists,    // (items)
  count,     // (items)

  // Operators. Nodes among their operands are atomized.
  general_comparison,  // mode: the relation; flags: is_xpath1 (left, right)
  value_comparison,    // mode: the relation (left, right)
  node_comparison,     // mode: the relation (left, right)
  arithmetic,          // mode: the operator (left, right)
  sign,                // mode: 1 for minus (operand)

  // Types.
  atomize,      // (items)
  instance_of,  // a: the type (value)
  treat,        // a: the type (value)
  coerce,       // mode: the Role; a: the type; b: data, what the value is for (value)
  cast,         // mode: the type; flags: allows_empty; b: data, the namespaces (value)
  castable,     // the same
  convert_1,    // mode: string or double_float, as XPath 1.0 converts the first item (value)

  // Functions, maps and arrays.
  library,         // a: the LibraryId; b: data, or no_data (arguments...)
  call,            // a: the function; flags: keeps_focus (converted arguments...)
  closure,         // a: the function; flags: keeps_focus (captured values...)
  dynamic_call,    // (function, arguments...)
  partial_call,    // (function, arguments or placeholders...)
  placeholder,     //
  find_function,   // (name, arity, closures...)
  new_map,         // (key, value, key, value...)
  new_array,       // (members...)
  array_of_items,  // (items)
  lookup,          // (maps or arrays, keys), or without the keys for all
  extension,       // a, b: the host's own numbers (operands...)

  // Only the optimizer writes these.
  named_child,  // a: the symbol of children or an attribute (the named_child that goes on, if any)
  parent,       // the step `..`
  named_below,  // a: the symbol; mode: 1 to start at the root
  item_at,      // (items, a predicate that ignores its focus), or without it for the last item
  cached,  // mode: the lifetime; flags: the keys; a: the first of two caches; b: a slot (value)
  cached_for_node,  // flags: the keys; a: the cache; b: a slot (a value for the last context node)
  cached_by_node,   // a: the cache (a condition, whose answer is kept for each node)
  cached_by_name,   // a: the cache (a condition that reads only the context node's name)
  has_text,         // mode: equal or unequal; a, b: a slice of the text (items)
  count_is,         // mode: the relation; a: the number (items)
  index,            // flags: has_single_keys (items, key). Only the next two read its value.
  member,           // (items, index): a general comparison with the index's items
  join,          // mode: an axis, or self for none; a: its symbol (index, keys, the plain filter)
  word_index,    // mode: the separator (text). Only the next reads its value.
  in_word_list,  // mode: the separator (word index, word)
};
inline constexpr unsigned code_count = static_cast<unsigned>(Code::in_word_list) + 1;

// The bits of Op::flags. The first two may be on any operation.
inline constexpr std::uint16_t gives_nodes = 0x100;
inline constexpr std::uint16_t gives_at_most_one = 0x200;
inline constexpr std::uint16_t needs_size = 1;
inline constexpr std::uint16_t is_boolean = 2;  // the predicate is never a number
inline constexpr std::uint16_t is_xpath1 = 1;
inline constexpr std::uint16_t allows_empty = 1;
inline constexpr std::uint16_t wants_string = 1;  // the type is xs:string, with any occurrence
inline constexpr std::uint16_t keeps_focus = 1;
inline constexpr std::uint16_t has_single_keys = 1;  // they are compared by `eq`
// What a cached value depends on, beside its lifetime.
inline constexpr std::uint16_t by_tree = 1;  // the root of the context node

inline constexpr std::uint16_t by_local = 4;          // the variable in the slot, and outer ones
inline constexpr std::uint16_t by_current = 8;        // current()
inline constexpr std::uint16_t by_context_tree = 16;  // the root of the host's context

inline constexpr std::uint32_t no_data = UINT32_MAX;

// What a value that must have a type is used as. It decides the code of the error.
enum class Role : std::uint8_t { argument, start_of_path, operand };

}  // namespace hedge::xpath
