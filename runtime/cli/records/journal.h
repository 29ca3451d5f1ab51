// Where each record of a feed lies, and whether it had an error: a list on disk, of a few bytes for
// each record.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/cli/records/output_file.h"

namespace hedge::cli {

struct Record {
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  bool is_bad = false;
  bool follows_directly =
      false;  // only white space is known to stand between it and the one before
};

class Journal {
 public:
  OutputFile& file() { return file_; }

  // Records come in their order.
  void add(const Record& record);
  // Ends the adding. After it, next() gives the records, and false at their end or on failure.
  bool rewind();
  bool next(Record& record);

 private:
  // Two numbers, in groups of seven bits: the gap before the record and its size, each with a flag.
  static constexpr std::size_t longest_entry = 20;

  void put(std::uint64_t number);
  std::uint64_t take();

  OutputFile file_;
  std::uint64_t last_end_ = 0;
  std::uint64_t block_offset_ = 0;  // in the file
  std::size_t used_ = 0;            // of the block
  std::size_t size_ = 0;            // of the block, while reading
  char block_[16 << 10];
};

}  // namespace hedge::cli
