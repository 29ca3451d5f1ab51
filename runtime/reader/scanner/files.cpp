#include "runtime/reader/scanner/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "runtime/reader/text/scan.h"

namespace hedge {
namespace {

using Status = FileResult::Status;

// One letter before a colon is a drive, not a scheme.
std::string_view scheme_of(std::string_view reference) {
  const std::size_t end = reference.find_first_not_of(
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-.");
  if (end == std::string_view::npos || end < 2 || reference[end] != ':') return {};
  return {reference.data(), end};
}

// Removes `file:` and the name of this host. False if another scheme or host is named.
bool strip_to_path(std::string_view& reference) {
  if (const std::string_view scheme = scheme_of(reference); !scheme.empty()) {
    if (!scan::equals_in_any_case(scheme, "file")) return false;
    reference.remove_prefix(scheme.size() + 1);
  }
  if (reference.starts_with("//localhost/")) reference.remove_prefix(std::strlen("//localhost"));
  if (reference.starts_with("///")) reference.remove_prefix(2);
  return !reference.starts_with("//");
}

int hex_value(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

bool append_unescaped(std::string_view text, Buffer<char>& path) {
  while (!text.empty()) {
    const bool is_escape = text.size() >= 3 && text[0] == '%' && hex_value(text[1]) >= 0 &&
                           hex_value(text[2]) >= 0 && !text.starts_with("%00");
    const int byte = is_escape ? hex_value(text[1]) * 16 + hex_value(text[2]) : text[0];
    if (!path.push(static_cast<char>(byte))) return false;
    text.remove_prefix(is_escape ? 3 : 1);
  }
  return true;
}

void remove_dot_segments(Buffer<char>& path) {
  char* const root = path.data() + (path.view().starts_with('/') ? 1 : 0);
  char* floor = root;  // after the `..` segments that cannot be removed
  char* out = root;
  for (char* p = root; p != path.end();) {
    char* const slash = std::find(p, path.end(), '/');
    const std::string_view segment = scan::between(p, slash);
    char* const next = slash == path.end() ? slash : slash + 1;
    if (segment == ".." && out != floor) {
      do --out;
      while (out != floor && out[-1] != '/');
    } else if (!segment.empty() && segment != ".") {
      const bool goes_up = segment == "..";
      std::memmove(out, p, next - p);
      out += next - p;
      if (goes_up) floor = out;
    }
    p = next;
  }
  path.truncate(out - path.data());
}

FileStamp stamp_of(const struct stat& status) {
  return {status.st_dev, status.st_ino, static_cast<std::uint64_t>(status.st_size),
          status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
}

FileResult read_open_file(int file, std::uint64_t max_size, Buffer<char>& bytes) {
  struct stat status;
  if (fstat(file, &status) != 0) return {Status::unreadable, std::strerror(errno)};
  if (!S_ISREG(status.st_mode)) return {Status::unreadable, "it is not a regular file"};
  const FileStamp stamp = stamp_of(status);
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

bool is_remote(std::string_view reference) { return !strip_to_path(reference); }

bool resolve_reference(std::string_view reference, std::string_view base, Buffer<char>& path) {
  strip_to_path(reference);
  path.clear();
  if (!reference.empty()) {
    // With no slash in the base, npos + 1 is 0.
    base = {base.data(), reference.starts_with('/') ? 0 : base.rfind('/') + 1};
  }
  if (!path.append(base) || !append_unescaped(reference, path) || !path.reserve(path.size() + 1)) {
    return false;
  }
  remove_dot_segments(path);
  *path.end() = 0;
  return true;
}

FileStamp stamp_file(const char* path) {
  struct stat status;
  return stat(path, &status) == 0 ? stamp_of(status) : FileStamp{};
}

FileResult read_regular_file(const char* path, std::uint64_t max_size, Buffer<char>& bytes) {
  // Opening a device can have effects, and opening a pipe can wait for ever.
  struct stat status;
  if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
    return {Status::unreadable, "it is not a regular file"};
  }
  const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (file < 0) return {Status::unreadable, std::strerror(errno)};
  const FileResult result = read_open_file(file, max_size, bytes);
  close(file);
  return result;
}

}  // namespace hedge
