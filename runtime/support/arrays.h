// Tables are sets of flat arrays whose records refer to each other by index, so that they can be
// written to a file or an object and used where they lie.
//
// A set is a template over its array type: the compiler fills vectors, the runtime reads Views.
// Its `for_each(f)` calls f on every array in a fixed order. Records have no padding bytes, so
// that equal tables are equal bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/support/ids.h"

namespace hedge {

// A run of records in another array.
struct Slice {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
  auto operator<=>(const Slice&) const = default;
};

template <class T>
struct View : std::span<const T> {
  using std::span<const T>::span;
  using std::span<const T>::operator[];

  std::span<const T> operator[](Slice slice) const {
    return {this->data() + slice.first, slice.count};
  }
  template <class Id>
    requires std::is_enum_v<Id>
  const T& operator[](Id id) const {
    return this->data()[index_of(id)];
  }
};

inline std::string_view text_of(const View<char>& text, Slice slice) {
  return {text.data() + slice.first, slice.count};
}

}  // namespace hedge
