// Validates many documents on several threads: the one mechanism behind `hedgec validate` and
// compiled validators. The scheduler deals out files and archives, a worker on each thread reads
// and reports, and the printer puts the reports in order.
#pragma once

#include <cstddef>

#include "runtime/cli/batch/cores.h"
#include "runtime/cli/batch/worker.h"
#include "runtime/cli/documents.h"
#include "runtime/cli/options.h"

namespace hedge::cli {

struct Program {
  const char* name;
  // Called on each thread, to set the worker's validator up and then run the worker.
  void (*work)(Worker& worker, void* context);
  void* context;
  std::size_t stack_size = 4 << 20;  // rules may recurse
};

// Those that work from the start. An archive may bring more.
std::size_t count_threads(const Settings& settings, const Documents& documents);

// The calling thread is one of those that work.
Exit validate_all(const Program& program, const Settings& settings, const Documents& documents);

}  // namespace hedge::cli
