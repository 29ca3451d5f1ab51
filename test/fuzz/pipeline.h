// The whole road, from a schema's bytes to a document's errors.
#pragma once

#include <hedge/hedge.h>

#include <string>
#include <string_view>

#include "compiler/source/sources.h"

namespace hedge::fuzz {

// The language is that of the file's suffix.
llvm::Expected<std::string> compile_tables(compiler::Sources& sources, compiler::FileId file);

// The verdict and the errors, a line each.
std::string validate(const hedge_schema& schema, std::string_view document, std::size_t chunk_size);

}  // namespace hedge::fuzz
