// The mark at the head of the tables. It is derived from their layout, so that adding an array or
// a field makes older tables unreadable without anybody having to remember it.
#pragma once

#include <cstdint>
#include <initializer_list>

#include "runtime/format/tables.h"

namespace hedge {

// FNV-1a, over numbers.
constexpr std::uint64_t mix_layout(std::uint64_t mark, std::initializer_list<std::uint64_t> parts) {
  for (const std::uint64_t part : parts) mark = (mark ^ part) * 0x100000001b3;
  return mark;
}

// Raise this where the meaning of a record changes and its size does not.
inline constexpr std::uint64_t tables_revision = 2;

inline constexpr std::uint64_t tables_mark = [] {
  std::uint64_t mark = mix_layout(0xcbf29ce484222325, {tables_revision});
  SchemaArrays<View> arrays;
  arrays.for_each([&]<class T>(View<T>&) { mark = mix_layout(mark, {sizeof(T), alignof(T)}); });
  return mark;
}();

}  // namespace hedge
