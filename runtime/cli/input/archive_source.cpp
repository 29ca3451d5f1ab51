#include "runtime/cli/input/archive_source.h"

#include <algorithm>
#include <cstdio>
#include <cstring>

#include "runtime/support/characters.h"

namespace hedge::cli {
namespace {

// A zip ends in a record of this size, and a comment.
constexpr std::size_t zip_end_size = 22;
constexpr std::size_t longest_zip_tail = zip_end_size + 0xffff;

unsigned load_16_bits(const char* p) {
  return static_cast<unsigned char>(p[0]) | static_cast<unsigned char>(p[1]) << 8;
}

// The number of entries that a zip's end record states, modulo 65,536, or -1 if there is no record.
int count_stated_entries(std::string_view tail) {
  constexpr std::size_t count_field = 10;
  constexpr std::size_t comment_size_field = 20;
  if (tail.size() < zip_end_size) return -1;
  const std::size_t start = tail.rfind("PK\5\6", tail.size() - zip_end_size);
  if (start == std::string_view::npos ||
      load_16_bits(&tail[start + comment_size_field]) > tail.size() - start - zip_end_size) {
    return -1;
  }
  return static_cast<int>(load_16_bits(&tail[start + count_field]));
}

std::string_view text_or_empty(const char* text) { return text == nullptr ? "" : text; }

}  // namespace

ArchiveSource::~ArchiveSource() {
  if (handle_ != nullptr) lib_.archive_read_free(handle_);
  if (utf8_locale_ != nullptr) ::freelocale(utf8_locale_);
}

la_ssize_t ArchiveSource::read_block(archive* /*handle*/, void* self, const void** block) {
  ArchiveSource& source = *static_cast<ArchiveSource*>(self);
  *block = source.block_;
  const std::ptrdiff_t size = source.packed_->read(source.block_, source.packed_failure_);
  source.has_read_all_ = size == 0;
  if (size <= 0 || source.packing_ != Packing::zip || source.seeks_) return size;
  const bool is_kept = source.keep_tail({source.block_, static_cast<std::size_t>(size)});
  return is_kept ? size : source.packed_failure_.out_of_memory();
}

la_int64_t ArchiveSource::seek_block(archive* /*handle*/, void* self, la_int64_t offset,
                                     int whence) {
  const std::int64_t place = static_cast<ArchiveSource*>(self)->packed_->seek(offset, whence);
  return place < 0 ? ARCHIVE_FATAL : place;
}

bool ArchiveSource::keep_tail(std::string_view block) {
  if (tail_.size() > 4 * longest_zip_tail) {
    std::memmove(tail_.data(), tail_.end() - longest_zip_tail, longest_zip_tail);
    tail_.truncate(longest_zip_tail);
  }
  return tail_.append(block);
}

// The directory at the end of a zip is the authority on its members. Without one, as in a pipe or
// in a file that is cut, they are read in their order.
bool ArchiveSource::has_zip_directory() {
  // libarchive looks no further back than this.
  constexpr std::int64_t reach = 16 << 10;
  const std::int64_t size = packed_->seek(0, SEEK_END);
  if (size < 0 || packed_->seek(std::max<std::int64_t>(size - reach, 0), SEEK_SET) < 0)
    return false;
  const void* block = nullptr;
  while (read_block(handle_, this, &block) > 0) {
  }
  const bool has_directory = count_stated_entries(tail_.view()) > 0;
  if (!has_directory) tail_.clear();
  packed_->seek(0, SEEK_SET);
  return has_directory;
}

std::uint64_t ArchiveSource::listed_entries() const {
  return seeks_ && packing_ == Packing::zip ? count_stated_entries(tail_.view()) : 0;
}

bool ArchiveSource::choose_format(InputFailure& failure) {
  int status = ARCHIVE_OK;
  switch (packing_) {
    case Packing::bzip2: status = lib_.archive_read_support_filter_bzip2(handle_); break;
    case Packing::xz: status = lib_.archive_read_support_filter_xz(handle_); break;
    case Packing::zstd: status = lib_.archive_read_support_filter_zstd(handle_); break;
    case Packing::zip:
      seeks_ = has_zip_directory();
      status = seeks_ ? lib_.archive_read_support_format_zip_seekable(handle_)
                      : lib_.archive_read_support_format_zip_streamable(handle_);
      break;
    case Packing::seven_zip:
      seeks_ = packed_->seek(0, SEEK_SET) == 0;
      if (!seeks_) {
        failure.unreadable("a 7z archive can be read only from a file of its own");
        return false;
      }
      status = lib_.archive_read_support_format_7zip(handle_);
      break;
    default: status = lib_.archive_read_support_format_tar(handle_);
  }
  // A warning says that libarchive would run another program.
  if (status != ARCHIVE_OK) {
    failure.unreadable("this system's libarchive was built without ", name_of(packing_));
  }
  return status == ARCHIVE_OK;
}

bool ArchiveSource::open(Source& packed, Packing packing, InputFailure& failure) {
  if (!lib_.library.is_usable()) {
    failure.unreadable("the file is packed by ", name_of(packing),
                       ", and libarchive (libarchive.so.13) is not installed; install it, or "
                       "unpack the file first");
    return false;
  }
  if (handle_ != nullptr) lib_.archive_read_free(handle_);
  handle_ = lib_.archive_read_new();
  if (handle_ == nullptr) {
    failure.out_of_memory();
    return false;
  }
  packed_ = &packed;
  packing_ = packing;
  seeks_ = is_empty_ = has_read_all_ = false;
  entry_count_ = 0;
  packed_failure_.code = nullptr;
  tail_.clear();
  if (!choose_format(failure)) return false;
  if (!is_archive(packing)) return open_stream(failure);
  if (utf8_locale_ == nullptr) utf8_locale_ = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  if (seeks_) lib_.archive_read_set_seek_callback(handle_, seek_block);
  if (lib_.archive_read_open(handle_, this, nullptr, read_block, nullptr) == ARCHIVE_OK)
    return true;
  explain(failure);
  return false;
}

// To libarchive, a compressed stream is an archive with one member, or with none if it is empty.
bool ArchiveSource::open_stream(InputFailure& failure) {
  lib_.archive_read_support_format_raw(handle_);
  lib_.archive_read_support_format_empty(handle_);
  archive_entry* header = nullptr;
  int status = lib_.archive_read_open(handle_, this, nullptr, read_block, nullptr);
  // If the filter does not know the header, the bytes pass through as they are.
  const bool is_recognized = status != ARCHIVE_OK || lib_.archive_filter_count(handle_) > 1;
  if (status == ARCHIVE_OK) status = lib_.archive_read_next_header(handle_, &header);
  is_empty_ = status == ARCHIVE_EOF;
  if (is_recognized && (status == ARCHIVE_OK || is_empty_)) return true;
  explain(failure);
  return false;
}

void ArchiveSource::describe(archive_entry* header, ArchiveEntry& entry) const {
  const char* const hard_link = lib_.archive_entry_hardlink(header);
  entry = {
      .name = text_or_empty(lib_.archive_entry_pathname(header)),
      .link = text_or_empty(hard_link != nullptr ? hard_link : lib_.archive_entry_symlink(header)),
      .is_file = lib_.archive_entry_filetype(header) == AE_IFREG,
      .is_encrypted = lib_.archive_entry_is_encrypted(header) != 0,
      .size = static_cast<std::uint64_t>(std::max<la_int64_t>(lib_.archive_entry_size(header), 0))};
}

ArchiveSource::Step ArchiveSource::next_entry(ArchiveEntry& entry, InputFailure& failure) {
  // libarchive converts names to the thread's locale, and drops those that it cannot.
  const locale_t previous = ::uselocale(utf8_locale_);
  archive_entry* header = nullptr;
  const int status = lib_.archive_read_next_header(handle_, &header);
  const bool has_entry = status == ARCHIVE_OK || status == ARCHIVE_WARN;
  if (has_entry) describe(header, entry);
  ::uselocale(previous);
  if (has_entry) {
    ++entry_count_;
    return Step::entry;
  }
  if (status == ARCHIVE_EOF) return check_end(failure) ? Step::end : Step::failed;
  explain(failure);
  return Step::failed;
}

bool ArchiveSource::check_end(InputFailure& failure) {
  constexpr la_int64_t tar_block_size = 512;
  constexpr int too_many_to_state = 0xffff;
  // What the archive is packed in has its checksum at its own end.
  const void* block = nullptr;
  while (!seeks_ && read_block(handle_, this, &block) > 0) {
  }
  const char* problem = nullptr;
  if (packing_ == Packing::tar) {
    const la_int64_t end_mark_size =
        lib_.archive_filter_bytes(handle_, 0) - lib_.archive_read_header_position(handle_);
    if (end_mark_size < tar_block_size) problem = "it is cut off";
  } else if (packing_ == Packing::zip) {
    const int stated = count_stated_entries(tail_.view());
    if (stated < 0) {
      problem = "it is cut off";
    } else if (stated != too_many_to_state && stated != static_cast<int>(entry_count_ & 0xffff)) {
      problem = "its members are not those that its directory lists";
    }
  }
  if (problem == nullptr && !packed_failure_.is_set()) return true;
  explain(failure, problem);
  return false;
}

std::ptrdiff_t ArchiveSource::read(std::span<char> space, InputFailure& failure) {
  const la_ssize_t size =
      is_empty_ ? 0 : lib_.archive_read_data(handle_, space.data(), space.size());
  if (size < 0) return explain(failure);
  const bool has_ended_early = size == 0 && !is_archive(packing_) && packed_failure_.is_set();
  return has_ended_early ? explain(failure) : size;
}

std::ptrdiff_t ArchiveSource::explain(InputFailure& failure, const char* reason) const {
  if (packed_failure_.is_set()) {
    failure = packed_failure_;
    return -1;
  }
  if (is_archive(packing_)) {
    failure.unreadable("cannot read the ", name_of(packing_), " archive: ");
  } else {
    failure.unreadable("cannot decompress the file: ");
  }
  if (reason != nullptr) {
    failure.message << reason;
    return -1;
  }
  const std::string_view detail = trim(text_or_empty(lib_.archive_error_string(handle_)));
  const auto mentions = [detail](std::string_view word) {
    return detail.find(word) != std::string_view::npos;
  };
  failure.message << (mentions("ncrypt")         ? "it is encrypted"
                      : mentions("nsupported")   ? "libarchive cannot unpack it"
                      : has_read_all_ && !seeks_ ? "it is cut off"
                                                 : "it is damaged or cut off");
  if (!detail.empty()) {
    (failure.message << " (").append_escaped(detail);
    failure.message << ")";
  }
  return -1;
}

}  // namespace hedge::cli
