#include "runtime/xpath/library/functions.h"

namespace hedge::xpath {

const LibraryFunction library_functions[] = {
#define HEDGE_X(id, name, signature, traits) library::fn_##id,
    HEDGE_XPATH_LIBRARY(HEDGE_X)
#undef HEDGE_X
};

}  // namespace hedge::xpath
