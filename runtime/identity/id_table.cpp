#include "runtime/identity/id_table.h"

namespace hedge {

void IdTable::reset() {
  names_.clear();
  awaited_ = 0;
}

void IdTable::define(std::string_view name, std::uint64_t offset) {
  KeyEntry* entry = names_.find(name);
  if (entry == nullptr) {
    errors_.allocated(names_.add(name, errors_.locate(offset)) != nullptr);
  } else if (entry->flag) {
    entry->flag = false;
    entry->set_position(errors_.locate(offset));
    --awaited_;
  } else {
    errors_.duplicate_id(*entry, offset);
  }
}

void IdTable::await(std::string_view name, std::uint64_t offset) {
  KeyEntry* entry = names_.add(name, errors_.locate(offset));
  if (!errors_.allocated(entry != nullptr)) return;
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
