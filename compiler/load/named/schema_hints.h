// How a document names its schema, other than by a DOCTYPE.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/reader/events.h"

namespace hedge::compiler {

struct SchemaHint {
  std::string location;
  std::string target_namespace = {};  // from xsi:schemaLocation
  Position position = {};
};

// <?xml-model href="..." schematypens="..."?>
struct ModelInstruction {
  SchemaHint hint;
  std::string why_unused;  // it is in a group, or in a language that is not one of ours
  bool is_rule_set = false;
  std::string phase = {};
};

// Nothing if the text is not pseudo-attributes with an href among them.
std::optional<ModelInstruction> parse_model_instruction(std::string_view data);

// What a tag's xsi:schemaLocation and xsi:noNamespaceSchemaLocation name.
struct SchemaLocations {
  std::vector<SchemaHint> hints;
  std::uint64_t offset = 0;     // of one of the attributes
  bool lacks_location = false;  // the last namespace has none after it
};

SchemaLocations find_schema_locations(const StartTag& tag);

}  // namespace hedge::compiler
