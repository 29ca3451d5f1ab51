// Mistakes in a rule set that no processor complains of, since the rule simply never fires.
// Each warning rests on a proof, so some mistakes go unnoticed.
// Tests: test/rules/check.test.
#pragma once

#include <vector>

#include "compiler/frontend/schematron/outline.h"
#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

// Rules all of whose nodes are taken by earlier rules of their pattern.
std::vector<Diagnostic> find_shadowed_rules(const schematron::Outline& outline);

// Contexts and paths that select nothing in any document that is valid for the grammar.
std::vector<Diagnostic> find_impossible_paths(const schematron::Outline& outline,
                                              const Grammar& grammar);

}  // namespace hedge::compiler
