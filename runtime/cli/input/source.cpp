#include "runtime/cli/input/source.h"

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

namespace hedge::cli {
namespace {

// -1 if it is no regular file.
std::int64_t regular_file_size(int descriptor) {
  struct stat status;
  return ::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : -1;
}

bool wait_for_input(int descriptor, int milliseconds) {
  pollfd readable = {descriptor, POLLIN, 0};
  return ::poll(&readable, 1, milliseconds) != 0;
}

}  // namespace

std::ptrdiff_t InputFailure::from_errno(int error) {
  if (error == EISDIR) return unreadable("this is a folder; add '/' to its name to look inside");
  return unreadable("cannot read the file: ", std::strerror(error));
}

bool read_to_end(Source& source, InputFailure& failure) {
  char dropped[16 << 10];
  std::ptrdiff_t size = 0;
  do size = source.read(dropped, failure);
  while (size > 0);
  return size == 0;
}

std::ptrdiff_t FileSource::read(std::span<char> space, InputFailure& failure) {
  // Small documents are spared the system call that tells how far reading has come.
  constexpr std::uint64_t bytes_between_announcements = 200'000;
  if (listener_.has_unshown_output() && would_wait()) listener_.show_output();
  const std::ptrdiff_t size = read_some(descriptor_, space);
  if (size < 0) return failure.from_errno(errno);
  bytes_read_ += static_cast<std::uint64_t>(size);
  if (bytes_read_ - bytes_announced_ >= bytes_between_announcements) {
    bytes_announced_ = bytes_read_;
    const auto total = static_cast<double>(regular_file_size(descriptor_));
    listener_.has_read(total <= 0 ? 0 : std::min(1.0, static_cast<double>(bytes_read_) / total));
  }
  return size;
}

std::int64_t FileSource::size() const { return regular_file_size(descriptor_); }

bool FileSource::is_same_file(const FileSource& other) const {
  struct stat ours;
  struct stat theirs;
  return ::fstat(descriptor_, &ours) == 0 && ::fstat(other.descriptor_, &theirs) == 0 &&
         ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino;
}

bool FileSource::would_wait() const { return !wait_for_input(descriptor_, 0); }

bool FileSource::rewind() { return seek(0, SEEK_SET) == 0; }

std::int64_t FileSource::seek(std::int64_t offset, int whence) {
  if (origin_ < 0) {
    if (regular_file_size(descriptor_) < 0) return -1;
    origin_ = ::lseek(descriptor_, 0, SEEK_CUR) - static_cast<std::int64_t>(bytes_read_);
  }
  const off_t place = ::lseek(descriptor_, whence == SEEK_SET ? origin_ + offset : offset, whence);
  return place < origin_ ? -1 : place - origin_;
}

std::ptrdiff_t ReplayedSource::read(std::span<char> space, InputFailure& failure) {
  constexpr std::size_t most_kept = 16 << 20;
  if (const std::size_t size = std::min(space.size(), kept_.size() - given_); size != 0) {
    std::memcpy(space.data(), kept_.data() + given_, size);
    given_ += size;
    return static_cast<std::ptrdiff_t>(size);
  }
  const std::ptrdiff_t result = source_.read(space, failure);
  if (result <= 0) return result;
  const auto size = static_cast<std::size_t>(result);
  keeps_all_ = keeps_all_ && kept_.size() + size <= most_kept && kept_.append(space.data(), size);
  given_ = kept_.size();
  return result;
}

bool ReplayedSource::rewind() {
  if (keeps_all_) given_ = 0;
  return keeps_all_;
}

std::ptrdiff_t MemorySource::read(std::span<char> space, InputFailure& failure) {
  if (!bytes_.empty()) {
    const std::size_t size = std::min(space.size(), bytes_.size());
    std::memcpy(space.data(), bytes_.data(), size);
    bytes_.remove_prefix(size);
    return static_cast<std::ptrdiff_t>(size);
  }
  if (!failure_.is_set()) return rest_ == nullptr ? 0 : rest_->read(space, failure);
  failure = failure_;
  return -1;
}

std::ptrdiff_t read_some(int descriptor, std::span<char> space) {
  while (true) {
    const ssize_t size = ::read(descriptor, space.data(), space.size());
    if (size >= 0 || (errno != EINTR && errno != EAGAIN)) return size;
    wait_for_input(descriptor, -1);
  }
}

}  // namespace hedge::cli
