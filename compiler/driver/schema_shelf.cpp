#include "compiler/driver/schema_shelf.h"

#include <algorithm>

namespace hedge::compiler {

SchemaOrFailure SchemaShelf::get(const std::string& key, Compile compile) {
  const std::shared_ptr<Entry> entry = entry_for(key);
  std::call_once(entry->compiled, [&] {
    if (llvm::Error error = compile().moveInto(entry->outcome.schema)) {
      entry->outcome.failure = std::make_shared<Failure>(Failure::of(std::move(error)));
    }
  });
  return entry->outcome;
}

std::shared_ptr<SchemaShelf::Entry> SchemaShelf::entry_for(const std::string& key) {
  // Every document may have a DTD of its own, so the shelf cannot keep them all.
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
