// The implementations of the functions that format/library.h lists, and what they share.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>

#include "runtime/xpath/evaluator/evaluator.h"
#include "runtime/xpath/format/library.h"
#include "runtime/xpath/items/atomics.h"

namespace hedge::xpath::library {

#define HEDGE_X(id, name, signature, traits) Value fn_##id(const Call& call);
HEDGE_XPATH_LIBRARY(HEDGE_X)
#undef HEDGE_X

// The collation that an argument names, or the default if it is empty or left out.
Collation collation_at(const Call& call, std::uint32_t index);

// The items of substring() and subsequence(), counted from 0.
struct Stretch {
  std::size_t first = 0;
  std::size_t end = 0;
};
Stretch stretch_at(const Call& call, std::size_t size);

// For sort() and array:sort(): by the collation and the key function that the call may have.
std::span<const Value> sorted_by_keys(const Call& call, std::span<const Value> values);

inline Value call_with(Evaluator& evaluator, Item function,
                       std::initializer_list<Value> arguments) {
  return evaluator.call(function, {arguments.begin(), arguments.size()});
}

}  // namespace hedge::xpath::library
