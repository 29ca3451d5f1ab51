// Tree languages as the literature writes them. The term f(a,b) is the document <f><a/><b/></f>.
#pragma once

#include "compiler/grammar/grammar.h"
#include "compiler/source/sources.h"

namespace hedge::compiler {

// A bottom-up tree automaton in the Timbuk format.
llvm::Expected<Grammar> read_timbuk(Sources& sources, FileId file);

// A regular tree grammar or expression: see docs/rtg.md.
llvm::Expected<Grammar> read_rtg(Sources& sources, FileId file);

}  // namespace hedge::compiler
