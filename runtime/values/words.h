// The forms that are words of some kind: names, language tags, URIs and booleans. Texts are
// trimmed.
#pragma once

#include <string_view>

#include "runtime/format/value_tables.h"

namespace hedge::values {

// For Form::name, name_token, and those that are NCNames.
bool is_name_text(std::string_view text, Form form);
bool is_language_text(std::string_view text);
bool is_uri_text(std::string_view text);

inline bool is_boolean_text(std::string_view text) {
  return text == "true" || text == "false" || text == "1" || text == "0";
}

struct SplitName {
  std::string_view prefix;
  std::string_view local;
};

SplitName split_name(std::string_view text);
bool is_qualified_name_text(std::string_view text);

}  // namespace hedge::values
