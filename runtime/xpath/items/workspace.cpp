#include "runtime/xpath/items/workspace.h"

#include <pthread.h>

#include <algorithm>
#include <cstdlib>

#include "runtime/support/utf8.h"

namespace hedge::xpath {

Memory::~Memory() {
  for (const Block& block : blocks_) std::free(block.base);
}

void* Memory::take_from_next_block(std::size_t size, std::uint64_t limit) {
  const std::size_t index = top_ >> 32;
  if (index == blocks_.size() || blocks_[index].capacity < size) {
    // The blocks from here on are not in use, and must not count against the limit.
    for (; blocks_.size() > index; blocks_.pop()) {
      total_ -= blocks_.back().capacity;
      std::free(blocks_.back().base);
    }
    const std::size_t usual = std::size_t{1} << std::min<std::size_t>(15 + index, 23);
    const std::size_t capacity = std::max(size, usual);
    if (capacity > INT32_MAX || total_ + size > limit || !blocks_.reserve(index + 1))
      return nullptr;
    char* const base = static_cast<char*>(std::malloc(capacity));
    if (base == nullptr || !blocks_.push({base, capacity})) return nullptr;
    total_ += capacity;
  }
  base_ = blocks_[index].base;
  capacity_ = blocks_[index].capacity;
  top_ = (Mark{index + 1} << 32) + size;
  return base_;
}

void Memory::move_back(Mark mark) {
  top_ = std::max(mark, pinned_);
  const std::size_t block = top_ >> 32;
  base_ = block == 0 ? nullptr : blocks_[block - 1].base;
  capacity_ = block == 0 ? 0 : blocks_[block - 1].capacity;
}

bool Workspace::attempt(Callback<void()> work) {
  std::jmp_buf here;
  std::jmp_buf* const outer = catcher_;
  Memory* const memory = memory_;
  if (outer == nullptr) {
    constexpr std::uintptr_t unasked_stack = 16 << 10;
    stack_top_ = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
    stack_end_ = stack_top_ - unasked_stack;
  }
  catcher_ = &here;
  if (setjmp(here) != 0) {
    catcher_ = outer;
    memory_ = memory;
    return false;
  }
  work();
  catcher_ = outer;
  return true;
}

bool Workspace::succeeds(Callback<void()> work) {
  if (attempt(work)) return true;
  if (failure_.is_limit) fail_again();
  return false;
}

void Workspace::begin_failure(std::string_view code) {
  failure_.code.clear();
  failure_.code << code;
  failure_.message.clear();
  failure_.is_limit = false;
}

void Workspace::fail_again() { std::longjmp(*catcher_, 1); }

void Workspace::fail_at_limit(std::string_view message) {
  begin_failure("XPDY0130");
  failure_.message << message;
  failure_.is_limit = true;
  fail_again();
}

void Workspace::refuse_steps() {
  steps_left_ = 0;
  fail_at_limit("the expressions need more steps than their limit");
}

void Workspace::refuse_memory() { fail_at_limit("an expression needs more memory than its limit"); }

// The caller's thread may have less stack than the limit. Asking is slow, so it waits until now.
void Workspace::extend_stack() {
  constexpr std::size_t most_spared = 256 << 10;
  const auto is_on_known_stack = [&] {
    return stack_top_ - thread_stack_low_ < thread_stack_size_;
  };
  pthread_attr_t attributes;
  if (!is_on_known_stack() && ::pthread_getattr_np(::pthread_self(), &attributes) == 0) {
    void* low = nullptr;
    ::pthread_attr_getstack(&attributes, &low, &thread_stack_size_);
    ::pthread_attr_destroy(&attributes);
    thread_stack_low_ = reinterpret_cast<std::uintptr_t>(low);
  }
  stack_end_ = stack_top_ - std::min<std::uintptr_t>(stack_top_, limits.max_stack);
  if (is_on_known_stack()) {
    stack_end_ =
        std::max(stack_end_, thread_stack_low_ + std::min(most_spared, thread_stack_size_ / 2));
  }
  if (reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) < stack_end_) {
    fail_at_limit("functions or variables recurse too deeply");
  }
}

void* Workspace::allocate_block(std::size_t size) {
  void* const room = memory_->take_from_next_block(size, limits.max_memory);
  if (room == nullptr) refuse_memory();
  return room;
}

std::string_view Workspace::keep_text(std::string_view text) {
  if (text.empty()) return {};
  char* const bytes = allocate<char>(text.size());
  std::memcpy(bytes, text.data(), text.size());
  return {bytes, text.size()};
}

void Text::add_character(char32_t code) {
  char bytes[4];
  *this << std::string_view(bytes, encode_utf8(code, bytes));
}

void Text::add_number(std::uint64_t number, unsigned width) {
  char digits[20];
  char* const end = digits + sizeof digits;
  char* first = end;
  for (; number != 0; number /= 10) *--first = static_cast<char>('0' + number % 10);
  for (std::size_t size = end - first; size < width; ++size) push('0');
  *this << std::string_view(first, end);
}

}  // namespace hedge::xpath
