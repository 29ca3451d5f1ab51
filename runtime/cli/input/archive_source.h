// Reads archives, and the compressions other than gzip, by libarchive. As a source it gives the
// bytes of the current member, or of the compressed stream.
//
// libarchive takes a tar that is cut between members, or a zip that is cut in its directory, for a
// whole one. So the marks at their ends are checked here.
#pragma once

#include <archive.h>
#include <archive_entry.h>

#include <clocale>
#include <cstdint>
#include <string_view>

#include "runtime/cli/input/packing.h"
#include "runtime/cli/input/shared_library.h"
#include "runtime/cli/input/source.h"
#include "runtime/support/buffer.h"

namespace hedge::cli {

// Its texts last until the next entry is read.
struct ArchiveEntry {
  std::string_view name;  // empty if the name is damaged
  std::string_view link;  // what it is a link to, if it is one
  bool is_file = false;
  bool is_encrypted = false;
  std::uint64_t size = 0;  // if the archive says
};

class ArchiveSource final : public Source {
 public:
  enum class Step : std::uint8_t { entry, end, failed };

  ArchiveSource() = default;
  ArchiveSource(const ArchiveSource&) = delete;
  ArchiveSource& operator=(const ArchiveSource&) = delete;
  ~ArchiveSource();

  [[nodiscard]] bool open(Source& packed, Packing packing, InputFailure& failure);
  // Only for an archive. After the end or a failure it must not be called again.
  Step next_entry(ArchiveEntry& entry, InputFailure& failure);
  // For a zip that is read by its directory, about how many entries it has. Otherwise 0.
  std::uint64_t listed_entries() const;
  std::ptrdiff_t read(std::span<char> space, InputFailure& failure) override;

 private:
  struct Libarchive {
    SharedLibrary library{"libarchive.so.13"};
    HEDGE_LIBRARY_FUNCTION(archive_read_new);
    HEDGE_LIBRARY_FUNCTION(archive_read_free);
    HEDGE_LIBRARY_FUNCTION(archive_read_support_filter_bzip2);
    HEDGE_LIBRARY_FUNCTION(archive_read_support_filter_xz);
    HEDGE_LIBRARY_FUNCTION(archive_read_support_filter_zstd);
    HEDGE_LIBRARY_FUNCTION(archive_read_support_format_7zip);
    HEDGE_LIBRARY_FUNCTION(archive_read_support_format_empty);
    HEDGE_LIBRARY_FUNCTION(archive_read_support_format_raw);
    HEDGE_LIBRARY_FUNCTION(archive_read_support_format_tar);
    HEDGE_LIBRARY_FUNCTION(archive_read_support_format_zip_seekable);
    HEDGE_LIBRARY_FUNCTION(archive_read_support_format_zip_streamable);
    HEDGE_LIBRARY_FUNCTION(archive_read_set_seek_callback);
    HEDGE_LIBRARY_FUNCTION(archive_read_open);
    HEDGE_LIBRARY_FUNCTION(archive_read_next_header);
    HEDGE_LIBRARY_FUNCTION(archive_read_data);
    HEDGE_LIBRARY_FUNCTION(archive_read_header_position);
    HEDGE_LIBRARY_FUNCTION(archive_filter_bytes);
    HEDGE_LIBRARY_FUNCTION(archive_filter_count);
    HEDGE_LIBRARY_FUNCTION(archive_error_string);
    HEDGE_LIBRARY_FUNCTION(archive_entry_pathname);
    HEDGE_LIBRARY_FUNCTION(archive_entry_hardlink);
    HEDGE_LIBRARY_FUNCTION(archive_entry_symlink);
    HEDGE_LIBRARY_FUNCTION(archive_entry_filetype);
    HEDGE_LIBRARY_FUNCTION(archive_entry_size);
    HEDGE_LIBRARY_FUNCTION(archive_entry_is_encrypted);
  };

  static la_ssize_t read_block(archive* handle, void* self, const void** block);
  static la_int64_t seek_block(archive* handle, void* self, la_int64_t offset, int whence);
  bool choose_format(InputFailure& failure);
  bool open_stream(InputFailure& failure);
  void describe(archive_entry* header, ArchiveEntry& entry) const;
  bool has_zip_directory();
  bool keep_tail(std::string_view block);
  bool check_end(InputFailure& failure);
  std::ptrdiff_t explain(InputFailure& failure, const char* reason = nullptr) const;

  Libarchive lib_;
  archive* handle_ = nullptr;
  locale_t utf8_locale_ = nullptr;
  Source* packed_ = nullptr;
  Packing packing_ = Packing::none;
  bool seeks_ = false;
  bool is_empty_ = false;
  bool has_read_all_ = false;
  std::uint64_t entry_count_ = 0;
  InputFailure packed_failure_;
  Buffer<char> tail_;  // of a zip
  char block_[64 << 10];
};

}  // namespace hedge::cli
