// What the fuzz targets share. An input may hold several files, with a form feed between each two.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

// libFuzzer leaves the options that start with two dashes to the target.
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv);
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace hedge::fuzz {

[[noreturn]] inline void fail(const std::string& finding) {
  std::fprintf(stderr, "%s\n", finding.c_str());
  std::abort();
}

inline void require_same(const std::string& expected, const std::string& found, const char* how) {
  if (found != expected) fail("expected:\n" + expected + "\nbut " + how + ":\n" + found);
}

inline std::string_view take_file(std::string_view& input) {
  const std::string_view file = input.substr(0, input.find('\f'));
  input.remove_prefix(file.size() + (file.size() < input.size() ? 1 : 0));
  return file;
}

// Every reference of an input is mapped to this file, so that none reaches the machine's own.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes) : descriptor_(memfd_create("input", 0)) {
    if (write(descriptor_, bytes.data(), bytes.size()) != static_cast<ssize_t>(bytes.size())) {
      fail("cannot make a file in memory");
    }
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  std::string path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

 private:
  int descriptor_;
};

}  // namespace hedge::fuzz
