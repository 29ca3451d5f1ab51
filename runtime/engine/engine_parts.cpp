#include "runtime/engine/engine_parts.h"

namespace hedge {

void EngineParts::commit_threads(std::size_t level) const {
  const ThreadSets::Outcome outcome = threads.commit(level);
  if (outcome == ThreadSets::Outcome::done) return;
  stack.frames[level].state = none<StateId>;
  if (!succeeded(outcome != ThreadSets::Outcome::out_of_memory)) return;
  reporter.report(Fault{Severity::limit, "alternatives-limit", reader.locate(reader.offset()),
                        "the schema can read these children in too many ways at once; "
                        "--max-alternatives raises the limit"});
}

}  // namespace hedge
