#include "compiler/driver/engine_choice.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "compiler/driver/large_stack.h"
#include "runtime/cli/batch.h"

namespace hedge::compiler {
namespace {

// The share of the tables' time that generated code saves.
constexpr double saving = 0.75;
// The tables' speed is trusted, and the files are measured, after this share of the code's cost.
constexpr double trial = 0.03;
// Where a core is free, input of unknown size gets code after this share of the cost.
constexpr double head_start = 0.2;
constexpr std::uint64_t usual_compression = 10;

// Fitted to published schemas. Both parts end where the generator's budgets do.
double seconds_to_generate(const hedge_schema& schema) {
  constexpr double to_load_the_generator = 0.05;
  Tables tables;
  if (!tables.open({schema.tables, schema.tables_size})) return to_load_the_generator;
  const auto models = static_cast<double>(tables.states.size() + tables.edges.size());
  const auto tags = static_cast<double>(tables.starts.size() + 2 * tables.attribute_tests.size());
  return to_load_the_generator + std::min(0.9e-3 * models, 3.6) + std::min(5e-3 * tags, 10.0);
}

std::uint64_t size_of(const cli::Document& document) {
  struct stat status;
  const int problem = document.is_standard_input() ? ::fstat(STDIN_FILENO, &status)
                                                   : ::stat(document.path, &status);
  if (problem != 0 || !S_ISREG(status.st_mode)) return 0;
  return static_cast<std::uint64_t>(status.st_size) *
         (std::string_view(document.path).ends_with(".gz") ? usual_compression : 1);
}

}  // namespace

EngineChoice::EngineChoice(const cli::Documents& documents, std::size_t threads,
                           std::size_t stack_size)
    : documents_(documents), threads_(threads), stack_size_(stack_size) {}

std::uint64_t EngineChoice::total_bytes() {
  std::call_once(measured_, [&] {
    for (std::size_t i = 0; i < documents_.size(); ++i) total_bytes_ += size_of(documents_[i]);
    has_free_core_ = cli::count_cores() > threads_;
  });
  return total_bytes_;
}

bool EngineChoice::pays(double cost, double spent, double bytes_read) {
  if (spent < cost * trial || bytes_read == 0) return false;
  const auto total = static_cast<double>(total_bytes());
  if (bytes_read > total) return spent > cost * (has_free_core_ ? head_start : 1);
  // Other schemas may have had a share of the bytes so far, and are taken to keep it.
  const double left = spent * (total - bytes_read) / bytes_read;
  // Code that is generated beside the work need only be ready before its end.
  return left * (has_free_core_ ? 1 : saving) > cost * static_cast<double>(threads_);
}

void EngineChoice::consider(const std::shared_ptr<CompiledSchema>& schema,
                            const cli::Progress& progress) {
  if (schema->use.is_claimed) return;
  const double cost = seconds_to_generate(schema->tables());
  const double spent = static_cast<double>(schema->use.nanoseconds) * 1e-9;
  if (!pays(cost, spent, static_cast<double>(progress.bytes())) ||
      schema->use.is_claimed.exchange(true))
    return;

  // Without code the tables do all the work, and the verdicts are the same.
  const auto generate = [schema] { llvm::consumeError(schema->generate_code()); };
  if (!has_free_core_ && threads_ == 1) {
    generate();
  } else {
    llvm::consumeError(run_in_background(stack_size_, generate));
  }
}

}  // namespace hedge::compiler
