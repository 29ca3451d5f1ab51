// Any grammar in the text format of docs/rtg.md.
#pragma once

#include <string>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

// read_rtg gives the same language back.
std::string write_rtg(const Grammar& grammar);

// The same format, with one tree expression in place of the rules. The grammar must be reduced.
llvm::Expected<std::string> write_tree_expression(const Grammar& grammar);

}  // namespace hedge::compiler
