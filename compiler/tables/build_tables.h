// Lays the automata out as the flat arrays of runtime/format/tables.h.
#pragma once

#include <string>

#include "compiler/automata/pipeline.h"
#include "compiler/source/sources.h"

namespace hedge::compiler {

// Bytes for Tables::open: the same for the same schema on every run.
std::string build_tables(const Automata& automata, const Sources& sources);

// All the stages from a grammar to its tables.
std::string compile_tables(Grammar grammar, const Sources& sources, const Budget& budget = {});

}  // namespace hedge::compiler
