#include "compiler/driver/compiled_schema.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>

#include "compiler/automata/pipeline.h"
#include "compiler/codegen/codegen.h"
#include "compiler/driver/cached_schema.h"
#include "compiler/tables/build_tables.h"

namespace hedge::compiler {
namespace {

// What decides which files are read, and how. Their contents are checked by the entry itself.
std::string key_for(std::span<const std::string> paths, const SchemaOptions& options) {
  llvm::SmallString<256> folder;
  if (llvm::sys::fs::current_path(folder)) folder.clear();
  std::string key = format("schema {0} {1} {2}", options.id_checks, options.max_nesting, folder);
  for (const std::string& path : paths) key += '\0' + path;
  return key;
}

}  // namespace

CompiledSchema::CompiledSchema(std::string tables, std::vector<Notice> warnings)
    : bytes_(std::move(tables)),
      view_{bytes_.data(), bytes_.size(), nullptr},
      warnings_(std::move(warnings)) {}

llvm::Error CompiledSchema::generate_code() {
  std::call_once(generated_, [&] {
    if (llvm::Error error = generate_code_for({})) code_failure_ = Failure::of(std::move(error));
  });
  if (code_failure_) return llvm::make_error<Failure>(*code_failure_);
  return llvm::Error::success();
}

llvm::Error CompiledSchema::generate_code_for(HotNames hot) {
  HEDGE_TRY(std::shared_ptr<const NativeCode> code, compile_in_memory(bytes_, hot));
  code_.store(all_code_.emplace_back(std::move(code)).get(), std::memory_order_release);
  return llvm::Error::success();
}

std::string tables_for(Grammar grammar, const Sources& sources) {
  return build_tables(build_automata(std::move(grammar)), sources);
}

llvm::Expected<std::shared_ptr<CompiledSchema>> compile_schema(std::span<const std::string> paths,
                                                               const SchemaOptions& options,
                                                               const Cache& cache) {
  const std::string key = key_for(paths, options);
  if (const std::optional<std::string> entry = cache.find(key)) {
    std::optional<CachedSchema> cached = CachedSchema::decode(*entry);
    if (cached && cached->is_current(*options.catalogs)) {
      return std::make_shared<CompiledSchema>(std::move(cached->tables),
                                              std::move(cached->warnings));
    }
  }

  const Stopwatch stopwatch;
  CachedSchema fresh;
  Sources sources(fresh.recording(options.for_sources()));
  HEDGE_TRY(Grammar grammar, read_schema(sources, paths, options));
  fresh.tables = tables_for(std::move(grammar), sources);
  fresh.warnings = notices_of(sources, sources.warnings(), Tone::warning);
  if (cache.is_worth_keeping(stopwatch) && fresh.record_files(sources)) {
    cache.keep(key, fresh.encode());
  }
  return std::make_shared<CompiledSchema>(std::move(fresh.tables), std::move(fresh.warnings));
}

}  // namespace hedge::compiler
