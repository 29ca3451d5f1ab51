// The keys and indexes that generated code and the runtime must compute alike. A Number is an
// integer in the runtime, and in the generator a value of the IR, which has the same operators.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/native/abi/machine.h"

namespace hedge::native {

inline constexpr std::uint32_t longest_cached_name = (1U << CachedName::size_bits) - 1;
// The key of a cached name has room for so many states.
inline constexpr std::uint32_t most_states = CachedName::for_child >> CachedName::size_bits;

// A CachedName's key is its context and the size of the name as written.
template <class Number>
constexpr Number child_context(Number state) {
  return state << CachedName::size_bits | CachedName::for_child;
}
template <class Number>
constexpr Number attribute_context(Number attribute_set) {
  return attribute_set << CachedName::size_bits | CachedName::for_attribute;
}
template <class Number>
constexpr Number name_key(Number context, Number size) {
  return context | size;
}
template <class Number>
constexpr Number size_in_key(Number key) {
  return key & longest_cached_name;
}

// Where in Machine::cache generated code looks for a name. Names differ most in their last bytes,
// and `tail` is up to eight of those, in its high end. Both have 64 bits.
template <class Number>
constexpr Number cache_home(Number tail, Number key) {
  return (tail ^ key) * 0x9e3779b97f4a7c15 >> (64 - cache_bits);
}

// A case has two functions: for the names that no key looks at, and for the others.
inline constexpr std::size_t slots_per_case = 2;
constexpr std::size_t case_slot(std::size_t case_index, bool is_on_key_path) {
  return slots_per_case * case_index + (is_on_key_path ? 1 : 0);
}

constexpr std::uint64_t maximum(std::uint64_t a, std::uint64_t b) { return a < b ? b : a; }

// The count of the siblings of one name, after one more. See ElementStack.
template <class Number>
constexpr Number next_sibling_count(Number count, Number parent_stamp) {
  return maximum(count, parent_stamp) + 1;
}

}  // namespace hedge::native
