// From IR to machine code: the choice of target, object files, and loading them into this process.
#pragma once

#include <llvm/Support/Error.h>

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "compiler/codegen/llvm/ir.h"

namespace hedge::compiler {

// One of several object files that link to a whole module, and can be made side by side.
struct Part {
  std::size_t index = 0;
  std::size_t count = 1;
  // Ends the symbols that the parts share, which must differ from those of any other module.
  std::string suffix = {};
};

// As in CodegenOptions.
struct Target {
  std::string triple;
  std::string cpu;
};

// Lets `write` fill a module, and returns a part of that as an object file or as text.
llvm::Expected<std::string> build_module(const Target& wanted, bool as_text, const Part& part,
                                         const std::function<void(ir::Module&)>& write);

struct LoadedObject {
  const void* symbol;
  std::shared_ptr<void> memory;
};

llvm::Expected<LoadedObject> load_object(std::string_view object, std::string_view symbol);

}  // namespace hedge::compiler
