// The files that documents and schemas name. They are local and regular, or they are not read.
#pragma once

#include <cstdint>

#include "runtime/support/buffer.h"

namespace hedge {

// Tells whether a file has changed.
struct FileStamp {
  std::uint64_t device = 0;
  std::uint64_t inode = 0;
  std::uint64_t size = 0;
  std::int64_t seconds = 0;
  std::int64_t nanoseconds = 0;
  bool operator==(const FileStamp&) const = default;
};

// All zero if there is no such file.
FileStamp stamp_file(const char* path);

struct FileResult {
  enum class Status : std::uint8_t { read, unreadable, too_large, out_of_memory };
  Status status;
  const char* reason = "";  // why it is unreadable
  FileStamp stamp = {};
};

// If the status is `read`, the caller must close the descriptor.
FileResult open_regular_file(const char* path, int& descriptor);
FileResult read_regular_file(const char* path, std::uint64_t max_size, Buffer<char>& bytes);

}  // namespace hedge
