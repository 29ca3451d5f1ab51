// The code of each kind of quick check.
#pragma once

#include "compiler/codegen/llvm/primitives.h"
#include "compiler/codegen/llvm/quick_checks.h"

namespace hedge::compiler {

struct CheckedText {
  Value end;     // at the terminator
  Value failed;  // a bit for each test of the rule
};

// Goes on if the text from `begin` up to the byte `terminator` passes, and else to `otherwise`. It
// may move `well_formed` on to a place up to which the text needs no second scan.
CheckedText emit_quick_check(ir::Module& module, const quick::Check& check, Value begin,
                             Value terminator, const Variable& well_formed, Block otherwise);

}  // namespace hedge::compiler
