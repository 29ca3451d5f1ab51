// Random grammars, and documents that are valid for them or nearly so. Few names and few values
// make for many candidate types and much ambiguity.
#pragma once

#include "test/unit/properties/dice.h"
#include "test/unit/properties/model.h"

namespace hedge::properties {

struct Features {
  bool attributes = false;
  bool values = false;
  bool text = false;
  bool wildcards = false;
  bool interleave = false;
  bool counters = false;
  bool repeated_names = false;  // several rules of one name

  static Features random(Dice& dice);
};

// Keeps to the restrictions of compiler/grammar/patterns.h.
Model random_model(const Features& features, Dice& dice);

// Valid, unless it grew too large and was cut short.
Node random_document(const Model& model, Dice& dice);
// One small change, after which it may well be valid still.
void mutate(Node& root, Dice& dice);

}  // namespace hedge::properties
