// A grammar as a RELAX NG schema.
#pragma once

#include <cstdint>
#include <string>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

enum class RelaxNgSyntax : std::uint8_t { xml, compact };

// The schema accepts exactly the grammar's documents. Where RELAX NG cannot say what the grammar
// does, the error names that, at a definition that has it.
llvm::Expected<std::string> write_relaxng(const Grammar& grammar, RelaxNgSyntax syntax);

}  // namespace hedge::compiler
