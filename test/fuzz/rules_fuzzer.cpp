// The input is a rule set, a document, and the one file that the rule set may name. The optimized
// program must find what plain evaluation finds. An optimizer may skip a part that would fail, or
// meet it sooner, so runs with such a failure are not compared.
#include "compiler/load/loader.h"
#include "test/fuzz/fuzzer.h"
#include "test/fuzz/pipeline.h"

namespace hedge::fuzz {
namespace {

std::optional<std::string> run_rules(std::string_view input, bool optimizes) {
  const std::string_view rules = take_file(input);
  const std::string_view document = take_file(input);
  const MemoryFile named(input);
  compiler::LoaderSetup setup;
  setup.map = [&](const compiler::FileReference&) { return named.path(); };
  setup.options.max_nesting = 50;
  setup.options.optimizes_rules = optimizes;
  setup.has_large_stacks = true;
  const compiler::Loader loader = llvm::cantFail(compiler::Loader::create(std::move(setup)));
  auto parsed = llvm::expectedToOptional(loader.read("rules.sch", std::string(rules)));
  if (!parsed) return std::nullopt;
  const auto loaded = llvm::expectedToOptional(loader.compile(*parsed));
  if (!loaded) return std::nullopt;
  return validate((*loaded)->tables(), document, SIZE_MAX);
}

bool is_comparable(const std::optional<std::string>& report) {
  return report && report->find("rule-error") == std::string::npos &&
         report->find("rule-limit") == std::string::npos;
}

void compare_with_plain_evaluation(std::string_view input) {
  const std::optional<std::string> optimized = run_rules(input, true);
  const std::optional<std::string> plain = run_rules(input, false);
  // These give another value at each run.
  const bool varies = input.find("current-") != std::string_view::npos ||
                      input.find("generate-id") != std::string_view::npos;
  if (!varies && is_comparable(optimized) && is_comparable(plain))
    require_same(*plain, *optimized, "optimized");
}

}  // namespace
}  // namespace hedge::fuzz

int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) { return 0; }

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  hedge::fuzz::compare_with_plain_evaluation({reinterpret_cast<const char*>(data), size});
  return 0;
}
