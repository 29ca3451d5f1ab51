// The window of a document that is in memory, as UTF-8, followed by zero bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "runtime/support/buffer.h"
#include "runtime/support/fault.h"
#include "runtime/support/message.h"

namespace hedge {

class Input {
 public:
  static constexpr std::size_t padding = 256;

  void reset();

  const char* begin() const { return buffer_.data(); }
  const char* end() const { return buffer_.end(); }
  std::uint64_t start_offset() const { return start_.offset; }
  std::uint64_t end_offset() const { return start_.offset + buffer_.size(); }
  std::uint64_t offset_of(const char* p) const { return start_.offset + (p - begin()); }
  const char* at(std::uint64_t offset) const { return begin() + (offset - start_.offset); }

  // Whether room() is too small to be worth a read.
  bool is_full() const { return buffer_.capacity() - buffer_.size() < least_room + padding; }
  // Drops what lies well before `keep`, and grows if that is not enough. Pointers go stale.
  [[nodiscard]] bool recycle(std::uint64_t keep);
  // Has recycle() drop nothing. It outlasts reset().
  void keep_all(bool keep) { keeps_all_ = keep; }
  bool keeps_all() const { return keeps_all_; }
  std::span<char> room();
  void commit(std::size_t size);
  // Takes back the start of the document, which turned out not to be its text.
  void drop_front(std::size_t size);
  void overwrite(const char* p, char byte) { buffer_[p - begin()] = byte; }

  // An offset that has left the window is taken for the window's start.
  Position locate(std::uint64_t offset) { return move(last_located_, offset); }
  // For offsets that come in rising order. These two do not lengthen each other's way.
  Position locate_in_order(std::uint64_t offset) { return move(last_in_order_, offset); }
  std::uint64_t excerpt(std::uint64_t offset, Message& line) const;

 private:
  static constexpr std::size_t least_room = 32 << 10;

  struct Checkpoint {
    std::uint64_t offset = 0;
    Position position = {1, 1};
  };
  Position move(Checkpoint& checkpoint, std::uint64_t offset);
  char byte_before(const char* p) const { return p == begin() ? before_start_ : p[-1]; }

  Buffer<char> buffer_;
  bool keeps_all_ = false;
  char before_start_ = 0;
  Checkpoint start_;
  Checkpoint last_located_;
  Checkpoint last_in_order_;
};

}  // namespace hedge
