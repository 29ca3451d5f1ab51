#include "runtime/cli/records/output_file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>

#include "runtime/support/hash.h"
#include "runtime/support/message.h"

namespace hedge::cli {
namespace {

constexpr std::size_t write_size = 256 << 10;
constexpr mode_t usual_mode = 0666;

// With its slash, or "./".
std::string_view folder_of(std::string_view path) {
  const std::size_t size = path.rfind('/') + 1;
  return size == 0 ? "./" : std::string_view(path.data(), size);
}

// The standard descriptor that is open on this file, or -1. Replacing it would lose its output.
int find_standard_descriptor(const struct stat& file) {
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat status;
    if (::fstat(descriptor, &status) == 0 && status.st_dev == file.st_dev &&
        status.st_ino == file.st_ino) {
      return descriptor;
    }
  }
  return -1;
}

// Resolves the links in a path whose file need not exist. False with errno set.
bool resolve_links(const char* path, Buffer<char>& resolved) {
  char real[PATH_MAX];
  if (::realpath(path, real) != nullptr) return resolved.append(real) && resolved.push('\0');
  std::string_view name = path;
  Buffer<char> folder;
  if (!folder.append(folder_of(name)) || !folder.push('\0')) return false;
  name.remove_prefix(name.rfind('/') + 1);
  return ::realpath(folder.data(), real) != nullptr && resolved.append(real) &&
         resolved.push('/') && resolved.append(name) && resolved.push('\0');
}

}  // namespace

OutputFile::~OutputFile() {
  if (is_open()) ::close(descriptor_);
  if (has_temporary_name_) ::unlink(temporary_name_.data());
}

bool OutputFile::check(bool succeeded) {
  if (!succeeded && error_ == 0) error_ = errno == 0 ? EIO : errno;
  return error_ == 0;
}

bool OutputFile::open(const char* path) {
  struct stat status;
  const bool is_dash = std::string_view(path) == "-";
  const bool exists = !is_dash && ::stat(path, &status) == 0;
  const int standard = is_dash ? STDOUT_FILENO : exists ? find_standard_descriptor(status) : -1;
  if (standard >= 0 || (exists && !S_ISREG(status.st_mode))) {
    descriptor_ = standard >= 0 ? ::fcntl(standard, F_DUPFD_CLOEXEC, 0)
                                : ::open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    return check(is_open());
  }
  return check(!exists || ::access(path, W_OK) == 0) && check(resolve_links(path, path_)) &&
         create_hidden(folder_of(path_.view())) &&
         check(!exists || ::fchmod(descriptor_, status.st_mode & 0777) == 0 || errno == EPERM);
}

bool OutputFile::open_scratch(const OutputFile& neighbour) {
  const char* const variable = std::getenv("TMPDIR");
  const std::string_view usual = variable == nullptr || *variable == '\0' ? "/tmp" : variable;
  if (!create_hidden(neighbour.is_hidden() ? folder_of(neighbour.path_.view()) : usual))
    return false;
  if (has_temporary_name_) ::unlink(temporary_name_.data());
  has_temporary_name_ = false;
  return true;
}

bool OutputFile::has_same_path(const OutputFile& other) const {
  return !path_.empty() && path_.view() == other.path_.view();
}

bool OutputFile::make_temporary_name(std::string_view folder) {
  const Message name("/.hedgec-", static_cast<std::uint64_t>(::getpid()), "-",
                     random_seed() ^ reinterpret_cast<std::uintptr_t>(this));
  temporary_name_.clear();
  return check(temporary_name_.append(folder) && temporary_name_.append(name.view()) &&
               temporary_name_.push('\0'));
}

bool OutputFile::create_hidden(std::string_view folder) {
  Buffer<char> path;
  if (!make_temporary_name(folder) || !check(path.append(folder) && path.push('\0'))) return false;
  // Giving it a name later needs /proc, and some file systems have no unnamed files.
  if (::access("/proc/self/fd", X_OK) == 0) {
    descriptor_ = ::open(path.data(), O_TMPFILE | O_RDWR | O_CLOEXEC, usual_mode);
  }
  if (!is_open()) {
    descriptor_ = ::open(temporary_name_.data(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, usual_mode);
    has_temporary_name_ = is_open();
  }
  is_hidden_ = is_open();
  return check(is_open());
}

void OutputFile::write_directly(std::string_view bytes) {
  while (error_ == 0 && !bytes.empty()) {
    const ssize_t size = ::write(descriptor_, bytes.data(), bytes.size());
    if (size >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(size));
    } else if (errno == EAGAIN) {
      pollfd writable = {descriptor_, POLLOUT, 0};
      ::poll(&writable, 1, -1);
    } else {
      check(errno == EINTR);
    }
  }
}

bool OutputFile::flush() {
  write_directly(unwritten_.view());
  unwritten_.clear();
  return error_ == 0;
}

void OutputFile::write(std::string_view bytes) {
  if (!is_open() || error_ != 0) return;
  if (unwritten_.size() + bytes.size() > write_size) flush();
  if (unwritten_.empty() && bytes.size() >= write_size / 8) {
    write_directly(bytes);
  } else {
    check(unwritten_.append(bytes));
  }
}

bool OutputFile::rewind() { return flush() && check(::lseek(descriptor_, 0, SEEK_SET) == 0); }

std::size_t OutputFile::read_at(std::uint64_t offset, std::span<char> space) {
  std::size_t total = 0;
  while (total < space.size()) {
    const ssize_t size = ::pread(descriptor_, space.data() + total, space.size() - total,
                                 static_cast<off_t>(offset + total));
    if (size == 0 || !check(size > 0 || errno == EINTR)) break;
    if (size > 0) total += static_cast<std::size_t>(size);
  }
  return total;
}

bool OutputFile::link_temporary_name() {
  if (has_temporary_name_) return true;
  char unnamed[32];
  std::snprintf(unnamed, sizeof unnamed, "/proc/self/fd/%d", descriptor_);
  has_temporary_name_ =
      ::linkat(AT_FDCWD, unnamed, AT_FDCWD, temporary_name_.data(), AT_SYMLINK_FOLLOW) == 0;
  return check(has_temporary_name_);
}

bool OutputFile::finish() {
  if (!is_open()) return true;
  if (flush() && is_hidden_ &&
      check(::ftruncate(descriptor_, ::lseek(descriptor_, 0, SEEK_CUR)) == 0)) {
    link_temporary_name();
  }
  // A network file system may report a full disk only now.
  check(::close(descriptor_) == 0 || errno == EINTR);
  descriptor_ = -1;
  return error_ == 0;
}

bool OutputFile::publish() {
  if (!has_temporary_name_) return error_ == 0;
  has_temporary_name_ = !check(::rename(temporary_name_.data(), path_.data()) == 0);
  return error_ == 0;
}

}  // namespace hedge::cli
