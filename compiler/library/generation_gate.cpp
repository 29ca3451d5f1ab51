#include "compiler/library/generation_gate.h"

#include <pthread.h>
#include <unistd.h>

#include <cstdlib>
#include <mutex>
#include <new>

namespace hedge::compiler {
namespace {

std::mutex gate;
bool is_exiting = false;
bool has_generated = false;

void close_gate() {
  const std::lock_guard lock(gate);
  is_exiting = true;
}

// exit destroys the thread's own objects before any global, even those that LLVM is making now.
struct MainThreadWatch {
  ~MainThreadWatch() {
    if (::gettid() == ::getpid()) close_gate();
  }
};

[[gnu::constructor]] void watch_fork_and_exit() {
  ::pthread_atfork([] { gate.lock(); }, [] { gate.unlock(); }, [] { gate.unlock(); });
  static thread_local MainThreadWatch watch;
}

}  // namespace

void pass_generation_gate(llvm::function_ref<void()> generate) {
  const std::lock_guard lock(gate);
  if (is_exiting) return;
  try {
    generate();
  } catch (const std::bad_alloc&) {
    // The tables go on doing the work.
  }
  // For an exit from another thread. It runs before the destructors that LLVM has registered.
  if (!has_generated) std::atexit(close_gate);
  has_generated = true;
}

}  // namespace hedge::compiler
