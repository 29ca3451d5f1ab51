// Joins a generated object to the runtime, with the target's C compiler and archiver.
#pragma once

#include <llvm/Support/Error.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "compiler/driver/compile/toolchain.h"

namespace hedge::compiler {

enum class Product : std::uint8_t { executable, static_executable, static_library, shared_library };

// One object file of several. A single part is returned as it is.
llvm::Expected<std::string> join_objects(const Toolchain& toolchain,
                                         std::span<const std::string> parts);

// The product's bytes. `name` is the schema's, and `file_name` what the product will be called.
llvm::Expected<std::string> link(const Toolchain& toolchain, Product product,
                                 std::string_view object, const std::string& name,
                                 const std::string& file_name);

}  // namespace hedge::compiler
