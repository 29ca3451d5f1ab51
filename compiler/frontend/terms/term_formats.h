// The files of docs/terms.md, read and written.
#pragma once

#include <string>

#include "compiler/source/sources.h"
#include "compiler/terms/devices.h"

namespace hedge::compiler::terms {

llvm::Expected<TreeGrammar> read_cftg(const Sources& sources, FileId file);
llvm::Expected<PushdownAutomaton> read_pdta(const Sources& sources, FileId file);
llvm::Expected<Transducer> read_tt(const Sources& sources, FileId file);
// A context-free grammar of words, as the regular grammar of its derivation trees.
llvm::Expected<TreeGrammar> read_cfg(const Sources& sources, FileId file);

// Each is a limit error if its terms are too large to write.
llvm::Expected<std::string> write_cftg(const TreeGrammar& grammar);
llvm::Expected<std::string> write_pdta(const PushdownAutomaton& automaton);
// The indexed grammar of the yields. The automaton must be a result of to_restricted.
std::string write_indexed(const PushdownAutomaton& automaton);

// The context-free grammar of the yields of a regular tree grammar.
std::string write_cfg(const TreeGrammar& grammar);

}  // namespace hedge::compiler::terms
