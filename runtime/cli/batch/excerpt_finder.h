// Finds the source lines that had left the reader's window by the time of their errors, such as
// that of a reference to an ID which never came, by reading the file once more.
#pragma once

#include <hedge/hedge.h>

#include <cstddef>
#include <cstdint>
#include <span>

#include "runtime/reader/text/input.h"
#include "runtime/support/buffer.h"

namespace hedge::cli {

class ExcerptFinder {
 public:
  // The errors with the lines that could be found, good until the next call. The file must be plain
  // UTF-8, after a byte order mark of `mark_size`.
  std::span<const hedge_error> add_excerpts(std::span<const hedge_error> errors, const char* path,
                                            std::size_t mark_size);

 private:
  struct Missing {
    Position position;
    std::size_t error;
    std::size_t text = 0;  // in texts_, if there is a column
    std::uint64_t column = 0;
  };

  void search(int descriptor);
  std::uint64_t find(Position position, std::uint64_t low, std::uint64_t high);

  Input input_;
  Buffer<Missing> missing_;
  Buffer<char> texts_;
  Buffer<hedge_error> errors_;
};

}  // namespace hedge::cli
