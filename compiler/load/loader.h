// The one way from a schema's files to its grammar and its tables.
//
// This is a library. It prints nothing, never exits, reads no environment variable and changes
// nothing about the process: all that it depends on is in LoaderSetup. Its errors are LoadErrors,
// and a schema carries its own warnings. Any number of threads may use one Loader.
// Tests: test/unit/load.
#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/Support/Error.h>

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "compiler/codegen/codegen.h"
#include "compiler/load/cache.h"
#include "compiler/load/catalogs.h"
#include "compiler/load/compiled_schema.h"
#include "compiler/load/schema.h"

namespace hedge::compiler {

struct LoaderSetup {
  LoadOptions options = {};
  CatalogFiles catalogs = {};
  // The caller's own way to find files, which is asked before the catalogs and the file system.
  SourceOptions::Map map = {};
  SourceOptions::Fetch fetch = {};
  Cache cache = {};
  CodeGenerator generator = {};
  // For warnings that belong to no one schema, such as a catalog that cannot be read.
  NoticeSink sink = {};
  // Whether each calling thread has a stack of stack_size_for(options.max_nesting) bytes. If not,
  // each call does its work on a thread that has, and waits for it.
  bool has_large_stacks = false;
};

class Loader {
 public:
  static llvm::Expected<Loader> create(LoaderSetup setup);

  // For questions about a schema. `paths` may hold URLs that the catalogs know.
  llvm::Expected<Schema> read(std::span<const std::string> paths) const;
  // A schema that is in memory, as if it were the file `path`.
  llvm::Expected<Schema> read(const std::string& path, std::string bytes) const;

  // From the cache, if it has this schema and none of its files has changed.
  llvm::Expected<std::shared_ptr<CompiledSchema>> compile(std::span<const std::string> paths) const;
  // A document's own DTD. The reader has reported its faults, so it has no warnings.
  llvm::Expected<std::shared_ptr<CompiledSchema>> compile(
      const Dtd& dtd, std::span<const std::string> rule_paths = {}) const;
  // Uses up all of the schema but its sources.
  llvm::Expected<std::shared_ptr<CompiledSchema>> compile(Schema& schema) const;
  // For tables that were compiled earlier.
  std::shared_ptr<CompiledSchema> make_compiled(std::string tables,
                                                std::vector<Notice> warnings) const;

  const LoadOptions& options() const { return setup_.options; }
  // How this loader finds files.
  const SourceOptions& source_options() const { return source_options_; }
  // The catalogs that it has read so far.
  std::vector<std::string> catalog_files() const { return catalogs_->files(); }
  // A copy for the schemas that documents name, which are trusted less than the user's own.
  Loader for_documents() const;
  // The same loader with a phase, unless it has one already.
  Loader with_default_phase(const std::string& phase) const;

 private:
  Loader(LoaderSetup setup, const std::shared_ptr<Catalogs>& catalogs);

  llvm::Expected<Schema> read(std::unique_ptr<Sources> sources,
                              std::span<const std::string> paths) const;
  template <class Result>
  llvm::Expected<Result> on_large_stack(llvm::function_ref<llvm::Expected<Result>()> work) const;
  llvm::Expected<std::shared_ptr<CompiledSchema>> compile_and_keep(
      std::span<const std::string> paths, const std::string& key) const;

  LoaderSetup setup_;
  std::shared_ptr<Catalogs> catalogs_;
  SourceOptions source_options_;
};

}  // namespace hedge::compiler
