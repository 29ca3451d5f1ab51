// The rules of a schema: those in files of their own, and those in its grammar's annotations.
#pragma once

#include <span>

#include "compiler/load/schema.h"

namespace hedge::compiler {

// After the grammar has been read. `annotated` are the grammar's files that the user named, if its
// language has annotations.
llvm::Error read_rules(Schema& schema, std::span<const FileId> files,
                       std::span<const FileId> annotated, const LoadOptions& options);

}  // namespace hedge::compiler
