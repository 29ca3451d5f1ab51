// A file that appears under its name whole, or not at all. Until then it has no name, so that even
// a process that is killed leaves nothing behind. What is no regular file, such as a pipe or
// /dev/null, is written directly.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/support/buffer.h"

namespace hedge::cli {

// After a failure nothing more is written, and error() has its errno value.
class OutputFile {
 public:
  OutputFile() = default;
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  // "-" is standard output.
  bool open(const char* path);
  // A file that is never published: beside `neighbour` if that is hidden, or else in TMPDIR.
  bool open_scratch(const OutputFile& neighbour);
  bool is_open() const { return descriptor_ >= 0; }
  // Whether it is still out of sight, so that it can be read back and written again.
  bool is_hidden() const { return is_hidden_; }
  bool has_same_path(const OutputFile& other) const;
  int error() const { return error_; }

  // Does nothing if the file is not open.
  void write(std::string_view bytes);
  // Goes back to write over the start. What was written can be read until it is overwritten.
  bool rewind();
  std::size_t read_at(std::uint64_t offset, std::span<char> space);

  // Ends the writing. All that can be expected to fail, fails here and not in publish().
  bool finish();
  bool publish();

 private:
  bool create_hidden(std::string_view folder);
  bool make_temporary_name(std::string_view folder);
  bool link_temporary_name();
  bool flush();
  void write_directly(std::string_view bytes);
  bool check(bool succeeded);

  int descriptor_ = -1;
  int error_ = 0;
  bool is_hidden_ = false;
  bool has_temporary_name_ = false;
  Buffer<char> path_;            // with links resolved
  Buffer<char> temporary_name_;  // both end in a zero byte
  Buffer<char> unwritten_;
};

}  // namespace hedge::cli
