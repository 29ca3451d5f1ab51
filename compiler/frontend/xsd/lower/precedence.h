// In XSD 1.1 an element goes before a wildcard that could take the same child, and both go before
// open content. A grammar has no such order, so here each wildcard loses the names that something
// else can take at its place:
//
//   a?, any     becomes   (a, any) | (any - a)
//
// There are three ways. Where nothing overlaps, open content is just put around the model. An `all`
// stays an interleave, in which each bounded particle is followed by the children that come after
// it is used up. Any other model goes through its automaton and back, which unrolls its counts.
// Tests: test/xsd11/wildcards.test, open-content.test.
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

}  // namespace hedge::compiler::xsd
