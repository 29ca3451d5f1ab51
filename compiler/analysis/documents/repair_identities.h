// Makes a generated document keep the rules that are not regular: IDs and keys differ, references
// have something to point at, and prefixes are declared. It changes values, adds attributes, and
// as a last resort drops what is optional. Only a validator can say whether it has succeeded.
#pragma once

#include <functional>

#include "compiler/analysis/documents/generator.h"

namespace hedge::compiler {

void settle(Node& root, Generator& generator, Chance& chance);

// Settles what `build` makes with the generator. Where references have no key to point at, it is
// built again with one.
Node build_settled(const std::function<Node()>& build, Generator& generator, Chance& chance);

}  // namespace hedge::compiler
