// Keeps the generation of code, which runs on threads of our own, apart from fork and exit.
//
// A child that was forked in the middle of it would inherit LLVM's locks with nobody to release
// them, and exit would destroy LLVM's globals while they are in use. So both wait for its end.
#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

namespace hedge::compiler {

// One generation runs at a time. Once the process is exiting, `generate` is not called.
void pass_generation_gate(llvm::function_ref<void()> generate);

}  // namespace hedge::compiler
