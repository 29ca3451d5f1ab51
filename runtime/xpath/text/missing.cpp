// The functions on text are refused by name until they are built.
#include "runtime/xpath/library/functions.h"

namespace hedge::xpath::library {

#define HEDGE_X(id, name, signature, traits) \
  Value fn_##id(const Call& call) { call.evaluator.fail("XPST0017", name "() is not supported"); }
HEDGE_XPATH_TEXT_LIBRARY(HEDGE_X)
#undef HEDGE_X

}  // namespace hedge::xpath::library
