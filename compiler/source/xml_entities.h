// Reading the schema files that are commonly put together from external entities: rule sets and
// stylesheets.
#pragma once

#include "compiler/source/xml_document.h"

namespace hedge::compiler {

// The external DTD and entities are read only if the file cannot do without them, and never where a
// document named the schema. What comes from an entity has the place of the reference.
llvm::Expected<std::unique_ptr<XmlDocument>> read_xml_with_entities(Sources& sources, FileId file);

}  // namespace hedge::compiler
