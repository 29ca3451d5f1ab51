// A growable array of plain records on malloc. The runtime has no exceptions, so whatever may
// allocate says whether it succeeded. Clearing keeps the memory for the next document.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>
#include <span>
#include <string_view>
#include <type_traits>

namespace hedge {

template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { std::free(data_); }

  [[nodiscard]] bool reserve(std::size_t count) { return count <= capacity_ || grow(count); }

  // New records are left uninitialized.
  [[nodiscard]] bool resize(std::size_t count) {
    if (!reserve(count)) return false;
    size_ = count;
    return true;
  }
  [[nodiscard]] bool resize(std::size_t count, T fill) {
    if (!reserve(count)) return false;
    for (std::size_t i = size_; i < count; ++i) data_[i] = fill;
    size_ = count;
    return true;
  }
  [[nodiscard]] bool push(T item) {
    if (!reserve(size_ + 1)) return false;
    data_[size_++] = item;
    return true;
  }
  // Builds the record in its place. Copying a large one whose fields were just written stalls the
  // processor.
  template <class... Fields>
  [[nodiscard]] bool emplace(Fields... fields) {
    if (!reserve(size_ + 1)) return false;
    new (data_ + size_++) T{fields...};
    return true;
  }
  // `items` must not point into this buffer.
  [[nodiscard]] bool append(const T* items, std::size_t count) {
    if (!reserve(size_ + count)) return false;
    if (count != 0) std::memcpy(data_ + size_, items, count * sizeof(T));
    size_ += count;
    return true;
  }
  [[nodiscard]] bool append(std::string_view text)
    requires std::is_same_v<T, char>
  {
    return append(text.data(), text.size());
  }

  void pop() { --size_; }
  void truncate(std::size_t count) { size_ = count; }
  void clear() { size_ = 0; }

  std::size_t size() const { return size_; }
  std::size_t capacity() const { return capacity_; }
  bool empty() const { return size_ == 0; }
  T* data() { return data_; }
  const T* data() const { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  T& operator[](std::size_t i) { return data_[i]; }
  const T& operator[](std::size_t i) const { return data_[i]; }
  T& back() { return data_[size_ - 1]; }
  const T& back() const { return data_[size_ - 1]; }
  std::span<const T> span() const { return {data_, size_}; }
  std::string_view view() const
    requires std::is_same_v<T, char>
  {
    return {data_, size_};
  }

 private:
  [[gnu::noinline]] bool grow(std::size_t count) {
    std::size_t capacity = capacity_ < 8 ? 16 : capacity_ + capacity_ / 2;
    if (capacity < count) capacity = count;
    if (capacity > PTRDIFF_MAX / sizeof(T)) return false;
    void* data = std::realloc(data_, capacity * sizeof(T));
    if (data == nullptr) return false;
    data_ = static_cast<T*>(data);
    capacity_ = capacity;
    return true;
  }

  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace hedge
