// The one symbol that the module exports.
#include <algorithm>
#include <cstring>
#include <future>
#include <vector>

#include "compiler/codegen/llvm/backend.h"
#include "compiler/codegen/llvm/emit_program.h"
#include "compiler/codegen/module_interface.h"
#include "compiler/support/diagnostic.h"
#include "runtime/native/abi/layout.h"

namespace hedge::compiler {
namespace {

constexpr char jit_symbol[] = "hedge_native_code";

llvm::Expected<std::string> generate(const ModuleRequest& request, bool for_jit,
                                     const Part& part = {}) {
  const std::string_view bytes(request.tables, request.tables_size);
  Tables tables;
  if (!tables.open(bytes)) return llvm::createStringError("the tables are from another release");
  return build_module(
      {request.target, request.cpu}, request.as_text, part, [&](ir::Module& module) {
        const ir::Data code = emit_program(module, tables, bytes, request.hot);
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

// It does not follow the cores, since every machine must give the same bytes.
std::size_t count_parts(const ModuleRequest& request) {
  constexpr std::size_t edges_for_a_part = 150;
  constexpr std::size_t most_parts = 4;
  Tables tables;
  if (request.as_text || !tables.open({request.tables, request.tables_size})) return 1;
  return std::clamp<std::size_t>(tables.edges.size() / edges_for_a_part, 1, most_parts);
}

bool generate_output(const ModuleRequest& request) {
  std::vector<std::future<llvm::Expected<std::string>>> parts(count_parts(request));
  for (std::size_t i = 0; i < parts.size(); ++i) {
    parts[i] = std::async(generate, request, false,
                          Part{i, parts.size(), "." + std::string(request.name)});
  }
  bool succeeded = true;
  for (auto& part : parts) {
    llvm::Expected<std::string> output = part.get();
    const bool is_made = static_cast<bool>(output);
    const std::string text = is_made ? std::move(*output) : llvm::toString(output.takeError());
    if (succeeded) answer(request, text);
    succeeded = succeeded && is_made;
  }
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
    native::abi_mark, generate_output, generate_in_memory, release};

}  // namespace hedge::compiler
