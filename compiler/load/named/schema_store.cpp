#include "compiler/load/named/schema_store.h"

#include <algorithm>

namespace hedge::compiler {

SchemaOrFailure SchemaOrFailure::of(llvm::Expected<std::shared_ptr<CompiledSchema>> outcome) {
  if (outcome) return {std::move(*outcome), nullptr};
  return {nullptr, std::make_shared<LoadError>(LoadError::of(outcome.takeError()))};
}

SchemaOrFailure SchemaStore::get(const std::string& key, Compile compile) {
  const std::shared_ptr<Entry> entry = entry_for(key);
  std::call_once(entry->compiled, [&] { entry->outcome = SchemaOrFailure::of(compile()); });
  return entry->outcome;
}

std::shared_ptr<SchemaStore::Entry> SchemaStore::entry_for(const std::string& key) {
  // Every document may have a DTD of its own, so the store cannot keep them all.
  constexpr std::size_t most_entries = 256;
  const std::lock_guard lock(mutex_);
  std::shared_ptr<Entry>& entry = entries_[key];
  if (!entry) entry = std::make_shared<Entry>();
  entry->last_use = ++uses_;
  if (entries_.size() > most_entries) {
    entries_.erase(std::ranges::min_element(
        entries_, {}, [](const auto& candidate) { return candidate.second->last_use; }));
  }
  return entry;
}

}  // namespace hedge::compiler
