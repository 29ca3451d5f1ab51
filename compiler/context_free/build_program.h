// Lays a context-free tree grammar out as the arrays of runtime/context_free/program.h.
#pragma once

#include <string>
#include <vector>

#include "compiler/terms/devices.h"

namespace hedge::compiler::terms {

struct BuiltProgram {
  std::string bytes;
  std::vector<SymbolId> symbols;  // by their numbers in the program
};

BuiltProgram build_program(const TreeGrammar& grammar);

// No rule copies a parameter.
bool is_linear(const TreeGrammar& grammar);
// Whether the grammar is linear in a way that makes its two evaluations give the same trees.
bool has_one_language(const TreeGrammar& grammar);

}  // namespace hedge::compiler::terms
