#include "test/fuzz/pipeline.h"

#include <functional>
#include <vector>

#include "compiler/support/diagnostic.h"
#include "test/fuzz/fuzzer.h"

namespace hedge::fuzz {

std::string validate(const hedge_schema& schema, std::string_view document,
                     std::size_t chunk_size) {
  hedge_options options = HEDGE_OPTIONS_INIT;
  options.max_expansion = 1;
  options.max_rule_steps = 1'000'000;
  options.max_rule_memory = 32 << 20;
  // Half of the documents meet one more limit that is low enough to be reached.
  const std::size_t choice = std::hash<std::string_view>()(document) / 256;
  if (choice % 4 == 1) options.max_depth = 2 + choice / 4 % 8;
  if (choice % 4 == 2) options.max_token_size = 200 + choice / 4 % 200;
  hedge_validator* const validator = hedge_validator_new(&schema, &options);
  if (validator == nullptr) fail("the runtime refuses the compiler's tables");
  while (!document.empty()) {
    // A copy of just this size, so that reading past it is found.
    const std::vector<char> chunk(document.begin(), document.substr(0, chunk_size).end());
    hedge_feed(validator, chunk.data(), chunk.size());
    document.remove_prefix(chunk.size());
  }
  std::string report = hedge_verdict_name(hedge_finish(validator));
  for (std::size_t i = 0; const hedge_error* error = hedge_error_at(validator, i); ++i) {
    report += compiler::format("\n{0}:{1} {2} {3} {4}", error->line, error->column, error->path,
                               error->code, error->schema_line);
  }
  hedge_validator_free(validator);
  return report;
}

}  // namespace hedge::fuzz
