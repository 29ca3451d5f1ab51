// Memory that does not move, given out piece by piece and taken back all at once.
#pragma once

#include <cstddef>
#include <string_view>

#include "runtime/support/buffer.h"

namespace hedge {

class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  // Null if memory runs out.
  void* allocate(std::size_t size);
  // Points `text` at a copy, which ends in a zero byte and may be scanned.
  [[nodiscard]] bool keep(std::string_view& text);
  // The bytes given out.
  std::size_t size() const { return size_; }
  // Keeps the blocks of ordinary size for the next use.
  void clear();

 private:
  Buffer<char*> blocks_;
  Buffer<char*> large_blocks_;
  std::size_t blocks_used_ = 0;
  std::size_t room_ = 0;  // in the last block used
  std::size_t size_ = 0;
};

}  // namespace hedge
