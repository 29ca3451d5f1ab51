// The XML declaration of a document, and the text declaration of an external entity.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace hedge {

enum class EntityKind : std::uint8_t { document, external };

struct Declaration {
  std::size_t size = 0;  // 0 if there is none; with a problem, how far it was right
  std::string_view encoding;
  bool version_1_1 = false;
  bool standalone = false;
  const char* problem = nullptr;
};

bool starts_with_declaration(std::string_view text);
Declaration parse_declaration(std::string_view text, EntityKind kind);

}  // namespace hedge
