// The part of XPath that selectors and fields may use:
//   paths := path ('|' path)*        path := './/'? step ('/' step)*
//   step  := '.' | 'child::'? test | ('@' | 'attribute::') test
//   test  := name | prefix ':' name | prefix ':*' | '*'
// Only the last step of a field can be an attribute. Tests: test/xsd/identity.test.
#pragma once

#include <vector>

#include "compiler/frontend/xsd/syntax/syntax.h"
#include "compiler/grammar/grammar.h"

namespace hedge::compiler::xsd {

// `node` is a selector or a field. An element without a prefix is in `usual`.
std::vector<IdentityPath> read_identity_paths(const Node& node, NamespaceId usual, Names& names,
                                              Errors& errors);

}  // namespace hedge::compiler::xsd
