// In XSD 1.1 an element goes before a wildcard that could take the same child, and both go before
// open content. A grammar has no such order, so here each wildcard loses the names that something
// else can take at its place:
//
//   a?, any     becomes   (a, any) | (any - a)
//
// Where nothing overlaps, open content is just put around the model. Otherwise a model goes through
// its automaton and back. That is large for an `all` and for high counts, which have ways of their
// own. Tests: test/xsd11/wildcards.test, and precedence.test, which compares all the ways with a
// model.
#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <optional>

#include "compiler/frontend/xsd/models/content_model.h"

namespace hedge::compiler::xsd {

struct ModelToLower {
  const ContentModel& model;
  bool has_competition;  // between the elements and the wildcards of its particle
  // One child of an element's particle, or one of a wildcard's that has one of the names.
  llvm::function_ref<PatternId(const Particle& leaf, const NameClass& names)> leaf;
  // The particle as it is written.
  llvm::function_ref<PatternId()> particle;
};

PatternId apply_precedence(const ModelToLower& source, Grammar& grammar, Errors& errors);

// Nothing if what a bounded wildcard passes on to open content depends on the elements.
std::optional<PatternId> apply_precedence_in_all(const ModelToLower& source, Grammar& grammar,
                                                 Errors& errors);

// Nothing if rounds can be counted in two ways, or if those after the second are not all alike.
std::optional<PatternId> apply_precedence_with_counts(const ModelToLower& source, Grammar& grammar,
                                                      Errors& errors);

}  // namespace hedge::compiler::xsd
