// One object on the heap, made on first use. It stands in for unique_ptr, which needs libstdc++.
#pragma once

#include <cstdlib>
#include <memory>

namespace hedge {

template <class T>
class Owned {
 public:
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() {
    if (object_ != nullptr) std::destroy_at(object_);
    std::free(object_);
  }

  // Makes the object if there is none yet. Null if memory runs out.
  template <class... Arguments>
  T* make(Arguments&... arguments) {
    if (object_ != nullptr) return object_;
    void* const memory = std::malloc(sizeof(T));
    if (memory != nullptr) object_ = new (memory) T(arguments...);
    return object_;
  }
  T* get() const { return object_; }
  T* operator->() const { return object_; }

 private:
  T* object_ = nullptr;
};

}  // namespace hedge
