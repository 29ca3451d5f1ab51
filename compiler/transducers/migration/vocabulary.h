// Finds the names that can make a difference where the old schema has a wildcard.
#pragma once

#include <span>

#include "compiler/transducers/migration/inputs.h"

namespace hedge::compiler::migration {

struct StylesheetFacts {
  Vocabulary vocabulary;
  bool makes_xsi_types = false;  // other than by copying
};

// It adds the stylesheet's names and namespaces to the grammar.
StylesheetFacts survey(const xslt::Stylesheet& stylesheet, Setting& setting,
                       std::span<const DefinitionId> new_definitions, PatternId new_start);

}  // namespace hedge::compiler::migration
