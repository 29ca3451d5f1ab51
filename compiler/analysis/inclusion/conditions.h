// IDs and keys are not regular, so no automaton compares them. This shows, where it can, that a
// document which keeps those of one schema keeps those of the other: wherever both may judge the
// same element, the second has no further constraint and reads the values in the same way.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "compiler/analysis/documents/places.h"

namespace hedge::compiler {

// A remark about one place in documents.
struct Finding {
  std::string path;
  std::string message;
  auto operator<=>(const Finding&) const = default;
};

// Whether the definitions have any identity constraint, ID, reference or entity name.
bool has_conditions(const Grammar& grammar, std::span<const DefinitionId> definitions,
                    const Universe& universe);

// Why the rivals' conditions might fail where the own ones hold. None if they cannot.
struct Doubts {
  std::vector<Finding> on_constraints;
  std::vector<Finding> on_values;  // their roles, and how they compare

  std::vector<Finding> all() const;
};

Doubts doubt_conditions(const Grammar& grammar, const Places& places,
                        std::span<const DefinitionId> rival_definitions, const Universe& universe);

}  // namespace hedge::compiler
