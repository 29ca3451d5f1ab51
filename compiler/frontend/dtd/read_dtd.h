// Turns a DTD into a grammar. The runtime's reader parses the declarations and checks the validity
// constraints on them; this stage only translates.
#pragma once

#include "compiler/grammar/grammar.h"
#include "compiler/source/sources.h"

namespace hedge {
class Dtd;
}

namespace hedge::compiler {

// A DTD file as a schema. Any declared element may be the root.
llvm::Expected<Grammar> read_dtd(Sources& sources, FileId file);

// A document's own DTD, as Handler::doctype offers it. The reader has reported its faults, and
// checks the root's name itself, so DTDs with one Dtd::fingerprint() can share the grammar. The
// files that locations refer to are added to `sources`. Fails only at a limit.
llvm::Expected<Grammar> read_dtd(Sources& sources, const Dtd& dtd);

}  // namespace hedge::compiler
