// The implementations of the functions that format/library.h lists, and what they share.
#pragma once

#include <cstdint>

#include "runtime/xpath/evaluator/evaluator.h"
#include "runtime/xpath/format/library.h"
#include "runtime/xpath/items/atomics.h"

namespace hedge::xpath::library {

#define HEDGE_X(id, name, signature, traits) Value fn_##id(const Call& call);
HEDGE_XPATH_LIBRARY(HEDGE_X)
#undef HEDGE_X

// The collation that an argument names, or the default if it is empty or left out.
Collation collation_at(const Call& call, std::uint32_t index);

}  // namespace hedge::xpath::library
