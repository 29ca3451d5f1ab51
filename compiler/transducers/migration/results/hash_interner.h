// Gives equal values one id, like Interner, for tables that are too hot for a search tree.
#pragma once

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/Hashing.h>

#include <cstdint>
#include <deque>
#include <vector>

#include "compiler/support/index_vector.h"

namespace hedge::compiler::migration {

template <class T>
llvm::hash_code hash_items(const std::vector<T>& items) {
  return llvm::hash_combine_range(items.begin(), items.end());
}

// T has `hash()` and `==`. References to the values stay good while the table grows.
template <class Id, class T>
class HashInterner {
 public:
  Id intern(T value) {
    // DenseMap reserves the two highest keys.
    Id& newest = newest_.try_emplace(std::size_t{value.hash()} >> 1, none<Id>).first->second;
    for (Id id = newest; id != none<Id>; id = older_[id]) {
      if ((*this)[id] == value) return id;
    }
    values_.push_back(std::move(value));
    return newest = older_.add(newest);
  }

  const T& operator[](Id id) const { return values_[index_of(id)]; }
  std::size_t size() const { return values_.size(); }

 private:
  std::deque<T> values_;
  IndexVector<Id, Id> older_;  // with the same hash
  llvm::DenseMap<std::uint64_t, Id> newest_;
};

// Two ids as the key of a DenseMap.
template <class A, class B>
std::pair<std::uint32_t, std::uint32_t> key_of(A a, B b) {
  return {static_cast<std::uint32_t>(a), static_cast<std::uint32_t>(b)};
}

template <class Value>
using PairMap = llvm::DenseMap<std::pair<std::uint32_t, std::uint32_t>, Value>;

}  // namespace hedge::compiler::migration
