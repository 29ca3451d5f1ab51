#include "runtime/cli/input/unpacker.h"

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <utility>

#include "runtime/cli/input/archive_source.h"
#include "runtime/cli/input/gzip_source.h"
#include "runtime/cli/input/packing.h"
#include "runtime/support/utf8.h"

namespace hedge::cli {
namespace {

bool is_utf8_text(std::string_view text) {
  while (!text.empty()) {
    const unsigned size = decode_utf8(text).size;
    if (size == 0) return false;
    text.remove_prefix(size);
  }
  return true;
}

}  // namespace

// A source whose first bytes have been looked at, and what unpacks it.
class Unpacker::Layer final : public Source {
 public:
  Layer(Unpacker& owner, std::size_t index) : owner_(owner), index_(index) {}

  // A failure here is left for read() to give.
  void open(Source& source) {
    source_ = &source;
    name_size_ = owner_.name_.size();
    failure_.code = nullptr;
    has_ended_ = false;
    std::size_t size = 0;
    while (!is_enough_to_recognize({start_, size})) {
      const std::ptrdiff_t more = read_source(std::span(start_).subspan(size));
      if (more <= 0) break;
      size += static_cast<std::size_t>(more);
    }
    unread_ = {start_, size};
    packing_ = recognize_packing(unread_);
  }

  std::ptrdiff_t read(std::span<char> space, InputFailure& failure) override {
    const std::size_t size = std::min(space.size(), unread_.size());
    if (size == 0) {
      const std::ptrdiff_t more = read_source(space);
      if (more < 0) failure = failure_;
      return more;
    }
    std::memcpy(space.data(), unread_.data(), size);
    unread_.remove_prefix(size);
    return static_cast<std::ptrdiff_t>(size);
  }

  std::int64_t seek(std::int64_t offset, int whence) override {
    if (whence == SEEK_CUR) offset -= static_cast<std::int64_t>(unread_.size());
    const std::int64_t place = source_->seek(offset, whence);
    if (place < 0) return place;
    // Reading the same bytes again must not earn more room to expand in.
    if (whence == SEEK_END) owner_.file_size_ = static_cast<std::uint64_t>(place - offset);
    unread_ = {};
    has_ended_ = false;
    return place;
  }

  // Returns the stream that it holds, or for an archive the source of its members. Null on failure.
  Source* unpack(InputFailure& failure) {
    const bool is_gzip = packing_ == Packing::gzip;
    if (is_gzip ? gzip_.make() == nullptr : archive_.make() == nullptr) {
      failure.out_of_memory();
      return nullptr;
    }
    if (is_gzip) return gzip_->open(*this, failure) ? gzip_.get() : nullptr;
    return archive_->open(*this, packing_, failure) ? archive_.get() : nullptr;
  }

  Packing packing() const { return packing_; }
  ArchiveSource& archive() { return *archive_.get(); }
  std::size_t index() const { return index_; }
  std::size_t name_size() const { return name_size_; }

 private:
  std::ptrdiff_t read_source(std::span<char> space) {
    if (failure_.is_set()) return -1;
    // A terminal would wait for a second end.
    if (has_ended_) return 0;
    const std::ptrdiff_t size = source_->read(space, failure_);
    has_ended_ = size == 0;
    return size <= 0 || owner_.count(index_, static_cast<std::uint64_t>(size), failure_) ? size
                                                                                         : -1;
  }

  Unpacker& owner_;
  const std::size_t index_;
  Source* source_ = nullptr;
  Packing packing_ = Packing::none;
  std::size_t name_size_ = 0;
  bool has_ended_ = false;
  InputFailure failure_;
  Owned<GzipSource> gzip_;
  Owned<ArchiveSource> archive_;
  std::string_view unread_;  // in start_
  char start_[64 << 10];     // most documents fit, and so take no second call of read(2)
};

Unpacker::Unpacker(const FileFilter& filter, std::uint64_t max_expansion)
    : filter_(filter), max_expansion_(max_expansion) {}

Unpacker::~Unpacker() = default;

void Unpacker::open(Source& file, std::string_view name) {
  depth_ = 0;
  file_size_ = UINT64_MAX;
  std::ranges::fill(bytes_, 0);
  is_past_limit_ = is_archive_ = false;
  name_.clear();
  if (name_.append(name) && truncate_name(name.size())) {
    first_ = descend(file);
  } else {
    failure_.out_of_memory();
    first_ = failed();
  }
  is_archive_ = first_ == nullptr;
  entries_read_ = 0;
  set_range(0, UINT64_MAX);
}

std::uint64_t Unpacker::entries_per_range() const {
  constexpr std::uint64_t usual_range_size = 128 << 10;
  constexpr std::uint64_t most_entries = 500;
  const std::uint64_t entries =
      is_archive_ && depth_ == 1 ? layers_[0]->archive().listed_entries() : 0;
  if (entries == 0) return 0;
  return std::clamp<std::uint64_t>(entries * usual_range_size / file_size_, 1, most_entries);
}

void Unpacker::set_range(std::uint64_t start, std::uint64_t end) {
  range_start_ = start;
  range_end_ = end;
}

// Keeps the zero byte after the name.
bool Unpacker::truncate_name(std::size_t size) {
  const bool has_room = name_.reserve(size + 1);
  name_.truncate(has_room ? size : 0);
  if (has_room) name_.data()[size] = '\0';
  return has_room;
}

Source* Unpacker::failed() { return &failing_; }

bool Unpacker::count(std::size_t layer, std::uint64_t size, InputFailure& failure) {
  bytes_[layer] += std::min(size, UINT64_MAX - bytes_[layer]);
  const auto input = static_cast<__uint128_t>(std::min(bytes_[0], file_size_));
  if (layer == 0 || bytes_[layer] <= input * max_expansion_ + free_bytes) return true;
  // By itself, gzip cannot expand more than about a thousandfold.
  if (!is_archive_ && depth_ == 2 && layers_[0]->packing() == Packing::gzip) return true;
  is_past_limit_ = true;
  failure.set(Severity::limit, "archive-expansion-limit", "the file unpacks to more than ",
              max_expansion_, " times its size; --max-archive-expansion raises the limit");
  return false;
}

// Adds layers until one is a document, and returns it. Returns null if the last is an archive.
Source* Unpacker::descend(Source& source) {
  const std::size_t first = depth_;
  for (Source* packed = &source; packed != nullptr;) {
    Layer* const layer = layers_[depth_].make(*this, depth_);
    if (layer == nullptr) {
      failure_.out_of_memory();
      break;
    }
    ++depth_;
    layer->open(*packed);
    if (layer->packing() == Packing::none) return layer;
    if (depth_ > most_packings) {
      failure_.set(Severity::limit, "archive-nesting-limit",
                   "archives and compressions nest more than ", most_packings,
                   " deep; unpack the outer ones first");
      break;
    }
    packed = layer->unpack(failure_);
    if (packed != nullptr && cli::is_archive(layer->packing())) return nullptr;
  }
  depth_ = first;
  return failed();
}

Source* Unpacker::next() {
  if (!is_archive_) return std::exchange(first_, nullptr);
  // The document before has reported the limit.
  while (!is_exhausted() && (depth_ > 1 || entries_read_ < range_end_)) {
    Layer& layer = *layers_[depth_ - 1].get();
    if (!cli::is_archive(layer.packing())) {
      --depth_;
    } else if (Source* const member = next_member(layer)) {
      return member;
    }
  }
  return nullptr;
}

// Takes one step in the innermost archive. Returns null if that gave no document.
Source* Unpacker::next_member(Layer& archive) {
  truncate_name(archive.name_size());
  ArchiveEntry entry;
  const ArchiveSource::Step step = archive.archive().next_entry(entry, failure_);
  // An earlier range is another unpacker's, and so is a failure in it.
  const bool is_ours = archive.index() != 0 || entries_read_++ >= range_start_;
  if (step == ArchiveSource::Step::entry) return is_ours ? open_member(archive, entry) : nullptr;
  --depth_;
  return step == ArchiveSource::Step::failed && is_ours ? failed() : nullptr;
}

Source* Unpacker::open_member(Layer& archive, const ArchiveEntry& entry) {
  if (!entry.is_file && entry.link.empty()) return nullptr;
  if (!append_member_name(entry.name, archive.packing() == Packing::zip)) {
    truncate_name(archive.name_size());
    failure_.out_of_memory();
    return failed();
  }
  // A member whose name is damaged might be a document, so it is not passed over.
  if (!entry.name.empty() && !filter_.takes_member(&name_[archive.name_size() + 2])) {
    // Elsewhere, what is passed over is counted by the layer that unpacks it, or is not unpacked.
    const bool is_unpacked = archive.packing() == Packing::seven_zip;
    return is_unpacked && !count(archive.index() + 1, entry.size, failure_) ? failed() : nullptr;
  }
  if (!entry.link.empty()) {
    // What it leads to is validated under its own name.
    if (!entry.link.starts_with('/') && filter_.includes_file(entry.link.data())) return nullptr;
    failure_.unreadable("this member is a link to ", Quoted{entry.link},
                        ", and links in archives are not followed");
    return failed();
  }
  if (entry.is_encrypted) {
    failure_.unreadable("this member is encrypted; unpack the archive with its password first");
    return failed();
  }
  return descend(archive.archive());
}

bool Unpacker::append_member_name(std::string_view name, bool is_from_zip) {
  while (name.starts_with("./") || name.starts_with('/')) name.remove_prefix(name.find('/') + 1);
  if (name.empty()) name = "?";
  if (!name_.append("!/")) return false;
  // The format's default for a name that is not marked as UTF-8 is the code page of the IBM PC.
  if (is_from_zip && !is_utf8_text(name) &&
      name_converter_.open("IBM437") == Converter::Outcome::opened) {
    const std::size_t room = 3 * name.size() + Converter::least_room;
    return name_.reserve(name_.size() + room) &&
           truncate_name(name_.size() + name_converter_.convert(name, {name_.end(), room}, true));
  }
  return name_.append(name) && truncate_name(name_.size());
}

}  // namespace hedge::cli
