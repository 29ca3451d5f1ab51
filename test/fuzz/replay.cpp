// Stands in for libFuzzer in an ordinary build: runs a target once on each file that is named.
#include <fstream>
#include <iterator>
#include <span>
#include <vector>

#include "test/fuzz/fuzzer.h"

int main(int argc, char** argv) {
  LLVMFuzzerInitialize(&argc, &argv);
  for (const char* path : std::span(argv, argc).subspan(1)) {
    if (path[0] == '-') continue;
    std::ifstream file(path, std::ios::binary);
    if (!file) hedge::fuzz::fail(std::string("cannot read ") + path);
    const std::vector<std::uint8_t> input(std::istreambuf_iterator<char>(file), {});
    LLVMFuzzerTestOneInput(input.data(), input.size());
  }
}
