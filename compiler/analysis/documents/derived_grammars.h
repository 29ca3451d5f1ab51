// Grammars made from another one, for questions about some of its documents or some of their parts.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

// The names that a user means by `local`, in any of the grammar's namespaces, or by `{uri}local`.
NameClass names_written(Grammar& grammar, std::string_view written);

// The documents whose root is declared with one of these names.
Grammar with_roots(Grammar grammar, std::span<const std::string> root_names);

// Without the undeclared roots that XSD allows if xsi:type gives them a type.
Grammar with_declared_roots(Grammar grammar);
PatternId declared_roots(Grammar& grammar, PatternId start);

// The operands of a choice that stand for undeclared elements. There is one for each wildcard.
std::vector<DefinitionId> undeclared_operands(const Grammar& grammar, PatternId choice);

// The roots that documents are likely to have, sorted. XSD and DTDs allow any global element there,
// but mean those that the first file declares and that no other element holds.
std::vector<DefinitionId> find_main_roots(const Grammar& grammar);

// Without IDs, references, identity constraints and assertions on elements. Where XPath tests
// choose among alternatives, any of them may apply.
Grammar without_keys(Grammar grammar);

enum class Parts : std::uint8_t {
  elements,
  structure,  // also which attributes there are, and where there may be text
};

// The trees that are left of the documents, as a reduced grammar without values, keys or markup. An
// element has an xsi:type only if it must.
Grammar skeleton(const Grammar& grammar, Parts parts);

}  // namespace hedge::compiler
