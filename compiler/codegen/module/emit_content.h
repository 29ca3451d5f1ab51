// The functions of content models: a block for each state, which passes over what may stand between
// children and then compares the input with the tags that may come next.
#pragma once

#include "compiler/codegen/module/program.h"

namespace hedge::compiler {

// NativeCode::functions and NativeCode::state_functions.
struct StateTable {
  ir::Symbol functions;
  ir::Symbol state_functions;

  Value function_of(Value state) const;
};

void emit_content(const Program& program, const StateTable& table);

}  // namespace hedge::compiler
