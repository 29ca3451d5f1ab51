// Which language a schema is in: by its suffix where that is a known one, or else by its content.
#pragma once

#include <cstdint>
#include <string_view>

#include "compiler/source/sources.h"

namespace hedge::compiler {

enum class Language : std::uint8_t { xsd, relaxng, dtd, timbuk, rtg, cftg, cfg, pdta, schematron };

bool has_schema_suffix(std::string_view path);
llvm::Expected<Language> detect_language(const Sources& sources, FileId file);

// Follows "is": "a DTD".
std::string_view name_of(Language language);

}  // namespace hedge::compiler
