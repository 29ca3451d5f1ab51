#include "compiler/driver/compile/linker.h"

#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>

#include <vector>

#include "compiler/driver/console.h"
#include "compiler/driver/output_files.h"
#include "compiler/driver/signal_guard.h"
#include "compiler/load/cache.h"

namespace hedge::compiler {
namespace {

namespace fs = llvm::sys::fs;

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

llvm::Expected<std::string> join_objects(const Toolchain& toolchain,
                                         std::span<const std::string> parts) {
  if (parts.size() == 1) return parts[0];
  return made_by([&](const std::string& folder, const std::string& output) -> llvm::Error {
    std::vector<std::string> arguments = {"-r", "-nostdlib", "-o", output};
    for (std::size_t i = 0; i < parts.size(); ++i) {
      HEDGE_CHECK(write_file(arguments.emplace_back(format("{0}/{1}.o", folder, i)), parts[i]));
    }
    return toolchain.run(Tool::c_compiler, arguments);
  });
}

llvm::Expected<std::string> link(const Toolchain& toolchain, Product product,
                                 std::string_view object, const std::string& name,
                                 const std::string& file_name) {
  HEDGE_TRY(const std::string runtime, toolchain.find_archive("libhedge.a"));
  return made_by([&](const std::string& folder, const std::string& output) -> llvm::Error {
    const std::string input = format("{0}/{1}_schema.o", folder, name);
    HEDGE_CHECK(write_file(input, object));
    if (product == Product::static_library) {
      // The runtime comes along. A program with several such libraries takes it from the first.
      HEDGE_CHECK(write_file(output, read_regular_file(runtime).value_or("")));
      return toolchain.run(Tool::archiver, {"rsD", output, input});
    }
    std::vector<std::string> arguments = {"-o", output, input};
    if (product == Product::shared_library) {
      const std::string exports = format("{0}/exports", folder);
      HEDGE_CHECK(write_file(exports, "{ global: hedge_*; " + name + "_schema; local: *; };\n"));
      arguments.insert(arguments.end(),
                       {"-shared", "-Xlinker", "--version-script=" + exports, "-Xlinker",
                        "-soname=" + file_name, "-Wl,-Bsymbolic-functions", "-Wl,--whole-archive"});
    } else {
      HEDGE_TRY(const std::string command_line, toolchain.find_archive("libhedge_cli.a"));
      arguments.push_back(command_line);
      if (product == Product::static_executable) {
        arguments.insert(arguments.end(), {"-static", "-Wl,--wrap=dlopen",
                                           "-Wl,--defsym=__wrap_dlopen=hedge_load_no_library"});
      }
    }
    arguments.insert(arguments.end(), {runtime, "-Wl,--no-whole-archive", "-Wl,--gc-sections",
                                       "-Wl,--strip-debug", "-Wl,--as-needed", "-pthread", "-lm"});
    return toolchain.run(Tool::c_compiler, arguments);
  });
}

}  // namespace hedge::compiler
