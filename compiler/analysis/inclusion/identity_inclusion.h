// Compares the *identity rules* of two schemas: IDs, references, entity names, identity
// constraints, and the XPath tests of XSD 1.1. They are not regular, so no automaton compares them.
// Instead this checks a sufficient condition: wherever both schemas may apply to the same element,
// the second has no further constraint and reads the values in the same way.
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
  Reach reach = Reach::main;
  auto operator<=>(const Finding&) const = default;
};

// Whether the definitions have any of those rules.
bool has_identity_rules(const Grammar& grammar, std::span<const DefinitionId> definitions,
                        const Universe& universe);

// The reasons why a document that keeps the first schema's identity rules might break the second's.
// If there are none, it cannot.
struct Doubts {
  std::vector<Finding> on_constraints;
  std::vector<Finding> on_values;  // their roles, and how they compare

  std::vector<Finding> all() const;
};

Doubts compare_identity_rules(Generator& generator, const Places& places,
                              std::span<const DefinitionId> counterpart_definitions,
                              const Universe& universe);

}  // namespace hedge::compiler
