// Reads back a document's bytes, in pieces that end at offsets of its text. The reader's offsets
// count UTF-8, so a document in another encoding is decoded again to find where they lie.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/cli/records/output_file.h"
#include "runtime/reader/encoding/decoder.h"
#include "runtime/support/buffer.h"

namespace hedge::cli {

class SpoolReader {
 public:
  explicit SpoolReader(OutputFile& spool) : spool_(spool) {}

  // Returns the byte order mark, which is no part of the text.
  std::string_view start();
  // The next bytes before this offset. It returns none once it is there, at the end, or on failure.
  std::string_view read_until(std::uint64_t offset);
  std::uint64_t offset() const { return offset_; }
  // How many bytes at the end of a piece are white space.
  std::size_t count_trailing_space(std::string_view piece) const;

 private:
  bool refill();
  std::string_view decode_until(std::uint64_t offset);
  std::string_view take(std::size_t size);

  OutputFile& spool_;
  std::uint64_t spool_offset_ = 0;
  std::uint64_t offset_ = 0;
  Buffer<char> bytes_;
  std::string_view unread_;  // in bytes_
  Decoder decoder_;
  Buffer<char> text_;
  std::size_t unit_size_ = 1;
  std::size_t low_byte_ = 0;  // of a unit
};

}  // namespace hedge::cli
