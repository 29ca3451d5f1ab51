// Emptiness, samples and inclusion for context-free tree grammars. Each puts its trees into
// `trees`. Tests: test/terms.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "compiler/context_free/derivations.h"
#include "compiler/grammar/grammar.h"

namespace hedge::compiler::terms {

struct TreeSearch {
  std::string root = {};  // only the trees with this root count: local or {uri}local
  std::uint64_t budget = default_derivation_budget;
};

// None if the language is empty.
llvm::Expected<TermId> some_tree(const TreeGrammar& grammar, const TreeSearch& search,
                                 Terms& trees);

// The smallest trees, in the order of their sizes: about `count` or more, unless the language or
// the budget ends first. There is one at least if the language has any.
llvm::Expected<std::vector<TermId>> smallest_trees(const TreeGrammar& grammar, std::size_t count,
                                                   const TreeSearch& search, Terms& trees);

// A tree that the schema rejects, keys aside, or none if there is none.
llvm::Expected<TermId> find_rejected_tree(const TreeGrammar& grammar, const Grammar& schema,
                                          const TreeSearch& search, Terms& trees);

}  // namespace hedge::compiler::terms
