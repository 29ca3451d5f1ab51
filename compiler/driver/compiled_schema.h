// A schema as tables, with the code that is generated for them once something asks for it.
#pragma once

#include <llvm/Support/Error.h>

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "compiler/codegen/plan/hot_names.h"
#include "compiler/driver/cache.h"
#include "compiler/driver/schema.h"
#include "runtime/api/validator.h"

namespace hedge::compiler {

// What EngineChoice keeps with each schema.
struct SchemaUse {
  std::atomic<std::uint64_t> nanoseconds = 0;  // on the tables, since code was last generated
  std::atomic<bool> is_claimed = false;
  // The rest belongs to the thread that has the claim.
  std::vector<std::uint8_t> hot_names;
  bool lacks_code = false;  // for some of them
  double cost = 0.1;  // in seconds, of code for them; it starts at about the least that any costs
  double next_look = 0;  // in seconds on the tables
  unsigned generations = 0;
  bool has_keys = false;
  std::optional<std::uint64_t> first_byte = 0;  // of the run, when `nanoseconds` started
};

// Threads share it.
class CompiledSchema {
 public:
  CompiledSchema(std::string tables, std::vector<Notice> warnings);

  const hedge_schema& tables() const { return view_; }
  const std::vector<Notice>& warnings() const { return warnings_; }

  // For all of the schema. The first call does the work, and any other waits for it.
  llvm::Error generate_code();
  // Takes the place of any earlier code. One thread at a time.
  llvm::Error generate_code_for(HotNames hot);
  // The latest, or null until there is some. It lasts as long as the schema.
  const NativeCode* code() const { return code_.load(std::memory_order_acquire); }

  SchemaUse use;

 private:
  const std::string bytes_;
  const hedge_schema view_;
  const std::vector<Notice> warnings_;
  std::once_flag generated_;
  std::vector<std::shared_ptr<const NativeCode>> all_code_;
  std::optional<Failure> code_failure_;
  std::atomic<const NativeCode*> code_ = nullptr;
};

std::string tables_for(Grammar grammar, const Sources& sources);

// From the cache, if it has this schema and none of its files has changed.
llvm::Expected<std::shared_ptr<CompiledSchema>> compile_schema(std::span<const std::string> paths,
                                                               const SchemaOptions& options,
                                                               const Cache& cache);

}  // namespace hedge::compiler
