#include "compiler/driver/engine_choice.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "compiler/codegen/plan/plan.h"
#include "compiler/driver/large_stack.h"
#include "runtime/cli/batch.h"

namespace hedge::compiler {
namespace {

// The share of the tables' time that generated code saves. Keys cost the same in both engines.
constexpr double saving = 0.75;
constexpr double saving_with_keys = 0.5;
// The tables' speed is trusted, and the files are measured, after this share of the code's cost.
constexpr double trial = 0.03;
// Errors also keep the tables busy, and no code helps there. So each time the trial is longer.
constexpr double trial_growth = 4;
// Gathering the hot names takes time, so it waits until the tables' time has grown by this factor.
constexpr double look_growth = 1.25;
// Where a core is free, input of unknown size gets code after this share of the cost.
constexpr double head_start = 0.2;
constexpr std::uint64_t usual_compression = 10;
// Asking for a small file's size costs a sixth of validating it, so a sample stands for many.
constexpr std::size_t most_files_measured = 2000;

// The part of the time that went on the tables, and that code might have shortened.
double seconds_at_stake(const Stretch& stretch) {
  // Every document's declaration, root tag and namespaces stay with the tables.
  constexpr double usual_head = 800;
  const auto in_code =
      static_cast<double>(stretch.after.native_bytes - stretch.before.native_bytes);
  const double on_tables =
      static_cast<double>(stretch.after.bytes - stretch.before.bytes) - in_code;
  const double at_stake = on_tables - (stretch.before.bytes == 0 ? usual_head : 0);
  return at_stake <= 0 ? 0 : stretch.seconds * at_stake / (on_tables + in_code * (1 - saving));
}

std::uint64_t size_of(const cli::Document& document) {
  struct stat status;
  const int problem = document.is_standard_input() ? ::fstat(STDIN_FILENO, &status)
                                                   : ::stat(document.path, &status);
  if (problem != 0 || !S_ISREG(status.st_mode)) return 0;
  return static_cast<std::uint64_t>(status.st_size) *
         (std::string_view(document.path).ends_with(".gz") ? usual_compression : 1);
}

// Without code the tables do all the work, and the verdicts are the same. So a failure only keeps
// the claim, and nobody tries again.
void generate_hot_code(CompiledSchema& schema) {
  SchemaUse& use = schema.use;
  if (llvm::errorToBool(schema.generate_code_for({use.hot_names.data()}))) return;
  ++use.generations;
  use.lacks_code = false;
  use.next_look = 0;
  use.first_byte.reset();
  use.is_claimed = false;
}

}  // namespace

EngineChoice::EngineChoice(const cli::Documents& documents, std::size_t threads,
                           std::size_t stack_size)
    : documents_(documents), threads_(threads), stack_size_(stack_size) {}

std::uint64_t EngineChoice::total_bytes() {
  std::call_once(measured_, [&] {
    const std::size_t step = 1 + documents_.size() / most_files_measured;
    for (std::size_t i = 0; i < documents_.size(); i += step) {
      total_bytes_ += size_of(documents_[i]) * std::min(step, documents_.size() - i);
    }
    has_free_core_ = cli::count_cores() > threads_;
  });
  return total_bytes_;
}

bool EngineChoice::pays(const SchemaUse& use, double spent, std::uint64_t bytes_read) {
  const std::uint64_t measured = bytes_read - std::min(bytes_read, use.first_byte.value_or(0));
  if (spent < use.cost * trial * std::pow(trial_growth, use.generations) || measured == 0)
    return false;
  if (bytes_read > total_bytes()) return spent > use.cost * (has_free_core_ ? head_start : 1);
  // Other schemas may have had a share of the bytes so far, and are taken to keep it.
  const double left =
      spent * static_cast<double>(total_bytes() - bytes_read) / static_cast<double>(measured);
  const double saved = left * (use.has_keys ? saving_with_keys : saving);
  // Code that is generated beside the work need only be ready before its end.
  return (has_free_core_ ? left : saved) > use.cost * static_cast<double>(threads_);
}

// More names only cost more, so they are looked at only if code pays at the last known cost.
bool EngineChoice::is_due(CompiledSchema& schema, const Validator& validator,
                          std::uint64_t bytes_read) {
  SchemaUse& use = schema.use;
  if (!use.first_byte) {
    use.first_byte = bytes_read;
    use.nanoseconds = 0;
  }
  const double spent = static_cast<double>(use.nanoseconds) * 1e-9;
  Tables tables;
  if (spent < use.next_look || !pays(use, spent, bytes_read) ||
      !tables.open({schema.tables().tables, schema.tables().tables_size})) {
    return false;
  }
  use.next_look = spent * look_growth;
  use.has_keys = !tables.identity.watched.empty();
  use.hot_names.resize(tables.names.size());
  if (validator.flag_names_in_use(use.hot_names)) {
    use.cost = make_plan(tables, {use.hot_names.data()}).seconds;
    use.lacks_code = true;
  }
  return use.lacks_code && pays(use, spent, bytes_read);
}

void EngineChoice::consider(const std::shared_ptr<CompiledSchema>& schema,
                            const Validator& validator, const Stretch& stretch,
                            const cli::Progress& progress) {
  schema->use.nanoseconds += static_cast<std::uint64_t>(seconds_at_stake(stretch) * 1e9);
  if (schema->use.is_claimed.exchange(true)) return;
  // The run's count does not have this stretch yet.
  if (!is_due(*schema, validator, progress.bytes() + stretch.after.bytes - stretch.before.bytes)) {
    schema->use.is_claimed = false;
    return;
  }
  const auto generate = [schema] { generate_hot_code(*schema); };
  if (!has_free_core_ && threads_ == 1) {
    generate();
  } else {
    llvm::consumeError(run_in_background(stack_size_, generate));
  }
}

}  // namespace hedge::compiler
