// The schemas that documents name, each compiled once however many documents and threads use it.
#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "compiler/load/compiled_schema.h"

namespace hedge::compiler {

// One or the other.
struct SchemaOrFailure {
  std::shared_ptr<CompiledSchema> schema;
  std::shared_ptr<const LoadError> failure;

  static SchemaOrFailure of(llvm::Expected<std::shared_ptr<CompiledSchema>> outcome);
};

class SchemaStore {
 public:
  using Compile = llvm::function_ref<llvm::Expected<std::shared_ptr<CompiledSchema>>()>;

  // A thread that wants a schema which another is compiling waits for it.
  SchemaOrFailure get(const std::string& key, Compile compile);

 private:
  struct Entry {
    std::once_flag compiled;
    SchemaOrFailure outcome;
    std::uint64_t last_use = 0;
  };

  std::shared_ptr<Entry> entry_for(const std::string& key);

  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Entry>> entries_;
  std::uint64_t uses_ = 0;
};

}  // namespace hedge::compiler
