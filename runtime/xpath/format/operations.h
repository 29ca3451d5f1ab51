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
  frame,     // a: the count of slots (body)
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
  library,          // a: the LibraryId; b: data, or no_data (arguments...)
  call,             // a: the function; flags: keeps_focus (arguments...)
  closure,          // a: the function; flags: keeps_focus (captured values...)
  dynamic_call,     // (function, arguments...)
  partial_call,     // (function, arguments or placeholders...)
  placeholder,      //
  find_function,    // (name, arity, closures...)
  new_map,          // (key, value, key, value...)
  new_array,        // (members...)
  array_of_items,   // (items)
  lookup,           // (maps or arrays, keys), or without the keys for all
  extension,        // a, b: the host's own numbers (operands...)

  // Only the optimizer writes these.
  named_child,      // a: the symbol of children or an attribute (the step that goes on, if any)
  named_below,      // a: the symbol; mode: 1 to start at the root
  item_at,          // a: the position, or 0 for the last (items)
  cached,           // mode: the lifetime; a: the cache (value); flags: by_tree
  cached_by_name,   // a: the cache (a condition that reads only the context node's name)
  has_text,         // mode: equal or unequal; a, b: a slice of the text (items)
  count_is,         // mode: the relation; a: the number (items)
  member,           // a: the cache of a set (items, cached items)
  in_word_list,     // mode: the separator; a: the cache of a set (list, word)
  join,             // a: the cache of an index (cached items, key, value, the plain filter)
  is_on_axis,       // mode: the axis (origin): whether the context node lies on it
};

// The bits of Op::flags.
inline constexpr std::uint16_t needs_size = 1;
inline constexpr std::uint16_t is_boolean = 2;  // the predicate is never a number
inline constexpr std::uint16_t is_xpath1 = 1;
inline constexpr std::uint16_t allows_empty = 1;
inline constexpr std::uint16_t keeps_focus = 1;
inline constexpr std::uint16_t by_tree = 1;  // the value depends on the context node's root

inline constexpr std::uint32_t no_data = UINT32_MAX;

// What a value that must have a type is used as. It decides the code of the error.
enum class Role : std::uint8_t { argument, start_of_path, operand };

}  // namespace hedge::xpath
