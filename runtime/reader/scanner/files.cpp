#include "runtime/reader/scanner/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

namespace hedge {
namespace {

using Status = FileResult::Status;

FileStamp stamp_of(const struct stat& status) {
  return {status.st_dev, status.st_ino, static_cast<std::uint64_t>(status.st_size),
          status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
}

FileResult read_open_file(int file, const FileStamp& stamp, std::uint64_t max_size,
                          Buffer<char>& bytes) {
  bytes.clear();
  // The size is only a hint: the file may grow, and those of /proc claim to be empty.
  while (std::max<std::uint64_t>(stamp.size, bytes.size()) <= max_size) {
    if (!bytes.reserve(std::max<std::size_t>(stamp.size, bytes.size()) + 1)) {
      return {Status::out_of_memory};
    }
    const ssize_t size = read(file, bytes.end(), bytes.capacity() - bytes.size());
    if (size == 0) return {Status::read, "", stamp};
    if (size > 0) bytes.truncate(bytes.size() + size);
    if (size < 0 && errno != EINTR) return {Status::unreadable, std::strerror(errno)};
  }
  return {Status::too_large};
}

}  // namespace

FileStamp stamp_file(const char* path) {
  struct stat status;
  return stat(path, &status) == 0 ? stamp_of(status) : FileStamp{};
}

FileResult open_regular_file(const char* path, int& descriptor) {
  // Opening a device can have effects, and opening a pipe can wait for ever.
  struct stat status;
  if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
    return {Status::unreadable, "it is not a regular file"};
  }
  descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (descriptor < 0) return {Status::unreadable, std::strerror(errno)};
  if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode))
    return {Status::read, "", stamp_of(status)};
  close(descriptor);
  return {Status::unreadable, "it is not a regular file"};
}

FileResult read_regular_file(const char* path, std::uint64_t max_size, Buffer<char>& bytes) {
  int file = -1;
  const FileResult opened = open_regular_file(path, file);
  if (opened.status != Status::read) return opened;
  const FileResult result = read_open_file(file, opened.stamp, max_size, bytes);
  close(file);
  return result;
}

}  // namespace hedge
