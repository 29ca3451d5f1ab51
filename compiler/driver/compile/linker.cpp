#include "compiler/driver/compile/linker.h"

#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Program.h>

#include <cstdlib>
#include <vector>

#include "compiler/driver/console.h"
#include "compiler/driver/output_files.h"
#include "compiler/driver/schema.h"
#include "compiler/driver/signal_guard.h"
#include "compiler/load/cache.h"

namespace hedge::compiler {
namespace {

namespace fs = llvm::sys::fs;

llvm::Expected<std::string> find_archive(const char* name) {
  std::string path = installation_folder() + "/lib/" + name;
  if (fs::exists(path)) return path;
  return failure(Exit::trouble, "cannot find the runtime, which should be '{0}'", path);
}

// Runs the tool that `variable` names, which may have options of its own, or else `usual`.
llvm::Error run_tool(const char* variable, const char* usual,
                     const std::vector<std::string>& arguments) {
  const char* chosen = std::getenv(variable);
  llvm::SmallVector<llvm::StringRef> words;
  llvm::SplitString(chosen == nullptr ? "" : chosen, words);
  if (words.empty()) words.push_back(usual);
  const llvm::ErrorOr<std::string> program = llvm::sys::findProgramByName(words.front());
  if (!program || !fs::can_execute(*program)) {
    return failure(Exit::trouble,
                   "cannot find '{0}', which is needed to link; install it, or set {1}",
                   words.front(), variable);
  }
  words.append(arguments.begin(), arguments.end());
  const llvm::sys::ProcessInfo child = llvm::sys::ExecuteNoWait(*program, words, std::nullopt);
  SignalGuard::pass_on_to(child.Pid);
  const bool has_succeeded = child.Pid > 0 && llvm::sys::Wait(child, std::nullopt).ReturnCode == 0;
  SignalGuard::pass_on_to(0);
  if (has_succeeded) return llvm::Error::success();
  return failure(Exit::trouble, "linking failed: {0}", llvm::join(words, " "));
}

// The bytes of the file `output`, which `make` writes. It may put other files in `folder`.
llvm::Expected<std::string> made_by(
    llvm::function_ref<llvm::Error(const std::string& folder, const std::string& output)> make) {
  const SignalGuard guard;
  llvm::SmallString<256> folder;
  if (const std::error_code why = fs::createUniqueDirectory("hedgec", folder)) {
    return failure(Exit::trouble, "cannot make a temporary folder (see TMPDIR): {0}",
                   why.message());
  }
  const auto clean_up =
      llvm::make_scope_exit([&] { static_cast<void>(fs::remove_directories(folder)); });
  const std::string output = format("{0}/product", folder);
  HEDGE_CHECK(make(folder.str().str(), output));
  std::optional<std::string> bytes = read_regular_file(output);
  if (!bytes) return failure(Exit::trouble, "linking left no output");
  return std::move(*bytes);
}

}  // namespace

llvm::Expected<std::string> join_objects(std::span<const std::string> parts) {
  if (parts.size() == 1) return parts[0];
  return made_by([&](const std::string& folder, const std::string& output) -> llvm::Error {
    std::vector<std::string> arguments = {"-r", "-nostdlib", "-o", output};
    for (std::size_t i = 0; i < parts.size(); ++i) {
      HEDGE_CHECK(write_file(arguments.emplace_back(format("{0}/{1}.o", folder, i)), parts[i]));
    }
    return run_tool("CC", "cc", arguments);
  });
}

llvm::Expected<std::string> link(Product product, std::string_view object, const std::string& name,
                                 const std::string& file_name) {
  HEDGE_TRY(const std::string runtime, find_archive("libhedge.a"));
  return made_by([&](const std::string& folder, const std::string& output) -> llvm::Error {
    const std::string input = format("{0}/{1}_schema.o", folder, name);
    HEDGE_CHECK(write_file(input, object));
    if (product == Product::static_library) {
      // The runtime comes along. A program with several such libraries takes it from the first.
      HEDGE_CHECK(write_file(output, read_regular_file(runtime).value_or("")));
      return run_tool("AR", "ar", {"rsD", output, input});
    }
    std::vector<std::string> arguments = {"-o", output, input};
    if (product == Product::shared_library) {
      const std::string exports = format("{0}/exports", folder);
      HEDGE_CHECK(write_file(exports, "{ global: hedge_*; " + name + "_schema; local: *; };\n"));
      arguments.insert(arguments.end(),
                       {"-shared", "-Xlinker", "--version-script=" + exports, "-Xlinker",
                        "-soname=" + file_name, "-Wl,-Bsymbolic-functions", "-Wl,--whole-archive"});
    } else {
      HEDGE_TRY(const std::string command_line, find_archive("libhedge_cli.a"));
      arguments.push_back(command_line);
    }
    arguments.insert(arguments.end(), {runtime, "-Wl,--no-whole-archive", "-Wl,--gc-sections",
                                       "-Wl,--strip-debug", "-Wl,--as-needed", "-pthread", "-lm"});
    return run_tool("CC", "cc", arguments);
  });
}

}  // namespace hedge::compiler
