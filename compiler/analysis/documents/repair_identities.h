// Makes a generated document keep the rules that are not regular: IDs and keys differ, references
// have something to point at, and prefixes are declared. It changes values, adds attributes, and
// as a last resort drops what is optional. Only a validator can say whether it has succeeded.
#pragma once

#include <functional>

#include "compiler/analysis/documents/generator.h"

namespace hedge::compiler {

void repair_identities(Node& root, Generator& generator, RandomSource& random);

// Repairs the document that `build` makes with the generator. If a key reference has no key to
// point at, the document is built again with one.
Node build_and_repair(const std::function<Node()>& build, Generator& generator,
                      RandomSource& random);

}  // namespace hedge::compiler
