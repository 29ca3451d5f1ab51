// The functions of content models: a block for each state, which passes over what may stand between
// children and then compares the input with the tags that may come next.
#pragma once

#include "compiler/codegen/llvm/emit_steps.h"

namespace hedge::compiler {

void emit_content(const Program& program, const StateTable& table);

}  // namespace hedge::compiler
