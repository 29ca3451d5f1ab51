// What a reader needs of a DTD that is the schema, as the text of a DTD without parameter entities
// or modules: Grammar::dtd.
#pragma once

#include <string>

#include "runtime/reader/dtd/dtd.h"

namespace hedge::compiler {

// Never empty.
std::string write_declarations(const Dtd& dtd);

}  // namespace hedge::compiler
