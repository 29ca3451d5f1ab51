// Finds global variables that are defined by each other, which would fail in every document.
#pragma once

#include <span>

#include "compiler/frontend/xslt/stylesheet.h"

namespace hedge::compiler::xslt {

// Only the references in `select` count. A cycle through a function is stopped when it runs.
llvm::Error check_for_cycles(std::span<const Variable* const> variables);

}  // namespace hedge::compiler::xslt
