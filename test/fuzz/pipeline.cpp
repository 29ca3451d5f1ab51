#include "test/fuzz/pipeline.h"

#include "compiler/automata/pipeline.h"
#include "compiler/automata/stepwise/content_size.h"
#include "compiler/frontend/dtd/read_dtd.h"
#include "compiler/frontend/relaxng/read_relaxng.h"
#include "compiler/frontend/trees/read_trees.h"
#include "compiler/frontend/xsd/read_xsd.h"
#include "compiler/tables/build_tables.h"
#include "test/fuzz/fuzzer.h"

namespace hedge::fuzz {

using namespace compiler;

namespace {

llvm::Expected<Grammar> read_grammar(Sources& sources, FileId file) {
  const std::string& path = sources[file].path;
  if (path.ends_with(".xsd")) return read_xsd(sources, {&file, 1});
  if (path.ends_with(".rng") || path.ends_with(".rnc")) return read_relaxng(sources, file, {});
  if (path.ends_with(".dtd")) return read_dtd(sources, file);
  if (path.ends_with(".rtg")) return read_rtg(sources, file);
  if (path.ends_with(".timbuk")) return read_timbuk(sources, file);
  fail("no language has the suffix of " + path);
}

}  // namespace

llvm::Expected<std::string> compile_tables(Sources& sources, FileId file) {
  HEDGE_TRY(Grammar grammar, read_grammar(sources, file));
  HEDGE_CHECK(check_content_size(grammar, sources.options().max_nesting));
  return build_tables(build_automata(std::move(grammar)), sources);
}

std::string validate(const hedge_schema& schema, std::string_view document,
                     std::size_t chunk_size) {
  hedge_options options = HEDGE_OPTIONS_INIT;
  options.max_expansion = 1;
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
    report += format("\n{0}:{1} {2} {3}", error->line, error->column, error->path, error->code);
  }
  hedge_validator_free(validator);
  return report;
}

}  // namespace hedge::fuzz
