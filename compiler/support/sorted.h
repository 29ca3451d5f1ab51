// Sets as sorted vectors.
#pragma once

#include <algorithm>

namespace hedge::compiler {

template <class Set>
void sort_unique(Set& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

template <class Set>
bool sorted_contains(const Set& set, const typename Set::value_type& item) {
  return std::binary_search(set.begin(), set.end(), item);
}

template <class Set>
bool sorted_includes(const Set& set, const Set& part) {
  return std::includes(set.begin(), set.end(), part.begin(), part.end());
}

}  // namespace hedge::compiler
