// Files are written whole or not at all: each goes to a temporary beside it, which is then renamed.
#pragma once

#include <llvm/Support/Error.h>

#include <string>
#include <string_view>
#include <vector>

namespace hedge::compiler {

struct OutputFile {
  std::string path;  // "-" is standard output
  std::string_view bytes;
  bool is_executable = false;
};

// No file is replaced until all have been written. Devices and pipes are written in place.
llvm::Error write_files(const std::vector<OutputFile>& files);
llvm::Error write_file(const std::string& path, std::string_view bytes);
// With its parents, unless it is there.
llvm::Error make_folder(const std::string& path);

}  // namespace hedge::compiler
