// Makes a generated document keep the rules that are not regular: IDs and keys differ, references
// have something to point at, and prefixes are declared. It changes values, adds attributes, and
// as a last resort drops what is optional. Only a validator can say whether it has succeeded.
#pragma once

#include "compiler/analysis/generator.h"

namespace hedge::compiler {

void settle(Node& root, Generator& generator, Chance& chance);

}  // namespace hedge::compiler
