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

// It is no std::span, because every file that sees the tables would then instantiate some sixty of
// those, which takes longer than compiling the rest of a typical file.
template <class T>
class View {
 public:
  using value_type = T;

  View() = default;
  View(const T* data, std::size_t size) : data_(data), size_(size) {}

  const T* data() const { return data_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }

  const T& operator[](std::size_t index) const { return data_[index]; }
  std::span<const T> operator[](Slice slice) const { return {data_ + slice.first, slice.count}; }
  template <class Id>
    requires std::is_enum_v<Id>
  const T& operator[](Id id) const {
    return data_[index_of(id)];
  }

 private:
  const T* data_ = nullptr;
  std::size_t size_ = 0;
};

inline std::string_view text_of(const View<char>& text, Slice slice) {
  return {text.data() + slice.first, slice.count};
}

}  // namespace hedge
