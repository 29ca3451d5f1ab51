#include "compiler/driver/cache.h"

#include <fcntl.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/CachePruning.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/xxhash.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <ctime>

#include "compiler/driver/output_files.h"
#include "compiler/support/diagnostic.h"
#include "runtime/cli/documents.h"

namespace hedge::compiler {
namespace {

constexpr std::size_t digest_size = 32;
constexpr std::uint64_t default_milliseconds = 3;
constexpr std::uint64_t most_bytes = 256 << 20;
constexpr std::uint64_t most_entries = 500;

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

std::string default_folder() {
  if (const std::string own = variable("HEDGEC_CACHE_DIR"); !own.empty()) return own;
  if (const std::string all = variable("XDG_CACHE_HOME"); all.starts_with('/')) {
    return all + "/hedgec";
  }
  const std::string home = variable("HOME");
  return home.starts_with('/') ? home + "/.cache/hedgec" : "";
}

// Building or installing the program changes these, and they cost one system call.
std::string identify_build() {
  struct stat program;
  if (::stat("/proc/self/exe", &program) != 0) return "";
  return format("{0} {1} {2} {3}.{4} ", cli::version(), program.st_ino, program.st_size,
                program.st_ctim.tv_sec, program.st_ctim.tv_nsec);
}

double thread_milliseconds() {
  timespec time;
  ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) * 1e3 + static_cast<double>(time.tv_nsec) * 1e-6;
}

}  // namespace

Stopwatch::Stopwatch() : start_(thread_milliseconds()) {}

double Stopwatch::milliseconds() const { return thread_milliseconds() - start_; }

std::string digest_of(std::string_view bytes) {
  const llvm::XXH128_hash_t hash = llvm::xxh3_128bits(llvm::arrayRefFromStringRef(bytes));
  return format("{0:x-16}{1:x-16}", hash.high64, hash.low64);
}

std::optional<std::string> read_regular_file(const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return std::nullopt;
  const auto close = llvm::make_scope_exit([&] { ::close(descriptor); });
  struct stat status;
  if (::fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  std::string bytes(static_cast<std::size_t>(status.st_size), '\0');
  for (std::span<char> rest = bytes; !rest.empty();) {
    const std::ptrdiff_t size = cli::read_some(descriptor, rest);
    if (size <= 0) return std::nullopt;
    rest = rest.subspan(static_cast<std::size_t>(size));
  }
  return bytes;
}

Cache Cache::from_environment() {
  Cache cache;
  if (!variable("HEDGEC_NO_CACHE").empty()) return cache;
  cache.build_ = identify_build();
  if (!cache.build_.empty()) cache.folder_ = default_folder();
  if (!cli::parse_number(variable("HEDGEC_CACHE_AFTER_MS"), cache.least_milliseconds_)) {
    cache.least_milliseconds_ = default_milliseconds;
  }
  return cache;
}

// llvm::pruneCache removes only files whose names start so.
std::string Cache::path_for(std::string_view key) const {
  return folder_ + "/llvmcache-" + digest_of(build_ + std::string(key));
}

// Entries are trusted as the program is, so nobody else may be able to write them.
bool Cache::is_private() const {
  struct stat status;
  return !folder_.empty() && ::stat(folder_.c_str(), &status) == 0 &&
         status.st_uid == ::geteuid() && (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
}

std::optional<std::string> Cache::find(std::string_view key) const {
  if (!is_private()) return std::nullopt;
  std::optional<std::string> entry = read_regular_file(path_for(key));
  if (!entry || entry->size() < digest_size) return std::nullopt;
  const std::string checksum = entry->substr(entry->size() - digest_size);
  entry->resize(entry->size() - digest_size);
  if (digest_of(*entry) != checksum) return std::nullopt;
  return entry;
}

bool Cache::is_worth_keeping(const Stopwatch& work) const {
  return !folder_.empty() && work.milliseconds() >= static_cast<double>(least_milliseconds_);
}

void Cache::keep(std::string_view key, std::string_view value) const {
  if (folder_.empty() || value.size() > most_bytes / 4 ||
      llvm::sys::fs::create_directories(folder_, true, llvm::sys::fs::owner_all) || !is_private()) {
    return;
  }
  llvm::consumeError(write_file(path_for(key), std::string(value) + digest_of(value)));
  llvm::CachePruningPolicy policy;
  policy.Interval = std::chrono::seconds(0);
  policy.Expiration = std::chrono::days(30);
  policy.MaxSizeBytes = most_bytes;
  policy.MaxSizeFiles = most_entries;
  policy.MaxSizePercentageOfAvailableSpace = 0;
  llvm::pruneCache(folder_, policy);
}

}  // namespace hedge::compiler
