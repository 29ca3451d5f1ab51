// The small lexical forms that schema documents use.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace hedge::compiler::xsd {

// The bytes of the longest name without a colon that `text` starts with.
std::size_t ncname_size(std::string_view text);
bool is_ncname(std::string_view text);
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
