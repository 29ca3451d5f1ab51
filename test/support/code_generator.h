// The code generator of the build tree that holds this test program.
#pragma once

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <string>

#include "compiler/codegen/codegen.h"

namespace hedge {

inline compiler::CodeGenerator built_code_generator() {
  const std::string program = llvm::sys::fs::getMainExecutable(nullptr, nullptr);
  llvm::StringRef folder = program;
  while (!(folder = llvm::sys::path::parent_path(folder)).empty()) {
    compiler::CodeGenerator generator = compiler::CodeGenerator::installed_in(folder.str());
    if (llvm::sys::fs::exists(generator.module_path)) return generator;
  }
  return {};
}

}  // namespace hedge
