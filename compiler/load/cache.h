// A folder of results that were slow to work out, for later runs.
//
// It only ever saves time: an entry that is missing, damaged or from another build of hedgec is not
// found, and a folder that cannot be written is not reported. Entries appear whole or not at all,
// and those least recently used go when there are too many.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace hedge::compiler {

// This thread's processor time, which a busy machine does not inflate.
class Stopwatch {
 public:
  Stopwatch();
  double milliseconds() const;

 private:
  double start_;
};

class Cache {
 public:
  // Finds and keeps nothing.
  Cache() = default;
  // `build` tells this build of the program from all others. Work that takes less than
  // `least_milliseconds` is not kept.
  Cache(std::string folder, std::string build, std::uint64_t least_milliseconds);

  std::optional<std::string> find(std::string_view key) const;
  bool is_worth_keeping(const Stopwatch& work) const;
  void keep(std::string_view key, std::string_view value) const;

 private:
  std::string path_for(std::string_view key) const;
  bool is_private() const;

  std::string folder_;
  std::string build_;
  std::uint64_t least_milliseconds_ = 0;
};

// 128 bits, as 32 hexadecimal digits.
std::string digest_of(std::string_view bytes);
// Nothing if it is not a regular file that can be read.
std::optional<std::string> read_regular_file(const std::string& path);

}  // namespace hedge::compiler
