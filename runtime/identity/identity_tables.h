// Keys, key references and uniqueness constraints as the runtime reads them.
#pragma once

#include <cstdint>

#include "runtime/support/arrays.h"

namespace hedge {

template <template <class> class Array>
struct IdentityArrays {
  // By NameId: 1 if a selector or a field can end at an element of this name. Empty if none can.
  Array<std::uint8_t> watched;

  template <class F>
  void for_each(F&& f) {
    f(watched);
  }
};

using IdentityTables = IdentityArrays<View>;

}  // namespace hedge
