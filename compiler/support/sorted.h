// Sets as sorted vectors.
#pragma once

#include <algorithm>
#include <vector>

namespace hedge::compiler {

template <class T>
void sort_unique(std::vector<T>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

template <class T>
bool sorted_contains(const std::vector<T>& set, const T& item) {
  return std::binary_search(set.begin(), set.end(), item);
}

template <class T>
bool sorted_includes(const std::vector<T>& set, const std::vector<T>& part) {
  return std::includes(set.begin(), set.end(), part.begin(), part.end());
}

}  // namespace hedge::compiler
