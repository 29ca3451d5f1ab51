#include "runtime/identity/key_set.h"

#include <algorithm>

#include "runtime/support/short_copy.h"

namespace hedge {

KeySet::Insertion KeySet::insert(std::string_view key, std::string_view note) {
  if (count_ >= groups_.size() * (group_size - 2) && !grow_index()) return {};
  const std::uint64_t hash = hash_bytes(key, seed_);
  if (KeyEntry* found = find(key, hash)) return {found, false};

  const std::size_t note_size = std::min(note.size(), KeyEntry::longest_note);
  const std::size_t word = entries_.size();
  if (word > UINT32_MAX || !entries_.resize(word + KeyEntry::words_for(key.size() + note_size))) {
    return {};
  }
  KeyEntry* entry = entry_at(word);
  *entry = {key.size(), note_size, 0, 0, 0, 0};
  char* bytes = reinterpret_cast<char*>(entry) + sizeof(KeyEntry);
  copy_short(key, bytes);
  copy_short({note.data(), note_size}, bytes + key.size());
  index(word, hash);
  ++count_;
  return {entry, true};
}

// The index is rebuilt from the entries, so the old one and the new need not exist together.
bool KeySet::grow_index() {
  const std::size_t size = std::max<std::size_t>(2, groups_.size() * 2);
  if (!places_.resize(size * group_size) || !groups_.resize(size)) return false;
  std::fill(groups_.begin(), groups_.end(), 0);
  for (std::size_t word = 0; word < entries_.size(); word += entry_at(word)->words()) {
    index(word, hash_bytes(entry_at(word)->key(), seed_));
  }
  return true;
}

void KeySet::index(std::size_t word, std::uint64_t hash) {
  const std::size_t mask = groups_.size() - 1;
  std::size_t i = hash & mask;
  while ((~groups_[i] & high_bits) == 0) i = (i + 1) & mask;
  const int slot = std::countr_zero(~groups_[i] & high_bits) / 8;
  groups_[i] |= tag_of(hash) << slot * 8;
  places_[i * group_size + slot] = static_cast<std::uint32_t>(word);
}

}  // namespace hedge
