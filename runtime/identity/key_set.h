// A set of byte strings, each with its place in the document. Entries lie end to end in the order
// of their arrival, and an open-addressed index points into them: about 40 bytes beside the key.
// The hash is seeded, and nothing that is reported depends on it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/support/buffer.h"
#include "runtime/support/fault.h"
#include "runtime/support/hash.h"

namespace hedge {

// A text of up to 16 bytes, in words that are equal exactly if the texts are.
struct ShortText {
  static constexpr std::size_t longest = 16;

  static ShortText of(std::string_view text) {
    const std::size_t size = text.size();
    if (size >= 8) return {size, ends<std::uint64_t>(text)};
    if (size >= 4) return {size, ends<std::uint32_t>(text)};
    if (size >= 2) return {size, ends<std::uint16_t>(text)};
    return {size, {size == 0 ? 0U : load_word<std::uint8_t>(text.data()), 0}};
  }
  bool operator==(const ShortText&) const = default;

  struct Words {
    std::uint64_t first;
    std::uint64_t last;
    bool operator==(const Words&) const = default;
  };
  template <class Word>
  static Words ends(std::string_view text) {
    return {load_word<Word>(text.data()),
            load_word<Word>(text.data() + text.size() - sizeof(Word))};
  }

  std::size_t size;
  Words words;
};

// Followed in memory by its key and its note.
struct [[gnu::packed, gnu::may_alias]] KeyEntry {
  static constexpr std::size_t longest_note = 255;

  std::uint64_t key_size : 40;
  std::uint64_t note_size : 8;
  std::uint64_t line : 48;
  std::uint64_t column : 48;
  // The owner of the set says what these two mean. They start as zero.
  std::uint64_t stamp : 47;
  std::uint64_t flag : 1;

  const char* bytes() const { return reinterpret_cast<const char*>(this) + sizeof(KeyEntry); }
  std::string_view key() const { return {bytes(), key_size}; }
  bool has_key(std::string_view other) const {
    if (other.size() > ShortText::longest) return key() == other;
    return key_size == other.size() &&
           ShortText::of({bytes(), other.size()}) == ShortText::of(other);
  }
  std::string_view note() const { return {bytes() + key_size, note_size}; }
  std::size_t size() const { return sizeof(KeyEntry) + key_size + note_size; }
  Position position() const { return {line, column}; }
  void set_position(Position position) {
    line = position.line;
    column = position.column;
  }
};

class KeySet {
 public:
  // Pointers to entries last until the next add().
  KeyEntry* find(std::string_view key) {
    if (count_ == 0) return nullptr;
    const std::uint64_t hash = hash_bytes(key, seed_);
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t i = hash & mask; slots_[i] != 0; i = (i + 1) & mask) {
      if ((slots_[i] ^ hash) >> offset_bits != 0) continue;
      KeyEntry* entry = entry_at((slots_[i] & offset_mask) - 1);
      if (entry->has_key(key)) return entry;
    }
    return nullptr;
  }

  // For a key that is not in the set. Null if memory runs out.
  [[nodiscard]] KeyEntry* add(std::string_view key, Position position, std::string_view note = {});

  // In the order of arrival. `visit` must not add to this set.
  template <class Visit>
  void for_each(Visit&& visit) {
    for (std::size_t offset = 0; offset < entries_.size(); offset += entry_at(offset)->size()) {
      visit(*entry_at(offset));
    }
  }

  // What it costs to copy the entries into another set.
  std::size_t weight() const { return entries_.size(); }

  // Takes constant time, however large the set has been.
  void clear() {
    entries_.clear();
    slots_.clear();
    count_ = 0;
  }

 private:
  // A slot is zero, or the top of a hash above an entry's offset plus one.
  static constexpr unsigned offset_bits = 44;
  static constexpr std::uint64_t offset_mask = (std::uint64_t{1} << offset_bits) - 1;

  KeyEntry* entry_at(std::size_t offset) {
    return reinterpret_cast<KeyEntry*>(entries_.data() + offset);
  }
  [[nodiscard]] bool grow_index();
  void index(const KeyEntry& entry);

  Buffer<char> entries_;
  Buffer<std::uint64_t> slots_;
  std::size_t count_ = 0;
  std::uint64_t seed_ = random_seed();
};

}  // namespace hedge
