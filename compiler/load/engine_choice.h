// Decides, as the documents go by, when generating code will pay.
//
// Validation starts on the tables, and so measures their speed and learns which names are hot. If
// the files that are left would take longer than generating and running code for those names, it is
// generated: beside the work where a core is free, and in its place where none is. Input of unknown
// size gets code once the tables have spent what the code would have cost, or sooner where a core
// is free, so it never takes more than about twice the best choice's time. If other names then keep
// the tables busy, the same happens again.
#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>

#include "compiler/load/compiled_schema.h"

namespace hedge::compiler {

// A chunk of one document, and the seconds that it stands for: its own, and those of the chunks
// before it that were not timed.
struct TimedChunk {
  Statistics before;
  Statistics after;
  double seconds;
};

// All that there is to validate.
struct Workload {
  std::uint64_t bytes = 0;     // 0 if it is not known
  bool has_free_core = false;  // beside those of the threads that validate
};

// Threads share it.
class EngineChoice {
 public:
  using Gate = void (*)(llvm::function_ref<void()> generate);

  // `measure` is called once, and only if the run lasts long enough for it to matter. With a
  // `gate`, code is generated through that, and never on a thread that validates.
  EngineChoice(std::function<Workload()> measure, std::size_t threads, std::size_t stack_size,
               Gate gate = nullptr);

  // After the validator has read the chunk. `bytes_read` counts all threads', with the chunk.
  void consider(CompiledSchema& schema, const Validator& validator, const TimedChunk& chunk,
                std::uint64_t bytes_read);

 private:
  const Workload& workload();
  bool should_generate(CompiledSchema& schema, const Validator& validator,
                       std::uint64_t bytes_read);
  // `spent` is the seconds of all threads.
  bool would_save_time(const SchemaUse& use, double spent, std::uint64_t bytes_read);

  const std::function<Workload()> measure_;
  const std::size_t threads_;
  const std::size_t stack_size_;
  const Gate gate_;
  std::once_flag measured_;
  Workload workload_;
};

}  // namespace hedge::compiler
