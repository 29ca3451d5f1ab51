// A set of arrays as one block of bytes: a mark, each array's offset and size as 64-bit words, and
// the arrays, aligned to 8. compiler/support/pack_arrays.h writes it.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/support/arrays.h"
#include "runtime/support/hash.h"

namespace hedge {

// Points the Views of `arrays` into the bytes, which must be aligned to 8. False if they have
// another mark or are cut short.
template <class Arrays>
[[nodiscard]] bool open_arrays(std::string_view bytes, std::uint64_t mark, Arrays& arrays) {
  std::size_t next = 0;
  bool good = true;
  const auto read_word = [&]() -> std::uint64_t {
    good = good && bytes.size() - next >= sizeof(std::uint64_t);
    if (!good) return 0;
    next += sizeof(std::uint64_t);
    return load_word<std::uint64_t>(bytes.data() + next - sizeof(std::uint64_t));
  };
  if (read_word() != mark) return false;
  arrays.for_each([&]<class T>(View<T>& array) {
    const std::uint64_t offset = read_word();
    const std::uint64_t size = read_word();
    good = good && offset <= bytes.size() && size <= (bytes.size() - offset) / sizeof(T);
    if (good) array = View<T>(reinterpret_cast<const T*>(bytes.data() + offset), size);
  });
  return good;
}

}  // namespace hedge
