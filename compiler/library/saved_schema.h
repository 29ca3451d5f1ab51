// A schema as bytes that can leave the process: a line with the release, a checksum, and the
// tables. Unlike an .rtg file it is no lasting format, but it takes no compiling to read.
#pragma once

#include <llvm/Support/Error.h>

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace hedge::compiler {

// Returns the size of the whole, and writes it only if it fits.
std::size_t save_tables(std::string_view tables, std::span<char> buffer);
llvm::Expected<std::string> restore_tables(std::string_view saved);

}  // namespace hedge::compiler
