// Between tree grammars on terms and the hedge grammars of schemas.
#pragma once

#include <cstdint>

#include "compiler/grammar/grammar.h"
#include "compiler/terms/devices.h"

namespace hedge::compiler::terms {

// The same language if the grammar is regular, and otherwise all the terms over its symbols.
Grammar regular_cover(const TreeGrammar& grammar);

enum class Keep : std::uint8_t {
  trees,   // so each content must be finite
  yields,  // a list of children may be folded into a chain
};

// An error names what a term cannot have: attributes, text, wildcards or keys.
llvm::Expected<TreeGrammar> to_tree_grammar(const Grammar& grammar, Keep keep);

}  // namespace hedge::compiler::terms
