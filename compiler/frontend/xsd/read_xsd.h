// The XSD 1.0 front end: schema documents in, a hedge grammar out.
#pragma once

#include <span>

#include "compiler/grammar/grammar.h"
#include "compiler/source/sources.h"

namespace hedge::compiler {

// The files, and all that they include, import and redefine, form one schema. The error may be
// several joined.
llvm::Expected<Grammar> read_xsd(Sources& sources, std::span<const FileId> files);

}  // namespace hedge::compiler
