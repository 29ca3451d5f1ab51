// Native code from a schema's tables. The generator is a module that is loaded on first use, since
// a process that maps LLVM takes ten times as long to start. docs/generated-code.md has the design.
#pragma once

#include <llvm/Support/Error.h>

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/codegen/plan/hot_names.h"

namespace hedge {
struct NativeCode;
}

namespace hedge::compiler {

enum class CodeForm : std::uint8_t { object, llvm_ir };

struct CodegenOptions {
  CodeForm form = CodeForm::object;
  // The code defines `const hedge_schema NAME_schema`, and exports no other symbol but `main`.
  std::string name = "hedge";
  // Empty for the default (AVX2 on x86-64), "native", or one of LLVM's names. On a CPU that lacks
  // what the code needs, the validator runs on its tables.
  std::string cpu = {};
  // Also defines `main`, as `return hedge_main(&NAME_schema, argc, argv)`.
  bool with_main = false;
  // A triple, such as aarch64-linux-gnu. It is empty for this machine.
  std::string target = {};
};

// Its functions may be called from any thread. Their errors are SchemaErrors without a location.
struct CodeGenerator {
  // The one that was built or installed with the folder `prefix`/bin.
  static CodeGenerator installed_in(const std::string& prefix);

  // Position-independent object files, with the tables in them, or one text of IR. A large schema
  // has several, which are made side by side. They are the same on every run.
  llvm::Expected<std::vector<std::string>> generate_code(std::string_view tables,
                                                         const CodegenOptions& options) const;

  // Code for this machine, in memory. It holds no pointer to `tables`.
  llvm::Expected<std::shared_ptr<const NativeCode>> compile_in_memory(std::string_view tables,
                                                                      HotNames hot = {}) const;

  std::string module_path;  // empty if there is none
};

}  // namespace hedge::compiler
