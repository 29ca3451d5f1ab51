// Finds the generator's module beside the program, and speaks its plain interface.
#include "compiler/codegen/codegen.h"

#include <dlfcn.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include "compiler/codegen/module_interface.h"
#include "compiler/support/diagnostic.h"
#include "runtime/format/tables.h"

namespace hedge::compiler {
namespace {

struct LoadedModule {
  const ModuleInterface* interface = nullptr;
  std::string problem;
};

// The module is at one place relative to the program, both when built and when installed. Test
// programs lie a level deeper.
std::string find_module() {
  const std::string program = llvm::sys::fs::getMainExecutable(nullptr, nullptr);
  const auto beside = [&](const char* up) {
    llvm::SmallString<128> path(llvm::sys::path::parent_path(program));
    llvm::sys::path::append(path, up, HEDGE_CODEGEN_MODULE);
    return path.str().str();
  };
  const std::string deeper = beside("../..");
  const std::string usual = beside("..");
  return !llvm::sys::fs::exists(usual) && llvm::sys::fs::exists(deeper) ? deeper : usual;
}

LoadedModule load_module() {
  const std::string path = find_module();
  void* library = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr) return {nullptr, dlerror()};
  const auto* interface = static_cast<const ModuleInterface*>(dlsym(library, module_symbol));
  if (interface == nullptr || interface->mark != Tables::mark) {
    return {nullptr, path + " is from another release"};
  }
  return {interface, {}};
}

llvm::Expected<const ModuleInterface*> module_interface() {
  static const LoadedModule loaded = load_module();
  if (loaded.interface != nullptr) return loaded.interface;
  return error_at({}, "cannot load the code generator: {0}", loaded.problem);
}

ModuleRequest request_for(std::string_view tables, HotNames hot, const CodegenOptions& options,
                          std::vector<std::string>& output) {
  const auto write = [](void* sink, const char* bytes, std::size_t size) {
    static_cast<std::vector<std::string>*>(sink)->emplace_back(bytes, size);
  };
  return {.tables = tables.data(),
          .tables_size = tables.size(),
          .hot = hot,
          .name = options.name.c_str(),
          .cpu = options.cpu.c_str(),
          .as_text = options.form == CodeForm::llvm_ir,
          .with_main = options.with_main,
          .write = write,
          .sink = &output};
}

}  // namespace

llvm::Expected<std::vector<std::string>> generate_code(std::string_view tables,
                                                       const CodegenOptions& options) {
  HEDGE_TRY(const ModuleInterface* module, module_interface());
  std::vector<std::string> output;
  if (!module->generate(request_for(tables, {}, options, output)))
    return error_at({}, "{0}", output.back());
  return output;
}

llvm::Expected<std::shared_ptr<const NativeCode>> compile_in_memory(std::string_view tables,
                                                                    HotNames hot) {
  HEDGE_TRY(const ModuleInterface* module, module_interface());
  const CodegenOptions options{.cpu = "native"};
  std::vector<std::string> problem;
  const ModuleJit jit = module->jit(request_for(tables, hot, options, problem));
  if (jit.code == nullptr) return error_at({}, "{0}", problem.back());
  return std::shared_ptr<const NativeCode>(
      jit.code, [module, owner = jit.owner](const NativeCode*) { module->release(owner); });
}

}  // namespace hedge::compiler
