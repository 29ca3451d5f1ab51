// Grammars made from another one, for questions about some of its documents or some of their parts.
#pragma once

#include <cstdint>
#include <string_view>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

// The names that a user means by `local`, in any of the grammar's namespaces, or by `{uri}local`.
NameClass names_written(Grammar& grammar, std::string_view written);

// The documents whose root is declared with such a name.
Grammar with_root(Grammar grammar, std::string_view name);

// Without the undeclared roots that XSD allows if xsi:type gives them a type.
Grammar with_declared_roots(Grammar grammar);
PatternId declared_roots(Grammar& grammar, PatternId start);

// Without IDs, references and identity constraints.
Grammar without_keys(Grammar grammar);

enum class Parts : std::uint8_t {
  elements,
  structure,  // also which attributes there are, and where there may be text
};

// The trees that are left of the documents, as a reduced grammar without values, keys or markup. An
// element has an xsi:type only if it must.
Grammar skeleton(const Grammar& grammar, Parts parts);

}  // namespace hedge::compiler
