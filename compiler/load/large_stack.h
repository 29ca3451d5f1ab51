// The compiler recurses as deeply as a schema nests, so it runs on stacks that are sized for the
// limit on nesting. Their pages cost nothing until they are touched.
#pragma once

#include <llvm/Support/Error.h>
#include <pthread.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>

namespace hedge::compiler {

std::size_t stack_size_for(std::uint32_t max_nesting);

// Unlike std::thread, it takes the size of its stack, and fails without an exception.
class LargeStackThread {
 public:
  LargeStackThread() = default;
  LargeStackThread(const LargeStackThread&) = delete;
  LargeStackThread& operator=(const LargeStackThread&) = delete;
  ~LargeStackThread() { join(); }

  // Waits for any earlier work first.
  llvm::Error start(std::size_t stack_size, std::function<void()> work);
  void join();

 private:
  std::function<void()> work_;
  std::optional<pthread_t> thread_;
  pid_t process_ = 0;  // a forked child has a copy of this object, but not the thread
};

}  // namespace hedge::compiler
