// A ranked grammar as a bottom-up tree automaton in the Timbuk format.
#pragma once

#include <string>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

// The grammar must be reduced. The format has only elements without a namespace, each name with one
// number of children. An error names what else the grammar has.
llvm::Expected<std::string> write_timbuk(const Grammar& grammar);

}  // namespace hedge::compiler
