// The input is a schema in the language of --language=SUFFIX, a document, and the one file that the
// schema may name. A schema that is accepted is compiled, and judges the document.
#include "compiler/load/loader.h"
#include "test/fuzz/fuzzer.h"
#include "test/fuzz/pipeline.h"

namespace hedge::fuzz {
namespace {

std::string schema_name = "schema.";

void check_schema(std::string_view input) {
  const std::string_view schema = take_file(input);
  const std::string_view document = take_file(input);
  const MemoryFile named(input);
  compiler::LoaderSetup setup;
  setup.map = [&](const compiler::FileReference&) { return named.path(); };
  // The sanitizers make frames large, and an ordinary stack saves starting a thread for each input.
  setup.options.max_nesting = 50;
  setup.has_large_stacks = true;
  const compiler::Loader loader = llvm::cantFail(compiler::Loader::create(std::move(setup)));
  llvm::Expected<compiler::Schema> parsed = loader.read(schema_name, std::string(schema));
  if (!parsed) return llvm::consumeError(parsed.takeError());
  const auto loaded = llvm::expectedToOptional(loader.compile(*parsed));
  if (!loaded) return;
  const hedge_schema& compiled = (*loaded)->tables();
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
