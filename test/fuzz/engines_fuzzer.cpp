// The input is a document. Against each --schema=FILE, generated code must find the same errors as
// the table engine, however the document is cut, and also if only some of the names have code.
#include <deque>
#include <vector>

#include "compiler/load/loader.h"
#include "runtime/api/validator.h"
#include "runtime/assertions/checker.h"
#include "test/fuzz/fuzzer.h"
#include "test/fuzz/pipeline.h"
#include "test/support/code_generator.h"

namespace hedge::fuzz {
namespace {

struct Schema {
  std::string tables;
  std::shared_ptr<const NativeCode> code;
  std::shared_ptr<const NativeCode> partial_code;
};

std::deque<Schema> schemas;

llvm::Error add_schema(const std::string& path) {
  HEDGE_TRY(const compiler::Loader loader, compiler::Loader::create({}));
  HEDGE_TRY(const auto compiled, loader.compile({&path, 1}));
  Schema& schema = schemas.emplace_back();
  schema.tables = compiled->bytes();
  HEDGE_TRY(schema.code, built_code_generator().compile_in_memory(schema.tables));
  Tables tables;
  if (!tables.open(schema.tables)) fail("the tables do not open");
  std::vector<std::uint8_t> hot(tables.names.size());
  for (std::size_t name = 0; name < hot.size(); ++name) hot[name] = name % 4;
  HEDGE_TRY(schema.partial_code,
            built_code_generator().compile_in_memory(schema.tables, {hot.data()}));
  return llvm::Error::success();
}

void check_engines(std::string_view document) {
  const std::size_t chunk_size = 1 + std::hash<std::string_view>()(document) % 150;
  for (const Schema& schema : schemas) {
    const auto with_code = [&](const NativeCode* code) {
      return hedge_schema{
          schema.tables.data(), schema.tables.size(), code, nullptr, {hedgert_make_assertions}};
    };
    const hedge_schema tables = with_code(nullptr);
    const hedge_schema native = with_code(schema.code.get());
    const hedge_schema partial = with_code(schema.partial_code.get());
    const std::string expected = validate(tables, document, SIZE_MAX);
    require_same(expected, validate(native, document, SIZE_MAX), "in generated code");
    require_same(expected, validate(native, document, chunk_size), "in generated code, in chunks");
    require_same(expected, validate(partial, document, SIZE_MAX), "with code for some names");
  }
}

}  // namespace
}  // namespace hedge::fuzz

int LLVMFuzzerInitialize(int* argc, char*** argv) {
  using namespace hedge::fuzz;
  for (llvm::StringRef argument : std::span(*argv, *argc)) {
    if (!argument.consume_front("--schema=")) continue;
    if (llvm::Error error = add_schema(argument.str())) fail(llvm::toString(std::move(error)));
  }
  if (schemas.empty()) fail("give a schema with --schema=FILE");
  return 0;
}

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  hedge::fuzz::check_engines({reinterpret_cast<const char*>(data), size});
  return 0;
}
