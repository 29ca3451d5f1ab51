#include "runtime/identity/key_set.h"

#include <algorithm>
#include <cstring>

namespace hedge {

KeyEntry* KeySet::add(std::string_view key, Position position, std::string_view note) {
  if (count_ >= slots_.size() / 4 * 3 && !grow_index()) return nullptr;
  const std::size_t note_size = std::min(note.size(), KeyEntry::longest_note);
  const std::size_t offset = entries_.size();
  if (!entries_.resize(offset + sizeof(KeyEntry) + key.size() + note_size)) return nullptr;

  KeyEntry* entry = entry_at(offset);
  *entry = {key.size(), note_size, position.line, position.column, 0, 0};
  char* bytes = entries_.data() + offset + sizeof(KeyEntry);
  std::copy_n(note.data(), note_size, std::copy_n(key.data(), key.size(), bytes));
  index(*entry);
  ++count_;
  return entry;
}

// The index is rebuilt from the entries, so the old one and the new need not exist together.
bool KeySet::grow_index() {
  if (!slots_.resize(std::max<std::size_t>(8, slots_.size() * 2))) return false;
  std::memset(slots_.data(), 0, slots_.size() * sizeof(std::uint64_t));
  for_each([&](const KeyEntry& entry) { index(entry); });
  return true;
}

void KeySet::index(const KeyEntry& entry) {
  const std::uint64_t hash = hash_bytes(entry.key(), seed_);
  const std::size_t mask = slots_.size() - 1;
  std::size_t i = hash & mask;
  while (slots_[i] != 0) i = (i + 1) & mask;
  const std::size_t offset = reinterpret_cast<const char*>(&entry) - entries_.data();
  slots_[i] = (hash & ~offset_mask) | (offset + 1);
}

}  // namespace hedge
