// Loads the generator's module, and speaks its plain interface.
#include "compiler/codegen/codegen.h"

#include <dlfcn.h>

#include "compiler/codegen/module_interface.h"
#include "compiler/support/diagnostic.h"
#include "runtime/format/tables.h"
#include "runtime/native/abi/layout.h"

namespace hedge::compiler {
namespace {

// The module is never closed, so only the first call maps it.
llvm::Expected<const ModuleInterface*> module_interface(const std::string& path) {
  const auto cannot_load = [](const std::string& why) {
    return error_at({}, "cannot load the code generator: {0}", why);
  };
  if (path.empty()) return cannot_load("its place is not known");
  void* library = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr) return cannot_load(dlerror());
  const auto* interface = static_cast<const ModuleInterface*>(dlsym(library, module_symbol));
  if (interface == nullptr || interface->mark != native::abi_mark) {
    return cannot_load(path + " is from another release");
  }
  return interface;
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
          .target = options.target.c_str(),
          .as_text = options.form == CodeForm::llvm_ir,
          .with_main = options.with_main,
          .write = write,
          .sink = &output};
}

}  // namespace

CodeGenerator CodeGenerator::installed_in(const std::string& prefix) {
  return {prefix + "/" + HEDGE_CODEGEN_MODULE};
}

llvm::Expected<std::vector<std::string>> CodeGenerator::generate_code(
    std::string_view tables, const CodegenOptions& options) const {
  HEDGE_TRY(const ModuleInterface* module, module_interface(module_path));
  std::vector<std::string> output;
  if (!module->generate(request_for(tables, {}, options, output)))
    return error_at({}, "{0}", output.back());
  return output;
}

llvm::Expected<std::shared_ptr<const NativeCode>> CodeGenerator::compile_in_memory(
    std::string_view tables, HotNames hot) const {
  HEDGE_TRY(const ModuleInterface* module, module_interface(module_path));
  const CodegenOptions options{.cpu = "native"};
  std::vector<std::string> problem;
  const ModuleJit jit = module->jit(request_for(tables, hot, options, problem));
  if (jit.code == nullptr) return error_at({}, "{0}", problem.back());
  return std::shared_ptr<const NativeCode>(
      jit.code, [module, owner = jit.owner](const NativeCode*) { module->release(owner); });
}

}  // namespace hedge::compiler
