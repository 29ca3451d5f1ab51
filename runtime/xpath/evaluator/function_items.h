// Functions as items.
#pragma once

#include <cstdint>
#include <span>

#include "runtime/xpath/evaluator/evaluator.h"

namespace hedge::xpath {

struct Function {
  // In Program::types: those of the parameters, and then that of the result.
  std::span<const std::uint32_t> signature;
  const FunctionRecord* named_by = nullptr;
  // Either it runs a body, with `values` as what that has captured,
  const FunctionRecord* record = nullptr;
  // or it calls the target. Then `values` are all the arguments, or none if it only checks types.
  Item target = {};
  std::span<const Value> values = {};
  std::span<const std::uint32_t> open_places = {};  // the values that its own arguments replace
  Focus focus = {};
};

// A function with the signature, which calls the target.
Item with_signature(Evaluator& evaluator, Item target, std::span<const std::uint32_t> signature);

// The member at a position that counts from 1.
Value member_at(Evaluator& evaluator, Item array, Item position);

}  // namespace hedge::xpath
