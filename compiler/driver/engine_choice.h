// --engine=auto: decides, as the documents go by, when generating code will pay.
//
// Validation starts on the tables, and so measures their speed and learns which names are hot. If
// the files that are left would take longer than generating and running code for those names, it is
// generated: beside the work where a core is free, and in its place where none is. Input of unknown
// size gets code once the tables have spent what the code would have cost, or sooner where a core
// is free, so it never takes more than about twice the best choice's time. If other names then keep
// the tables busy, the same happens again.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>

#include "compiler/driver/compiled_schema.h"
#include "runtime/cli/documents.h"
#include "runtime/cli/progress.h"

namespace hedge::compiler {

// A piece of one document, with the time that it stands for.
struct Stretch {
  Statistics before;
  Statistics after;
  double seconds;
};

// Threads share it.
class EngineChoice {
 public:
  EngineChoice(const cli::Documents& documents, std::size_t threads, std::size_t stack_size);

  // After the validator has read the stretch.
  void consider(const std::shared_ptr<CompiledSchema>& schema, const Validator& validator,
                const Stretch& stretch, const cli::Progress& progress);

 private:
  std::uint64_t total_bytes();
  bool is_due(CompiledSchema& schema, const Validator& validator, std::uint64_t bytes_read);
  // `spent` is the seconds of all threads.
  bool pays(const SchemaUse& use, double spent, std::uint64_t bytes_read);

  const cli::Documents& documents_;
  const std::size_t threads_;
  const std::size_t stack_size_;
  std::once_flag measured_;
  std::uint64_t total_bytes_ = 0;
  bool has_free_core_ = false;
};

}  // namespace hedge::compiler
