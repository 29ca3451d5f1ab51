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

// Whether a path is written in place, not replaced: a device, a pipe, or one of this process's own
// descriptors, such as /dev/stdout.
bool is_stream(const std::string& path);
// Whether writing to one path would undo or garble what is written to the other.
bool is_same_output(const std::string& first, const std::string& second);

// No file is replaced until all have been written.
llvm::Error write_files(const std::vector<OutputFile>& files);
llvm::Error write_file(const std::string& path, std::string_view bytes);
// With its parents, unless it is there.
llvm::Error make_folder(const std::string& path);

}  // namespace hedge::compiler
