// From IR to machine code: the choice of target, object files, and loading them into this process.
#pragma once

#include <llvm/Support/Error.h>

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "compiler/codegen/module/ir.h"

namespace hedge::compiler {

// Lets `write` fill a module for `cpu`, and returns that as an object file or as text.
llvm::Expected<std::string> build_module(const std::string& cpu, bool as_text,
                                         const std::function<void(ir::Module&)>& write);

struct LoadedObject {
  const void* symbol;
  std::shared_ptr<void> memory;
};

llvm::Expected<LoadedObject> load_object(std::string_view object, std::string_view symbol);

}  // namespace hedge::compiler
