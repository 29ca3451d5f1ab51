// The input is a schema in the language of --language=SUFFIX, a document, and the one file that the
// schema may name. A schema that is accepted is compiled, and judges the document.
#include "runtime/api/validator.h"
#include "test/fuzz/fuzzer.h"
#include "test/fuzz/pipeline.h"

namespace hedge::fuzz {
namespace {

std::string schema_name = "schema.";

void check_schema(std::string_view input) {
  const std::string_view schema = take_file(input);
  const std::string_view document = take_file(input);
  const MemoryFile named(input);
  // The sanitizers make frames large, and this runs on an ordinary stack.
  compiler::Sources sources(
      {.max_nesting = 50, .map = [&](std::string_view, std::string_view) { return named.path(); }});
  llvm::Expected<std::string> tables =
      compile_tables(sources, sources.add(schema_name, std::string(schema)));
  if (!tables) return llvm::consumeError(tables.takeError());
  const hedge_schema compiled = {tables->data(), tables->size(), nullptr};
  require_same(validate(compiled, document, SIZE_MAX), validate(compiled, document, 1),
               "in chunks");
}

}  // namespace
}  // namespace hedge::fuzz

int LLVMFuzzerInitialize(int* argc, char*** argv) {
  for (llvm::StringRef argument : std::span(*argv, *argc)) {
    if (argument.consume_front("--language=")) hedge::fuzz::schema_name += argument;
  }
  return 0;
}

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  hedge::fuzz::check_schema({reinterpret_cast<const char*>(data), size});
  return 0;
}
