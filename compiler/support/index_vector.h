// Vectors that only one type of id can index, and a table that gives equal values one id.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "runtime/support/arrays.h"
#include "runtime/support/ids.h"

namespace hedge::compiler {

// The array type with which the compiler fills the runtime's tables.
template <class T>
using Vector = std::vector<T>;

template <class Id>
class IdRange {
 public:
  struct Iterator {
    std::uint32_t index;
    Id operator*() const { return static_cast<Id>(index); }
    void operator++() { ++index; }
    bool operator==(const Iterator&) const = default;
  };
  explicit IdRange(std::size_t count) : count_(static_cast<std::uint32_t>(count)) {}
  Iterator begin() const { return {0}; }
  Iterator end() const { return {count_}; }

 private:
  std::uint32_t count_;
};

template <class Id, class T>
class IndexVector {
 public:
  IndexVector() = default;
  explicit IndexVector(std::size_t count, const T& fill = T()) : items_(count, fill) {}

  Id add(T item) {
    items_.push_back(std::move(item));
    return static_cast<Id>(items_.size() - 1);
  }
  void resize(std::size_t count, const T& fill = T()) { items_.resize(count, fill); }

  decltype(auto) operator[](Id id) { return items_[index_of(id)]; }
  decltype(auto) operator[](Id id) const { return items_[index_of(id)]; }
  std::size_t size() const { return items_.size(); }
  bool empty() const { return items_.empty(); }
  IdRange<Id> ids() const { return IdRange<Id>(items_.size()); }
  auto begin() { return items_.begin(); }
  auto end() { return items_.end(); }
  auto begin() const { return items_.begin(); }
  auto end() const { return items_.end(); }
  bool operator==(const IndexVector&) const = default;

 private:
  std::vector<T> items_;
};

// References to the values stay good while the table grows.
template <class Id, class T>
class Interner {
 public:
  Interner() = default;
  Interner(Interner&&) noexcept = default;
  Interner& operator=(Interner&&) noexcept = default;
  Interner(const Interner& other) {
    for (const T* value : other.values_) intern(*value);
  }
  Interner& operator=(const Interner& other) { return *this = Interner(other); }

  Id intern(T value) {
    const auto [entry, added] = ids_.try_emplace(std::move(value), static_cast<Id>(size()));
    if (added) values_.push_back(&entry->first);
    return entry->second;
  }
  Id find(const T& value) const {
    const auto entry = ids_.find(value);
    return entry == ids_.end() ? none<Id> : entry->second;
  }

  const T& operator[](Id id) const { return *values_[index_of(id)]; }
  std::size_t size() const { return values_.size(); }
  IdRange<Id> ids() const { return IdRange<Id>(size()); }

 private:
  std::map<T, Id> ids_;
  std::vector<const T*> values_;
};

template <class T, class Range>
Slice append_all(Vector<T>& array, const Range& items) {
  const std::size_t first = array.size();
  array.insert(array.end(), items.begin(), items.end());
  return {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(array.size() - first)};
}

}  // namespace hedge::compiler
