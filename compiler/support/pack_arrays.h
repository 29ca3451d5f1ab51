// Writes a set of arrays in the form that runtime/support/packed_arrays.h describes.
#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

namespace hedge::compiler {

template <class Arrays>
std::string pack_arrays(std::uint64_t mark, Arrays& arrays) {
  std::vector<std::uint64_t> directory{mark};
  std::size_t count = 0;
  arrays.for_each([&](const auto&) { ++count; });
  std::string bytes((1 + 2 * count) * sizeof(std::uint64_t), '\0');
  arrays.for_each([&](const auto& array) {
    directory.push_back(bytes.size());
    directory.push_back(array.size());
    if (array.empty()) return;
    bytes.append(reinterpret_cast<const char*>(array.data()), array.size() * sizeof *array.data());
    bytes.resize((bytes.size() + 7) / 8 * 8);
  });
  std::memcpy(bytes.data(), directory.data(), directory.size() * sizeof(std::uint64_t));
  return bytes;
}

}  // namespace hedge::compiler
