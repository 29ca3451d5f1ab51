#include "compiler/load/engine_choice.h"

#include <algorithm>
#include <cmath>

#include "compiler/codegen/plan/plan.h"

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
constexpr double check_growth = 1.25;
// Where a core is free, input of unknown size gets code after this share of the cost.
constexpr double head_start = 0.2;

// The part of the time that went on the tables, and that code might have shortened.
double seconds_code_could_save(const TimedChunk& chunk) {
  // Every document's declaration, root tag and namespaces stay with the tables.
  constexpr double usual_prolog_bytes = 800;
  const auto in_code = static_cast<double>(chunk.after.native_bytes - chunk.before.native_bytes);
  const double on_tables = static_cast<double>(chunk.after.bytes - chunk.before.bytes) - in_code;
  const double replaceable = on_tables - (chunk.before.bytes == 0 ? usual_prolog_bytes : 0);
  return replaceable <= 0 ? 0 : chunk.seconds * replaceable / (on_tables + in_code * (1 - saving));
}

// Without code the tables do all the work, and the verdicts are the same. So a failure only keeps
// the lock, and nobody tries again.
void generate_hot_code(CompiledSchema& schema) {
  SchemaUse& use = schema.use;
  if (llvm::errorToBool(schema.generate_code_for({use.hot_names.data()}))) return;
  ++use.generations;
  use.lacks_code = false;
  use.next_check = 0;
  use.first_byte.reset();
  use.is_locked = false;
}

}  // namespace

EngineChoice::EngineChoice(std::function<Workload()> measure, std::size_t threads,
                           std::size_t stack_size, Gate gate)
    : measure_(std::move(measure)), threads_(threads), stack_size_(stack_size), gate_(gate) {}

const Workload& EngineChoice::workload() {
  std::call_once(measured_, [&] { workload_ = measure_(); });
  return workload_;
}

bool EngineChoice::would_save_time(const SchemaUse& use, double spent, std::uint64_t bytes_read) {
  const std::uint64_t measured = bytes_read - std::min(bytes_read, use.first_byte.value_or(0));
  if (spent < use.code_cost * trial * std::pow(trial_growth, use.generations) || measured == 0)
    return false;
  if (bytes_read > workload().bytes)
    return spent > use.code_cost * (workload().has_free_core ? head_start : 1);
  // Other schemas may have had a share of the bytes so far, and are taken to keep it.
  const double left =
      spent * static_cast<double>(workload().bytes - bytes_read) / static_cast<double>(measured);
  const double saved = left * (use.has_keys ? saving_with_keys : saving);
  // Code that is generated beside the work need only be ready before its end.
  return (workload().has_free_core ? left : saved) > use.code_cost * static_cast<double>(threads_);
}

// More names only cost more, so they are looked at only if code pays at the last known cost.
bool EngineChoice::should_generate(CompiledSchema& schema, const Validator& validator,
                                   std::uint64_t bytes_read) {
  SchemaUse& use = schema.use;
  if (!use.first_byte) {
    use.first_byte = bytes_read;
    use.nanoseconds = 0;
  }
  const double spent = static_cast<double>(use.nanoseconds) * 1e-9;
  Tables tables;
  if (spent < use.next_check || !would_save_time(use, spent, bytes_read) ||
      !tables.open({schema.tables().tables, schema.tables().tables_size})) {
    return false;
  }
  use.next_check = spent * check_growth;
  use.has_keys = !tables.identity.watched.empty();
  use.hot_names.resize(tables.names.size());
  if (validator.flag_names_in_use(use.hot_names)) {
    use.code_cost = make_plan(tables, {use.hot_names.data()}).seconds;
    use.lacks_code = true;
  }
  return use.lacks_code && would_save_time(use, spent, bytes_read);
}

void EngineChoice::consider(CompiledSchema& schema, const Validator& validator,
                            const TimedChunk& chunk, std::uint64_t bytes_read) {
  schema.use.nanoseconds += static_cast<std::uint64_t>(seconds_code_could_save(chunk) * 1e9);
  if (schema.use.is_locked.exchange(true)) return;
  if (!should_generate(schema, validator, bytes_read)) {
    schema.use.is_locked = false;
    return;
  }
  const auto generate = [&schema] { generate_hot_code(schema); };
  if (gate_ != nullptr) {
    llvm::consumeError(
        schema.run_in_background(stack_size_, [gate = gate_, generate] { gate(generate); }));
  } else if (!workload().has_free_core && threads_ == 1) {
    generate();
  } else {
    llvm::consumeError(schema.run_in_background(stack_size_, generate));
  }
}

}  // namespace hedge::compiler
