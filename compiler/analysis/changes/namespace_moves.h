// Versions of a standard often differ in their namespace. Then every name has changed for one
// cause, and this finds it: a namespace that only the first schema has, with much the same local
// names as one that only the second has.
#pragma once

#include <map>
#include <span>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

// From the first's namespaces to the second's. Both are sets of definitions of the one grammar.
std::map<NamespaceId, NamespaceId> find_namespace_moves(const Grammar& grammar,
                                                        std::span<const DefinitionId> first,
                                                        std::span<const DefinitionId> second);

}  // namespace hedge::compiler
