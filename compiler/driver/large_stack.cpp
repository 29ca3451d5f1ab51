#include "compiler/driver/large_stack.h"

#include <pthread.h>
#include <sys/resource.h>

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

llvm::Expected<pthread_t> start_thread(std::size_t stack_size, std::function<void()> work) {
  auto* handed_over = new std::function<void()>(std::move(work));
  pthread_attr_t attributes;
  ::pthread_attr_init(&attributes);
  ::pthread_attr_setstacksize(&attributes, stack_size);
  pthread_t thread;
  const int problem = ::pthread_create(&thread, &attributes, run_and_delete, handed_over);
  ::pthread_attr_destroy(&attributes);
  if (problem == 0) return thread;
  delete handed_over;
  return failure(Exit::limit,
                 "cannot start a thread with {0} MB of stack, as --max-nesting asks for: {1}",
                 stack_size >> 20, std::strerror(problem));
}

bool raise_stack_limit(std::size_t stack_size) {
  // Linux leaves 128 MB free below the main stack, whatever its limit was at the start.
  constexpr std::size_t surely_free = 120 << 20;
  rlimit limit;
  if (stack_size > surely_free || ::getrlimit(RLIMIT_STACK, &limit) != 0) return false;
  limit.rlim_cur = std::max<rlim_t>(limit.rlim_cur, stack_size);
  return ::setrlimit(RLIMIT_STACK, &limit) == 0;
}

}  // namespace

std::size_t stack_size_for(std::uint32_t max_nesting) {
  constexpr std::size_t for_each_level = 16 << 10;
  constexpr std::size_t least = 64 << 20;
  return std::max(least, for_each_level * max_nesting);
}

llvm::Error run_on_large_stack(std::size_t stack_size, std::function<void()> work) {
  if (raise_stack_limit(stack_size)) {
    work();
    return llvm::Error::success();
  }
  HEDGE_TRY(const pthread_t thread, start_thread(stack_size, std::move(work)));
  ::pthread_join(thread, nullptr);
  return llvm::Error::success();
}

llvm::Error run_in_background(std::size_t stack_size, std::function<void()> work) {
  HEDGE_TRY(const pthread_t thread, start_thread(stack_size, std::move(work)));
  ::pthread_detach(thread);
  return llvm::Error::success();
}

}  // namespace hedge::compiler
