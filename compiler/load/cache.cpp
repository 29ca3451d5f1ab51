#include "compiler/load/cache.h"

#include <fcntl.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/CachePruning.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/raw_ostream.h>
#include <llvm/Support/xxhash.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <ctime>

#include "compiler/support/diagnostic.h"
#include "runtime/reader/scanner/files.h"

namespace hedge::compiler {
namespace {

constexpr std::size_t digest_size = 32;
constexpr std::uint64_t most_bytes = 256 << 20;
constexpr std::uint64_t most_entries = 500;

// Under a name that llvm::pruneCache knows, so that one left by a killed process goes too.
void replace_entry(const std::string& path, std::string_view bytes) {
  std::string temporary = path + "-XXXXXX";
  const int descriptor = ::mkostemp(temporary.data(), O_CLOEXEC);
  if (descriptor < 0) return;
  llvm::raw_fd_ostream out(descriptor, true, true);
  out << bytes;
  out.close();
  if (out.has_error() || ::rename(temporary.c_str(), path.c_str()) != 0)
    ::unlink(temporary.c_str());
  out.clear_error();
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
  Buffer<char> bytes;
  const FileResult file = hedge::read_regular_file(path.c_str(), UINT64_MAX, bytes);
  if (file.status != FileResult::Status::read) return std::nullopt;
  return std::string(bytes.view());
}

Cache::Cache(std::string folder, std::string build, std::uint64_t least_milliseconds)
    : folder_(std::move(folder)),
      build_(std::move(build)),
      least_milliseconds_(least_milliseconds) {}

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
  replace_entry(path_for(key), std::string(value) + digest_of(value));
  llvm::CachePruningPolicy policy;
  policy.Interval = std::chrono::seconds(0);
  policy.Expiration = std::chrono::days(30);
  policy.MaxSizeBytes = most_bytes;
  policy.MaxSizeFiles = most_entries;
  policy.MaxSizePercentageOfAvailableSpace = 0;
  llvm::pruneCache(folder_, policy);
}

}  // namespace hedge::compiler
