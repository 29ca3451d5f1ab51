// The optimizer's passes, in the order in which they run. None changes a value. As the language
// allows, they may spare an expression from an error in a part that does not affect its result.
// Tests: test/xpath/optimizer.test compares the result with the plain program.
#pragma once

#include "compiler/xpath/terms/module.h"

namespace hedge::compiler::xpath {

// Rewrites paths and tests into cheaper ones, and finds what functions and globals depend on.
void simplify(Module& module);

// Writes the record of each group. Without optimization, it screens nothing.
//
// Most tests have their usual value unless some path exists below the context node: not(a/b) holds
// unless a/b does, and a[@type = 'x'] fails unless a/@type has the text x. The paths of a group
// form one trie, so a walk over the few nodes that are there rules out hundreds of tests.
void build_screens(Module& module);

// Adds caches for what repeats, and indexes for what is searched again and again.
void hoist(Module& module);

// A filter that keeps an item or not whatever its position.
inline bool is_plain_filter(const Term& term) {
  return term.code == Code::filter && (term.flags & is_boolean) != 0 && !term[1].is_positional();
}
inline bool is_plain_map(const Term& term) {
  return term.code == Code::map && !term[1].is_positional();
}

// A general comparison that, between texts, is what it is in XPath 2.0.
inline bool compares_as_texts(const Term& term) {
  const auto is_text = [](const Term& side) {
    return side.type.is_nodes() || is_textual(side.type.type);
  };
  return term.code == Code::general_comparison &&
         ((term.flags & is_xpath1) == 0 || (is_text(term[0]) && is_text(term[1])));
}

}  // namespace hedge::compiler::xpath
