#include "compiler/load/large_stack.h"

#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "compiler/load/notice.h"
#include "compiler/support/setting.h"

namespace hedge::compiler {

std::size_t stack_size_for(std::uint32_t max_nesting) {
  constexpr std::size_t for_each_level = 16 << 10;
  constexpr std::size_t least = 64 << 20;
  return std::max(least, for_each_level * max_nesting);
}

llvm::Error LargeStackThread::start(std::size_t stack_size, std::function<void()> work) {
  join();
  work_ = std::move(work);
  const auto run = [](void* function) -> void* {
    (*static_cast<std::function<void()>*>(function))();
    return nullptr;
  };
  pthread_attr_t attributes;
  ::pthread_attr_init(&attributes);
  ::pthread_attr_setstacksize(&attributes, stack_size);
  pthread_t thread;
  const int problem = ::pthread_create(&thread, &attributes, run, &work_);
  ::pthread_attr_destroy(&attributes);
  if (problem != 0) {
    return load_error(LoadError::Cause::limit,
                      format("cannot start a thread with {0} MB of stack, as {1} asks for: {2}",
                             stack_size >> 20, setting("max_nesting"), std::strerror(problem)));
  }
  thread_ = thread;
  process_ = ::getpid();
  return llvm::Error::success();
}

void LargeStackThread::join() {
  if (thread_ && process_ == ::getpid()) ::pthread_join(*thread_, nullptr);
  thread_.reset();
}

}  // namespace hedge::compiler
