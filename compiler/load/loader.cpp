#include "compiler/load/loader.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>

#include <new>
#include <optional>

#include "compiler/load/cached_schema.h"
#include "compiler/load/large_stack.h"

namespace hedge::compiler {
namespace {

using Compiled = std::shared_ptr<CompiledSchema>;

// What decides which files are read, and how. Their contents are checked by the entry itself.
std::string cache_key_for(std::span<const std::string> paths, const LoadOptions& options) {
  llvm::SmallString<256> folder;
  if (llvm::sys::fs::current_path(folder)) folder.clear();
  std::string key = format("schema {0} {1}", options.cache_key(), folder);
  for (const std::string& path : paths) key += '\0' + path;
  return key;
}

}  // namespace

llvm::Expected<Loader> Loader::create(LoaderSetup setup) {
  HEDGE_TRY(const auto catalogs, Catalogs::open(setup.catalogs, setup.sink));
  // An entry of the cache can tell only whether files on disk have changed.
  if (setup.fetch) setup.cache = Cache();
  return Loader(std::move(setup), catalogs);
}

Loader::Loader(LoaderSetup setup, const std::shared_ptr<Catalogs>& catalogs)
    : setup_(std::move(setup)), catalogs_(catalogs) {
  source_options_.java_escapes = setup_.options.java_escapes;
  source_options_.max_nesting = setup_.options.max_nesting;
  source_options_.fetch = setup_.fetch;
  source_options_.map = [catalogs, own = setup_.map](const FileReference& reference) {
    const std::optional<std::string> path = own ? own(reference) : std::nullopt;
    return path ? path : catalogs->resolve(reference);
  };
}

Loader Loader::for_documents() const {
  Loader copy = *this;
  copy.source_options_.is_named_by_document = true;
  return copy;
}

Loader Loader::with_default_phase(const std::string& phase) const {
  Loader copy = *this;
  if (copy.setup_.options.phase.empty()) copy.setup_.options.phase = phase;
  return copy;
}

template <class Result>
llvm::Expected<Result> Loader::on_large_stack(
    llvm::function_ref<llvm::Expected<Result>()> work) const {
  if (setup_.has_large_stacks) return work();
  std::optional<llvm::Expected<Result>> result;
  LargeStackThread thread;
  HEDGE_CHECK(thread.start(stack_size_for(setup_.options.max_nesting), [&] {
    try {
      result.emplace(work());
    } catch (const std::bad_alloc&) {
      // There is no result, which is reported below.
    }
  }));
  thread.join();
  if (!result) return load_error(LoadError::Cause::limit, "out of memory");
  return std::move(*result);
}

llvm::Expected<Schema> Loader::read(std::unique_ptr<Sources> sources,
                                    std::span<const std::string> paths) const {
  return on_large_stack<Schema>(
      [&] { return read_schema(std::move(sources), paths, setup_.options); });
}

llvm::Expected<Schema> Loader::read(std::span<const std::string> paths) const {
  return read(std::make_unique<Sources>(source_options_), paths);
}

llvm::Expected<Schema> Loader::read(const std::string& path, std::string bytes) const {
  auto sources = std::make_unique<Sources>(source_options_);
  sources->add(path, std::move(bytes));
  return read(std::move(sources), {&path, 1});
}

Compiled Loader::make_compiled(std::string tables, std::vector<Notice> warnings) const {
  return std::make_shared<CompiledSchema>(std::move(tables), std::move(warnings), setup_.generator);
}

llvm::Expected<Compiled> Loader::compile(std::span<const std::string> paths) const {
  const std::string key =
      (source_options_.is_named_by_document ? "named " : "") + cache_key_for(paths, setup_.options);
  if (const std::optional<std::string> entry = setup_.cache.find(key)) {
    std::optional<CachedSchema> cached = CachedSchema::decode(*entry);
    if (cached && cached->is_current(source_options_)) {
      return make_compiled(std::move(cached->tables), std::move(cached->warnings));
    }
  }
  return on_large_stack<Compiled>([&] { return compile_and_keep(paths, key); });
}

llvm::Expected<Compiled> Loader::compile_and_keep(std::span<const std::string> paths,
                                                  const std::string& key) const {
  const Stopwatch stopwatch;
  CachedSchema entry;
  auto sources = std::make_unique<Sources>(entry.recording(source_options_));
  HEDGE_TRY(Schema schema, read_schema(std::move(sources), paths, setup_.options));
  entry.tables = compile_tables(schema);
  entry.warnings = schema.warnings();
  if (setup_.cache.is_worth_keeping(stopwatch) && entry.record_files(*schema.sources)) {
    setup_.cache.keep(key, entry.encode());
  }
  return make_compiled(std::move(entry.tables), std::move(entry.warnings));
}

llvm::Expected<Compiled> Loader::compile(const Dtd& dtd,
                                         std::span<const std::string> rule_paths) const {
  return on_large_stack<Compiled>([&]() -> llvm::Expected<Compiled> {
    HEDGE_TRY(Schema schema, read_schema(std::make_unique<Sources>(source_options_), dtd,
                                         rule_paths, setup_.options));
    return make_compiled(compile_tables(schema), {});
  });
}

llvm::Expected<Compiled> Loader::compile(Schema& schema) const {
  return on_large_stack<Compiled>([&]() -> llvm::Expected<Compiled> {
    std::string tables = compile_tables(schema);
    return make_compiled(std::move(tables), schema.warnings());
  });
}

}  // namespace hedge::compiler
