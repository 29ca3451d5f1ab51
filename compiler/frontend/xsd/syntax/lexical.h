// The small lexical forms that schema documents use.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "compiler/support/xml_names.h"

namespace hedge::compiler::xsd {

bool is_qname(std::string_view text);

struct PrefixedName {
  std::string_view prefix;
  std::string_view local;
};

PrefixedName split_qname(std::string_view text);
std::vector<std::string_view> split_words(std::string_view text);

// The digits of a nonNegativeInteger without leading zeros, so none for zero.
std::optional<std::string_view> significant_digits(std::string_view text);

}  // namespace hedge::compiler::xsd
