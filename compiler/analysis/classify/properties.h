// What kind of language a schema has. These are properties of its documents, however the schema is
// written: two definitions of one name that say the same do not keep a language from being local.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/analysis/documents/document_validator.h"

namespace hedge::compiler {

struct Property {
  std::optional<bool> holds;  // nothing if it does not apply, or cannot be told within the budget
  std::string explanation;
  std::string example = {};  // a document that shows why not
};

struct Properties {
  Property empty;
  Property finite;
  Property universal;
  Property local;
  Property single_type;
  Property top_down_deterministic;
  Property frontier_testable;
  std::vector<DefinitionId> unsatisfiable = {};
  std::vector<DefinitionId> unreachable = {};  // the rest of those that no valid document uses
};

Properties find_properties(SchemaView schema);

}  // namespace hedge::compiler
