// A set of byte strings, each with its place in the document. Entries lie end to end in the order
// of their arrival: about 36 bytes beside the key, with the index. That is open-addressed, with a
// byte of the hash for each slot and eight slots compared at once, as in Abseil's Swiss tables. So
// to learn that a key is new takes only those bytes, which stay in the cache.
// The hash is seeded, and nothing that is reported depends on it.
#pragma once

#include <bit>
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
  // While the line is 0, the column is the offset. See KeyPositions.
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
  static std::size_t words_for(std::size_t bytes) { return (sizeof(KeyEntry) + bytes + 7) / 8; }
  std::size_t words() const { return words_for(key_size + note_size); }
  Position position() const { return {line, column}; }
  void set_position(Position position) {
    line = position.line;
    column = position.column;
  }
};

class KeySet {
 public:
  struct Insertion {
    KeyEntry* entry;  // null if memory has run out
    bool is_new;
  };

  // Pointers to entries last until the next insert().
  KeyEntry* find(std::string_view key) {
    return count_ == 0 ? nullptr : find(key, hash_bytes(key, seed_));
  }
  // A new entry gets the note, and the caller sets its position.
  [[nodiscard]] Insertion insert(std::string_view key, std::string_view note = {});

  // In the order of arrival. `visit` must not add to this set.
  template <class Visit>
  void for_each(Visit&& visit) {
    for (std::size_t word = 0; word < entries_.size(); word += entry_at(word)->words()) {
      visit(*entry_at(word));
    }
  }

  // The same for the entries that have come since the last call.
  template <class Visit>
  void for_each_new(Visit&& visit) {
    for (; visited_ < entries_.size(); visited_ += entry_at(visited_)->words()) {
      visit(*entry_at(visited_));
    }
  }

  // The bytes of its entries, and so what it costs to copy them into another set.
  std::size_t weight() const { return entries_.size() * sizeof(Word); }

  // Takes constant time, however large the set has been.
  void clear() {
    entries_.clear();
    groups_.clear();
    count_ = visited_ = 0;
  }

  bool awaits_lines = false;  // KeyPositions has it on its list

 private:
  using Word = std::uint64_t;
  static constexpr std::size_t group_size = 8;
  static constexpr Word low_bits = 0x0101010101010101;
  static constexpr Word high_bits = 0x8080808080808080;

  static Word tag_of(std::uint64_t hash) { return hash >> 56 | 0x80; }
  KeyEntry* entry_at(std::size_t word) { return reinterpret_cast<KeyEntry*>(&entries_[word]); }

  KeyEntry* find(std::string_view key, std::uint64_t hash) {
    const std::size_t mask = groups_.size() - 1;
    for (std::size_t i = hash & mask;; i = (i + 1) & mask) {
      const Word differences = groups_[i] ^ tag_of(hash) * low_bits;
      for (Word hits = (differences - low_bits) & ~differences & high_bits; hits != 0;
           hits &= hits - 1) {
        KeyEntry* entry = entry_at(places_[i * group_size + std::countr_zero(hits) / 8]);
        if (entry->has_key(key)) return entry;
      }
      if ((~groups_[i] & high_bits) != 0) return nullptr;
    }
  }
  [[nodiscard]] bool grow_index();
  void index(std::size_t word, std::uint64_t hash);

  Buffer<Word> entries_;
  Buffer<Word> groups_;           // a byte for each slot: zero, or the tag of its key's hash
  Buffer<std::uint32_t> places_;  // for each slot: the word at which its entry starts
  std::size_t count_ = 0;
  std::size_t visited_ = 0;  // words of entries_
  std::uint64_t seed_ = random_seed();
};

}  // namespace hedge
