// The XSD front end: schema documents in, a hedge grammar out.
#pragma once

#include <optional>
#include <span>

#include "compiler/grammar/grammar.h"
#include "compiler/source/sources.h"

namespace hedge::compiler {

// The files, and all that they include, import, redefine and override, form one schema. Without a
// version it is read as XSD 1.0, unless it asks for 1.1 or has something that only 1.1 has. The
// error may be several joined.
llvm::Expected<Grammar> read_xsd(Sources& sources, std::span<const FileId> files,
                                 std::optional<XsdVersion> version = std::nullopt);

}  // namespace hedge::compiler
