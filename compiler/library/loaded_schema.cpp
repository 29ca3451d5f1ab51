#include "compiler/library/loaded_schema.h"

#include <new>

#include "compiler/library/generation_gate.h"
#include "runtime/cli/batch/cores.h"

namespace hedge::compiler {
namespace {

// A document that is fed whole is cut up, so that it too can move to generated code on the way.
constexpr std::size_t largest_chunk = 256 << 10;
// Reading the processor's clock is a system call, so one chunk stands for this many bytes.
constexpr std::uint64_t bytes_between_samples = 100'000;

// Nobody knows how many documents are still to come.
Workload open_ended_workload() { return {0, cli::count_cores() > 1}; }

}  // namespace

LoadedSchema::LoadedSchema(std::shared_ptr<CompiledSchema> compiled, const Loader& loader,
                           hedge_engine engine)
    : hedge_schema(compiled->tables()),
      catalogs_(loader.source_options().map),
      chooses_engine_(engine == HEDGE_ENGINE_AUTO),
      engine_choice_(open_ended_workload, 1, stack_size_for(loader.options().max_nesting),
                     pass_generation_gate),
      compiled_(std::move(compiled)) {
  native = compiled_->code();
  host = this;
}

void LoadedSchema::attach(Validator& validator) { validator.set_resolver(this); }

void LoadedSchema::feed(Validator& validator, std::string_view bytes) {
  while (!bytes.empty() && !validator.reader().stopped()) {
    const std::string_view chunk = bytes.substr(0, largest_chunk);
    bytes.remove_prefix(chunk.size());
    validator.set_native(compiled_->code());
    const std::uint64_t before = bytes_fed_.fetch_add(chunk.size(), std::memory_order_relaxed);
    if (chooses_engine_ && before % bytes_between_samples + chunk.size() >= bytes_between_samples) {
      feed_timed(validator, chunk, before);
    } else {
      validator.reader().feed(chunk);
    }
  }
}

void LoadedSchema::feed_timed(Validator& validator, std::string_view chunk,
                              std::uint64_t bytes_before) {
  const double chunks =
      std::max(1.0, static_cast<double>(bytes_between_samples) / static_cast<double>(chunk.size()));
  const Statistics before = validator.statistics();
  const Stopwatch stopwatch;
  validator.reader().feed(chunk);
  const TimedChunk timed{before, validator.statistics(), stopwatch.milliseconds() * 1e-3 * chunks};
  try {
    engine_choice_.consider(*compiled_, validator, timed, bytes_before + chunk.size());
  } catch (const std::bad_alloc&) {
    // The choice stays locked, and the tables go on doing the work.
  }
}

bool LoadedSchema::resolve(std::string_view public_id, std::string_view system_id,
                           std::string_view base, Buffer<char>& path) {
  try {
    const std::optional<std::string> mapped = catalogs_({public_id, system_id, base});
    return mapped && path.append(*mapped);
  } catch (const std::bad_alloc&) {
    return false;
  }
}

}  // namespace hedge::compiler
