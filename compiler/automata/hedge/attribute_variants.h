// Takes the attributes out of a content pattern. What is left is a list of variants: a formula
// over the start tag's bits, and the children that go with it.
//
// The operands of a group have disjoint attribute names, so each can be checked on its own names
// alone, and a branch of a choice only has to add that the other branches' names are absent.
// Formulas therefore stay linear in the pattern, however many attributes it has.
#pragma once

#include "compiler/automata/hedge/hedge_automaton.h"

namespace hedge::compiler {

// Fills in the slots, the defaults and the variants of a type from its source.
void split_attributes(const Grammar& grammar, TypeId type, HedgeAutomaton& hedge);

}  // namespace hedge::compiler
