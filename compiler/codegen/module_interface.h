// What the code generator's module exports. It is plain data, because the program and the module
// each have their own copy of LLVM's support library.
#pragma once

#include <cstddef>
#include <cstdint>

#include "compiler/codegen/plan/hot_names.h"

namespace hedge {
struct NativeCode;
}

namespace hedge::compiler {

struct ModuleRequest {
  const char* tables;
  std::size_t tables_size;
  HotNames hot;
  const char* name;
  const char* cpu;
  const char* target;
  bool as_text;
  bool with_main;
  // Called with each part of the output. After a failure, the last call has had the reason.
  void (*write)(void* sink, const char* bytes, std::size_t size);
  void* sink;
};

struct ModuleJit {
  const NativeCode* code;  // null after a failure
  void* owner;
};

struct ModuleInterface {
  std::uint64_t mark;  // native::abi_mark
  bool (*generate)(const ModuleRequest& request);
  ModuleJit (*jit)(const ModuleRequest& request);
  void (*release)(void* owner);
};

inline constexpr char module_symbol[] = "hedge_codegen_module";

}  // namespace hedge::compiler
