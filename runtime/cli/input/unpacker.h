// Finds the documents in one file, which may be compressed, an archive, or any nesting of the two.
//
// The file is a stack of layers, each a source that unpacks the one below it: for a member of a
// .tar.gz these are the file, the inflated stream and the member. Everything streams, and nothing
// is written to disk. A layer's first bytes say whether another is needed.
// Tests: test/cli/archives.test.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/cli/input/file_filter.h"
#include "runtime/cli/input/source.h"
#include "runtime/reader/encoding/converter.h"
#include "runtime/support/buffer.h"
#include "runtime/support/owned.h"

namespace hedge::cli {

struct ArchiveEntry;

class Unpacker {
 public:
  static constexpr std::size_t most_packings = 8;

  // Each layer may be `max_expansion` times as large as the file, and `free_bytes` more.
  Unpacker(const FileFilter& filter, std::uint64_t max_expansion);
  Unpacker(const Unpacker&) = delete;
  Unpacker& operator=(const Unpacker&) = delete;
  ~Unpacker();

  void open(Source& file, std::string_view name);
  bool is_archive() const { return is_archive_; }
  // Whether the current document is more than the file's own bytes.
  bool is_packed() const { return depth_ > 1 || is_archive_; }

  // Moves to the next document, and returns its bytes, or null after the last. What cannot be read,
  // be it a member or the rest of an archive, is a document whose source fails.
  Source* next();
  // Of that document, with a zero byte after it: "inbox.zip!/2025/a.xml".
  std::string_view name() const { return {name_.empty() ? "" : name_.data(), name_.size()}; }

  // A zip in a file of its own can pass over a member without unpacking it, so several unpackers
  // can share its entries. This says how many make a worthwhile share, or is 0 for other files.
  std::uint64_t entries_per_range() const;
  // Has next() give only what these entries hold. Each range must come after the one before.
  void set_range(std::uint64_t start, std::uint64_t end);
  // Whether the archive has ended, failed or reached a limit.
  bool is_exhausted() const { return depth_ == 0 || is_past_limit_; }
  std::uint64_t entries_read() const { return entries_read_; }
  bool has_reached_range() const { return entries_read_ > range_start_; }

 private:
  static constexpr std::uint64_t free_bytes = 256 << 20;
  class Layer;

  Source* descend(Source& source);
  Source* next_member(Layer& archive);
  Source* open_member(Layer& archive, const ArchiveEntry& entry);
  bool append_member_name(std::string_view name, bool is_from_zip);
  bool truncate_name(std::size_t size);
  bool count(std::size_t layer, std::uint64_t size, InputFailure& failure);
  Source* failed();

  const FileFilter& filter_;
  const std::uint64_t max_expansion_;
  Owned<Layer> layers_[most_packings + 1];
  std::size_t depth_ = 0;
  Buffer<char> name_;
  Converter name_converter_;
  Source* first_ = nullptr;  // the document of a file that is no archive
  bool is_archive_ = false;
  // Of the outermost archive.
  std::uint64_t entries_read_ = 0;
  std::uint64_t range_start_ = 0;
  std::uint64_t range_end_ = 0;

  std::uint64_t file_size_ = 0;                  // UINT64_MAX if it is not known
  std::uint64_t bytes_[most_packings + 1] = {};  // by layer, over the whole file
  bool is_past_limit_ = false;

  InputFailure failure_;
  MemorySource failing_{{}, failure_};
};

}  // namespace hedge::cli
