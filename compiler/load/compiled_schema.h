// A schema as tables, with the code that is generated for them once something asks for it.
#pragma once

#include <llvm/Support/Error.h>

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/codegen/codegen.h"
#include "compiler/load/large_stack.h"
#include "compiler/load/notice.h"
#include "runtime/api/validator.h"

namespace hedge::compiler {

// What EngineChoice has learnt about one schema.
struct SchemaUse {
  std::atomic<std::uint64_t> nanoseconds = 0;  // on the tables, since code was last generated
  // Held by the one thread that decides about code, and then until the code is there. The other
  // members are that thread's.
  std::atomic<bool> is_locked = false;
  std::vector<std::uint8_t> hot_names;
  bool lacks_code = false;  // for some of the hot names
  double code_cost = 0.1;   // in seconds; it starts at about the least that any code costs
  double next_check = 0;    // in seconds on the tables
  unsigned generations = 0;
  bool has_keys = false;
  std::optional<std::uint64_t> first_byte = 0;  // of the run, when `nanoseconds` started
};

// Threads share it.
class CompiledSchema {
 public:
  CompiledSchema(std::string tables, std::vector<Notice> warnings, CodeGenerator generator);

  const hedge_schema& tables() const { return view_; }
  std::string_view bytes() const { return bytes_; }
  const std::vector<Notice>& warnings() const { return warnings_; }

  // For all of the schema. The first call does the work, and any other waits for it.
  llvm::Error generate_code();
  // Takes the place of any earlier code. One thread at a time.
  llvm::Error generate_code_for(HotNames hot);
  // The latest, or null until there is some. It lasts as long as the schema.
  const NativeCode* code() const { return code_.load(std::memory_order_acquire); }

  // The schema's destructor waits for the work, as does the next call.
  llvm::Error run_in_background(std::size_t stack_size, std::function<void()> work);

  SchemaUse use;

 private:
  const std::string bytes_;
  const hedge_schema view_;
  const std::vector<Notice> warnings_;
  const CodeGenerator generator_;
  std::once_flag generated_;
  std::vector<std::shared_ptr<const NativeCode>> all_code_;
  std::optional<LoadError> code_failure_;
  std::atomic<const NativeCode*> code_ = nullptr;
  std::mutex background_mutex_;
  LargeStackThread background_;  // last, so that it ends before the others are destroyed
};

}  // namespace hedge::compiler
