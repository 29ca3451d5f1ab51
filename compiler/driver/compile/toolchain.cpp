#include "compiler/driver/compile/toolchain.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Program.h>

#include <algorithm>
#include <cstdlib>

#include "compiler/driver/console.h"
#include "compiler/driver/schema.h"
#include "compiler/driver/signal_guard.h"

namespace hedge::compiler {
namespace {

// The architecture that `target` names on Linux with glibc, or nothing.
std::string_view architecture_of(llvm::StringRef target) {
  const auto [name, system] = target.split('-');
  const llvm::StringRef systems[] = {
      "", "linux", "linux-gnu", "unknown-linux-gnu", "pc-linux-gnu", "none-linux-gnu"};
  if (!llvm::is_contained(systems, system)) return "";
  if (name == "aarch64" || name == "arm64") return "aarch64";
  return name == "x86_64" || name == "amd64" ? "x86_64" : "";
}

}  // namespace

llvm::Expected<Toolchain> Toolchain::for_target(std::string_view target) {
  if (target.empty()) return Toolchain("");
  const std::string_view architecture = architecture_of(target);
  if (architecture.empty()) {
    return usage_error(
        format("--target takes aarch64-linux-gnu or x86_64-linux-gnu, not '{0}'", target));
  }
  if (architecture == HEDGE_ARCHITECTURE) return Toolchain("");
  return Toolchain(format("{0}-linux-gnu", architecture));
}

std::string Toolchain::debian_package() const {
  std::string package = "g++-" + triple_;
  std::ranges::replace(package, '_', '-');
  return package;
}

llvm::Expected<std::string> Toolchain::find_archive(const char* name) const {
  const std::string folder = triple_.empty() ? "lib" : "lib/hedge/" + triple_;
  std::string path = format("{0}/{1}/{2}", installation_folder(), folder, name);
  if (llvm::sys::fs::exists(path)) return path;
  if (triple_.empty()) {
    return failure(Exit::trouble, "cannot find the runtime, which should be '{0}'", path);
  }
  return failure(Exit::trouble,
                 "this hedgec was built without a runtime for {0}; install the cross compiler (on "
                 "Debian: {1}), and build hedgec again",
                 triple_, debian_package());
}

// The variable may give the tool options of its own. $CC is for this machine, so another target
// has the variables that GNU's configure scripts use.
llvm::Error Toolchain::run(Tool tool, const std::vector<std::string>& arguments) const {
  const bool is_compiler = tool == Tool::c_compiler;
  const std::string variable =
      format("{0}{1}", is_compiler ? "CC" : "AR", triple_.empty() ? "" : "_FOR_TARGET");
  const std::string usual =
      triple_.empty() ? (is_compiler ? "cc" : "ar") : triple_ + (is_compiler ? "-gcc" : "-ar");
  const char* chosen = std::getenv(variable.c_str());
  llvm::SmallVector<llvm::StringRef> words;
  llvm::SplitString(chosen == nullptr ? "" : chosen, words);
  if (words.empty()) words.push_back(usual);
  const llvm::ErrorOr<std::string> program = llvm::sys::findProgramByName(words.front());
  if (!program || !llvm::sys::fs::can_execute(*program)) {
    const std::string source = triple_.empty() ? "" : " (on Debian: " + debian_package() + ")";
    return failure(Exit::trouble,
                   "cannot find '{0}', which is needed to link; install it{1}, or set {2}",
                   words.front(), source, variable);
  }
  words.append(arguments.begin(), arguments.end());
  const llvm::sys::ProcessInfo child = llvm::sys::ExecuteNoWait(*program, words, std::nullopt);
  SignalGuard::pass_on_to(child.Pid);
  const bool has_succeeded = child.Pid > 0 && llvm::sys::Wait(child, std::nullopt).ReturnCode == 0;
  SignalGuard::pass_on_to(0);
  if (has_succeeded) return llvm::Error::success();
  return failure(Exit::trouble, "linking failed: {0}", llvm::join(words, " "));
}

}  // namespace hedge::compiler
