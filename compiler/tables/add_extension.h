// Joins what a schema checks beyond its grammar to the grammar's tables.
#pragma once

#include <string>
#include <string_view>

#include "runtime/format/extensions.h"

namespace hedge::compiler {

// `tables` are from build_tables(), and have no program of this kind yet.
void add_extension(std::string& tables, ExtensionKind kind, std::string_view program);

}  // namespace hedge::compiler
