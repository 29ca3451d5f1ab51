// Where IDs and keys stand in the document. An entry gets its offset, and its line is counted only
// when an error needs it or when the input leaves memory. A small document, and a key whose scope
// ends soon, thus never have theirs counted.
#pragma once

#include <cstdint>

#include "runtime/diagnostics/reporter.h"
#include "runtime/identity/key_set.h"

namespace hedge {

class KeyPositions {
 public:
  void reset(const Reader& reader, Reporter& reporter) {
    reader_ = &reader;
    reporter_ = &reporter;
    for (KeySet* set : waiting_) set->awaits_lines = false;
    waiting_.clear();
  }

  void place(KeySet& set, KeyEntry& entry, std::uint64_t offset) {
    // An entry that has had a line is not visited again.
    if (entry.line == 0 && reader_->is_in_window(offset) && wait_for_lines(set)) {
      entry.column = offset;
    } else {
      entry.set_position(reporter_->locate(offset));
    }
  }
  // For a new entry.
  void copy(KeySet& set, KeyEntry& entry, const KeyEntry& original) {
    if (original.line == 0) return place(set, entry, original.column);
    entry.set_position(original.position());
  }
  // It counts the lines of all entries, so that many errors cost one pass over the input.
  Position position_of(const KeyEntry& entry) {
    count_lines();
    return entry.position();
  }
  void count_lines() {
    for (KeySet* set : waiting_) {
      set->awaits_lines = false;
      set->for_each_new([&](KeyEntry& entry) {
        if (entry.line == 0) entry.set_position(reporter_->locate(entry.column));
      });
    }
    waiting_.clear();
  }

 private:
  bool wait_for_lines(KeySet& set) {
    if (!set.awaits_lines) set.awaits_lines = waiting_.push(&set);
    return set.awaits_lines;
  }

  const Reader* reader_ = nullptr;
  Reporter* reporter_ = nullptr;
  Buffer<KeySet*> waiting_;
};

}  // namespace hedge
