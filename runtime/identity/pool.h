// Objects that own memory, lent out and taken back, so that a warm validator allocates nothing.
#pragma once

#include <cstdlib>
#include <new>

#include "runtime/support/buffer.h"

namespace hedge {

template <class T>
class Pool {
 public:
  Pool() = default;
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool() {
    for (T* item : all_) {
      item->~T();
      std::free(item);
    }
  }

  // A cleared object, or null if memory runs out.
  T* take() {
    if (free_.empty()) return create();
    T* item = free_.back();
    free_.pop();
    item->clear();
    return item;
  }

  // Null is ignored. There is always room: create() has reserved it.
  void give(T* item) {
    if (item != nullptr) static_cast<void>(free_.push(item));
  }

  // Takes everything back in the order of creation, so that the next document of the same shape
  // uses each object for the same purpose, and finds it large enough.
  void reset() {
    free_.clear();
    for (std::size_t i = all_.size(); i > 0; --i) give(all_[i - 1]);
  }

 private:
  T* create() {
    if (!free_.reserve(all_.size() + 1)) return nullptr;
    void* memory = std::malloc(sizeof(T));
    if (memory == nullptr) return nullptr;
    if (!all_.push(static_cast<T*>(memory))) {
      std::free(memory);
      return nullptr;
    }
    return new (memory) T();
  }

  Buffer<T*> all_;
  Buffer<T*> free_;
};

}  // namespace hedge
