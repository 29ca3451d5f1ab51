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

#include "compiler/driver/cache.h"
#include "compiler/driver/schema.h"
#include "runtime/engine/validator.h"

namespace hedge::compiler {

// Threads share it.
class CompiledSchema {
 public:
  CompiledSchema(std::string tables, std::vector<Notice> warnings);

  const hedge_schema& tables() const { return view_; }
  const std::vector<Notice>& warnings() const { return warnings_; }

  // The first call does the work, and any other waits for it.
  llvm::Error generate_code();
  // Null until there is some.
  const NativeCode* code() const { return code_.load(std::memory_order_acquire); }

  // For the choice of engine: what the table engine has spent on it, and whether a thread has taken
  // on generating its code.
  struct Use {
    std::atomic<std::uint64_t> nanoseconds = 0;
    std::atomic<bool> is_claimed = false;
  } use;

 private:
  const std::string bytes_;
  const hedge_schema view_;
  const std::vector<Notice> warnings_;
  std::once_flag generated_;
  std::shared_ptr<const NativeCode> owned_code_;
  std::optional<Failure> code_failure_;
  std::atomic<const NativeCode*> code_ = nullptr;
};

std::string tables_for(Grammar grammar, const Sources& sources);

// From the cache, if it has this schema and none of its files has changed.
llvm::Expected<std::shared_ptr<CompiledSchema>> compile_schema(std::span<const std::string> paths,
                                                               const SchemaOptions& options,
                                                               const Cache& cache);

}  // namespace hedge::compiler
