// The names for which code is wanted. Documents use a small part of a large schema, and code for
// that part is ready in a fraction of the time. Whatever else they hold is left to the tables.
#pragma once

#include <cstdint>

#include "runtime/support/ids.h"

namespace hedge::compiler {

struct HotNames {
  // By NameId: not zero for the elements that are wanted, and for the types that xsi:type may name.
  // Null for all of them.
  const std::uint8_t* flags = nullptr;

  bool is_everything() const { return flags == nullptr; }
  bool has(NameId name) const { return is_everything() || flags[index_of(name)] != 0; }
};

}  // namespace hedge::compiler
