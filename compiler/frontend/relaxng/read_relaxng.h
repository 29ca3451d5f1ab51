// RELAX NG, in the XML or the compact syntax, as a grammar.
#pragma once

#include "compiler/grammar/grammar.h"
#include "compiler/source/sources.h"

namespace hedge::compiler {

struct RelaxNgOptions {
  bool id_checks = true;  // of the DTD compatibility specification
};

// A file's syntax follows from its content.
llvm::Expected<Grammar> read_relaxng(Sources& sources, FileId file, const RelaxNgOptions& options);

}  // namespace hedge::compiler
