#include "compiler/driver/large_stack.h"

#include <pthread.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "compiler/driver/console.h"

namespace hedge::compiler {
namespace {

void* run_and_delete(void* work) {
  const std::unique_ptr<std::function<void()>> owned(static_cast<std::function<void()>*>(work));
  (*owned)();
  return nullptr;
}

}  // namespace

std::size_t stack_size_for(std::uint32_t max_nesting) {
  constexpr std::size_t for_each_level = 16 << 10;
  constexpr std::size_t least = 64 << 20;
  return std::max(least, for_each_level * max_nesting);
}

llvm::Error run_on_thread(std::size_t stack_size, Waiting waiting, std::function<void()> work) {
  auto* handed_over = new std::function<void()>(std::move(work));
  pthread_attr_t attributes;
  ::pthread_attr_init(&attributes);
  ::pthread_attr_setstacksize(&attributes, stack_size);
  pthread_t thread;
  const int problem = ::pthread_create(&thread, &attributes, run_and_delete, handed_over);
  ::pthread_attr_destroy(&attributes);
  if (problem != 0) {
    delete handed_over;
    return failure(Exit::limit,
                   "cannot start a thread with {0} MB of stack, as --max-nesting asks for: {1}",
                   stack_size >> 20, std::strerror(problem));
  }
  if (waiting == Waiting::until_done) {
    ::pthread_join(thread, nullptr);
  } else {
    ::pthread_detach(thread);
  }
  return llvm::Error::success();
}

}  // namespace hedge::compiler
