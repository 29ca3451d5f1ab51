// Objects on the heap, in a runtime that has no operator new.
#pragma once

#include <cstdlib>
#include <new>

#include "runtime/support/buffer.h"

namespace hedge::xslt {

// The objects never move.
template <class T>
class OwnedList {
 public:
  OwnedList() = default;
  OwnedList(const OwnedList&) = delete;
  OwnedList& operator=(const OwnedList&) = delete;
  ~OwnedList() { clear(); }

  // Null if memory runs out.
  T* add() {
    void* const memory = objects_.reserve(objects_.size() + 1) ? std::malloc(sizeof(T)) : nullptr;
    return memory != nullptr && objects_.push(new (memory) T) ? objects_.back() : nullptr;
  }

  template <class F>
  void remove_if(F is_removed) {
    std::size_t kept = 0;
    for (T* const object : objects_) {
      if (is_removed(*object)) {
        object->~T();
        std::free(object);
      } else {
        objects_[kept++] = object;
      }
    }
    objects_.truncate(kept);
  }
  void clear() {
    remove_if([](const T&) { return true; });
  }

  T* const* begin() const { return objects_.begin(); }
  T* const* end() const { return objects_.end(); }

 private:
  Buffer<T*> objects_;
};

}  // namespace hedge::xslt
