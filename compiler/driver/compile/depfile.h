// The files that an output was made from, as a rule that make and Ninja both read.
// Tests: test/cli/depfile.test.
#pragma once

#include <llvm/Support/Error.h>

#include <cstdint>
#include <string>
#include <vector>

namespace hedge::compiler {

// Ninja alone can read some paths, such as one with '='.
enum class DepfileReader : std::uint8_t { make_or_ninja, ninja };

struct Inputs {
  std::vector<std::string> schema_files;
  std::vector<std::string> catalogs;
};

// A path that the reader would take for something else is an error.
llvm::Expected<std::string> write_depfile(const std::string& output, const Inputs& inputs,
                                          DepfileReader reader);

}  // namespace hedge::compiler
