#include "runtime/identity/id_table.h"

namespace hedge {

void IdTable::reset() {
  names_.clear();
  awaited_ = 0;
}

void IdTable::define(std::string_view name, std::uint64_t offset, std::uint64_t owner) {
  const auto [entry, is_new] = names_.insert(name);
  if (!errors_.allocated(entry != nullptr)) return;
  if (!is_new && !entry->flag) {
    if (owner == no_owner || entry->stamp != owner) errors_.duplicate_id(*entry, offset);
    return;
  }
  if (!is_new) --awaited_;
  entry->flag = false;
  entry->stamp = owner;
  errors_.positions().place(names_, *entry, offset);
}

void IdTable::await(std::string_view name, std::uint64_t offset) {
  KeyEntry* entry = names_.insert(name).entry;
  if (!errors_.allocated(entry != nullptr)) return;
  errors_.positions().place(names_, *entry, offset);
  entry->flag = true;
  entry->stamp = offset;
  ++awaited_;
}

void IdTable::finish() {
  if (awaited_ == 0) return;
  names_.for_each([&](const KeyEntry& entry) {
    if (entry.flag) errors_.unknown_id(entry);
  });
}

}  // namespace hedge
