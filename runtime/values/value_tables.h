// Value types as the runtime reads them.
#pragma once

#include "runtime/support/arrays.h"

namespace hedge {

template <template <class> class Array>
struct ValueArrays {
  Array<char> text;

  template <class F>
  void for_each(F&& f) {
    f(text);
  }
};

using ValueTables = ValueArrays<View>;

}  // namespace hedge
