// The whole of the code for one schema, and the records through which the runtime finds it.
#pragma once

#include <string_view>

#include "compiler/codegen/llvm/ir.h"
#include "compiler/codegen/plan/hot_names.h"
#include "runtime/format/tables.h"

namespace hedge::compiler {

// Returns the NativeCode. `bytes` are those of the tables.
ir::Data emit_program(ir::Module& module, const Tables& tables, std::string_view bytes,
                      HotNames hot);

// Defines `name`_schema.
ir::Symbol emit_schema(ir::Module& module, std::string_view name, std::string_view bytes,
                       ir::Symbol native_code);

void emit_main(ir::Module& module, ir::Symbol schema);

}  // namespace hedge::compiler
