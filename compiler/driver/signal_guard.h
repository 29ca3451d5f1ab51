// Lets temporary files be removed before a signal ends the program.
#pragma once

#include <signal.h>
#include <sys/types.h>

#include <array>

namespace hedge::compiler {

// While one exists, a signal that would end the program is only noted. The guard's destructor then
// raises it, so declare the guard before whatever cleans up. Guards may nest.
class SignalGuard {
 public:
  SignalGuard();
  SignalGuard(const SignalGuard&) = delete;
  SignalGuard& operator=(const SignalGuard&) = delete;
  ~SignalGuard();

  static bool is_interrupted();
  // The child that we wait for gets the signal too, so that the wait ends. 0 is no child.
  static void pass_on_to(pid_t child);

 private:
  static constexpr std::array signals = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
  std::array<struct sigaction, signals.size()> before_ = {};
};

}  // namespace hedge::compiler
