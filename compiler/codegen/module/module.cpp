// The one symbol that the module exports.
#include <cstring>

#include "compiler/codegen/module/backend.h"
#include "compiler/codegen/module/emit_program.h"
#include "compiler/codegen/module_interface.h"
#include "compiler/support/diagnostic.h"

namespace hedge::compiler {
namespace {

constexpr char jit_symbol[] = "hedge_native_code";

llvm::Expected<std::string> generate(const ModuleRequest& request, bool for_jit) {
  const std::string_view bytes(request.tables, request.tables_size);
  Tables tables;
  if (!tables.open(bytes)) return llvm::createStringError("the tables are from another release");
  return build_module(request.cpu, request.as_text, [&](ir::Module& module) {
    const ir::Data code = emit_program(module, tables, bytes);
    if (for_jit) {
      module.define(jit_symbol, code, ir::Linkage::external);
      return;
    }
    const ir::Symbol schema =
        emit_schema(module, request.name, bytes, module.define("native_code", code));
    if (request.with_main) emit_main(module, schema);
  });
}

llvm::Expected<LoadedObject> generate_and_load(const ModuleRequest& request) {
  HEDGE_TRY(const std::string object, generate(request, true));
  return load_object(object, jit_symbol);
}

void answer(const ModuleRequest& request, const std::string& text) {
  request.write(request.sink, text.data(), text.size());
}

bool generate_output(const ModuleRequest& request) {
  llvm::Expected<std::string> output = generate(request, false);
  const bool succeeded = static_cast<bool>(output);
  answer(request, succeeded ? *output : llvm::toString(output.takeError()));
  return succeeded;
}

ModuleJit generate_in_memory(const ModuleRequest& request) {
  llvm::Expected<LoadedObject> loaded = generate_and_load(request);
  if (!loaded) {
    answer(request, llvm::toString(loaded.takeError()));
    return {};
  }
  return {static_cast<const NativeCode*>(loaded->symbol), new LoadedObject(*loaded)};
}

void release(void* owner) { delete static_cast<LoadedObject*>(owner); }

}  // namespace

extern "C" [[gnu::visibility("default")]] const ModuleInterface hedge_codegen_module = {
    Tables::mark, generate_output, generate_in_memory, release};

}  // namespace hedge::compiler
