// A grammar as a RELAX NG schema.
#pragma once

#include <optional>
#include <string>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

// In the XML syntax. Nothing if RELAX NG cannot say exactly what the grammar says.
std::optional<std::string> write_relaxng(const Grammar& grammar);

}  // namespace hedge::compiler
