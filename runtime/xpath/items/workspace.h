// What every operation on items needs: memory, the limits, and a way to fail.
//
// Memory is a stack of blocks that is taken back to a mark, so nothing is freed on its own. A
// dynamic error leaves by longjmp for the nearest attempt(), as in Lua. So no code checks for
// errors or for a lack of memory, and in return NO OBJECT WITH A DESTRUCTOR may be on the stack
// across a call that can fail: use List and Text in place of Buffer.
#pragma once

#include <csetjmp>
#include <cstdint>
#include <cstring>
#include <new>
#include <span>
#include <string_view>
#include <type_traits>

#include "runtime/support/buffer.h"
#include "runtime/support/message.h"
#include "runtime/xpath/items/item.h"

namespace hedge::xpath {

// A reference to a function object, which must outlive it.
template <class Signature>
class Callback;

template <class Result, class... Arguments>
class Callback<Result(Arguments...)> {
 public:
  template <class F>
    requires(!std::is_same_v<F, Callback>)
  Callback(const F& f)
      : object_(&f), call_([](const void* object, Arguments... arguments) -> Result {
          return (*static_cast<const F*>(object))(arguments...);
        }) {}
  Result operator()(Arguments... arguments) const { return call_(object_, arguments...); }

 private:
  const void* object_;
  Result (*call_)(const void*, Arguments...);
};

struct Limits {
  std::uint64_t max_steps = 2'000'000'000;  // for one document: items visited, and calls
  std::uint64_t max_memory = 1 << 30;       // bytes of computed values
  std::uint64_t max_stack = 2 << 20;        // bytes, which bound the depth of recursion
};

struct Failure {
  Message code;  // "FOAR0001", or the local name that error() was given
  Message message;
  bool is_limit = false;
};

class Memory {
 public:
  using Mark = std::uint64_t;  // the block, and in the low half the bytes used of it

  Memory() = default;
  Memory(const Memory&) = delete;
  Memory& operator=(const Memory&) = delete;
  ~Memory();

  // Null if the block is full. Sizes are multiples of 16.
  void* take(std::size_t size) {
    const auto used = static_cast<std::uint32_t>(top_);
    if (size > capacity_ - used) return nullptr;
    top_ += size;
    return base_ + used;
  }
  // Null if that would pass the limit, or if memory runs out.
  void* take_from_next_block(std::size_t size, std::uint64_t limit);

  Mark mark() const { return top_; }
  // Takes back what was given out since the mark, unless it is pinned.
  void release(Mark mark) {
    if (top_ != mark) move_back(mark);
  }
  void pin() { pinned_ = top_; }
  Mark pinned() const { return pinned_; }
  // Takes back all above the mark, pinned or not.
  void reset(Mark mark) {
    pinned_ = mark;
    release(mark);
  }

 private:
  struct Block {
    char* base;
    std::size_t capacity;
  };
  void move_back(Mark mark);

  Mark top_ = 0;  // blocks count from 1
  Mark pinned_ = 0;
  char* base_ = nullptr;
  std::size_t capacity_ = 0;
  std::uint64_t total_ = 0;
  Buffer<Block> blocks_;
};

class Workspace {
 public:
  // False after a dynamic error or a limit, which failure() then describes. Attempts may nest.
  bool attempt(Callback<void()> work);
  const Failure& failure() const { return failure_; }

  // The parts are those of a Message.
  template <class... Parts>
  [[noreturn, gnu::cold, gnu::noinline]] void fail(std::string_view code, Parts... parts) {
    begin_failure(code);
    (failure_.message << ... << parts);
    fail_again();
  }
  [[noreturn]] void fail_at_limit(std::string_view message);
  // The same as attempt(), but a limit is passed on.
  bool succeeds(Callback<void()> work);
  // Passes on the failure of an inner attempt.
  [[noreturn]] void fail_again();

  // Each loop whose length the expression or the document decides must spend steps.
  void spend(std::uint64_t steps) {
    if (__builtin_sub_overflow(steps_left_, steps, &steps_left_)) refuse_steps();
  }
  // Each recursion whose depth they decide must call this.
  void check_stack() {
    if (reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) < stack_end_) extend_stack();
  }

  template <class T>
  T* allocate(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= 16);
    if (count > UINT32_MAX) refuse_memory();
    const std::size_t size = (count * sizeof(T) + 15) & ~std::size_t{15};
    void* const room = memory_->take(size);
    return static_cast<T*>(room != nullptr ? room : allocate_block(size));
  }
  template <class T>
  T* keep(const T& record) {
    return new (allocate<T>(1)) T(record);
  }
  std::string_view keep_text(std::string_view text);
  Memory& memory() { return *memory_; }

  Limits limits;
  std::int16_t implicit_zone = 0;  // minutes east
  std::uint64_t hash_seed = 0;

 protected:
  void begin_failure(std::string_view code);
  [[noreturn]] void refuse_steps();
  [[noreturn]] void refuse_memory();
  void extend_stack();
  void* allocate_block(std::size_t size);

  Memory passing_;  // for one document
  Memory lasting_;  // for the values that depend on no document
  Memory* memory_ = &passing_;
  std::uint64_t steps_left_ = 0;

 private:
  std::jmp_buf* catcher_ = nullptr;
  std::uintptr_t stack_top_ = 0;
  std::uintptr_t stack_end_ = 0;
  // The stack of the thread that last needed more than a little of it.
  std::uintptr_t thread_stack_low_ = 0;
  std::size_t thread_stack_size_ = 0;
  Failure failure_;
};

// A growing array in a workspace. It must not grow between a later mark and its release.
template <class T>
class List {
 public:
  explicit List(Workspace& workspace) : workspace_(workspace) {}

  void reserve(std::size_t count) {
    if (count > capacity_) grow(count);
  }
  void push(T item) {
    reserve(size_ + 1);
    data_[size_++] = item;
  }
  void append(std::span<const T> items) {
    reserve(size_ + items.size());
    if (!items.empty()) std::memcpy(data_ + size_, items.data(), items.size_bytes());
    size_ += items.size();
  }
  void resize(std::size_t count, T fill = T()) {
    reserve(count);
    while (size_ < count) data_[size_++] = fill;
    size_ = count;
  }
  T pop() { return data_[--size_]; }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* begin() const { return data_; }
  T* end() const { return data_ + size_; }
  T& operator[](std::size_t index) const { return data_[index]; }
  T& back() const { return data_[size_ - 1]; }
  std::span<T> span() const { return {data_, size_}; }

 private:
  [[gnu::noinline]] void grow(std::size_t count) {
    const std::size_t doubled =
        capacity_ == 0 ? (sizeof(T) < 32 ? 64 / sizeof(T) : 2) : 2 * capacity_;
    capacity_ = count > doubled ? count : doubled;
    T* const data = workspace_.allocate<T>(capacity_);
    if (size_ != 0) std::memcpy(data, data_, size_ * sizeof(T));
    data_ = data;
  }

  Workspace& workspace_;
  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

// Builds a sequence.
class Items : public List<Item> {
 public:
  using List::List;
  void add(const Value& value) { append(items_of(value)); }
  Value value() const { return make_sequence(span()); }
};

// Builds a string.
class Text : public List<char> {
 public:
  using List::List;
  Text& operator<<(std::string_view text) {
    append(text);
    return *this;
  }
  Text& operator<<(char byte) {
    push(byte);
    return *this;
  }
  void add_character(char32_t code);
  // With zeros in front, up to the width.
  void add_number(std::uint64_t number, unsigned width = 1);
  std::string_view view() const { return {begin(), size()}; }
  Item item(Type type = Type::string) const { return make_string(view(), type); }
};

}  // namespace hedge::xpath
