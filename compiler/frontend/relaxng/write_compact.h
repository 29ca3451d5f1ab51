// Spells a schema that write_relaxng has built in the XML syntax in the compact one. It knows only
// the elements which that writer uses.
#pragma once

#include <pugixml.hpp>
#include <string>

namespace hedge::compiler::relaxng {

std::string to_compact_syntax(pugi::xml_node grammar);

}  // namespace hedge::compiler::relaxng
