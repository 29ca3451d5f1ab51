#include "compiler/driver/signal_guard.h"

#include <atomic>
#include <cerrno>

namespace hedge::compiler {
namespace {

std::atomic<int> noted_signal = 0;
std::atomic<pid_t> awaited_child = 0;

void note_signal(int signal) {
  const int saved = errno;
  noted_signal = signal;
  if (const pid_t child = awaited_child; child > 0) ::kill(child, signal);
  errno = saved;
}

}  // namespace

SignalGuard::SignalGuard() {
  struct sigaction action = {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  for (std::size_t i = 0; i < signals.size(); ++i) {
    ::sigaction(signals[i], nullptr, &before_[i]);
    // Under nohup, for one, a signal is to have no effect.
    if (before_[i].sa_handler != SIG_IGN) ::sigaction(signals[i], &action, nullptr);
  }
}

SignalGuard::~SignalGuard() {
  for (std::size_t i = 0; i < signals.size(); ++i) ::sigaction(signals[i], &before_[i], nullptr);
  if (is_interrupted()) ::raise(noted_signal);
}

bool SignalGuard::is_interrupted() { return noted_signal != 0; }

void SignalGuard::pass_on_to(pid_t child) {
  awaited_child = child;
  if (child > 0 && is_interrupted()) ::kill(child, noted_signal);
}

}  // namespace hedge::compiler
