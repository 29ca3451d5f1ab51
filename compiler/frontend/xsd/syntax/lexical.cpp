#include "compiler/frontend/xsd/syntax/lexical.h"

#include <algorithm>

#include "runtime/support/characters.h"

namespace hedge::compiler::xsd {

bool is_qname(std::string_view text) {
  const PrefixedName name = split_qname(text);
  return is_ncname(name.local) && (name.local.size() == text.size() || is_ncname(name.prefix));
}

PrefixedName split_qname(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) return {{}, text};
  return {text.substr(0, colon), text.substr(colon + 1)};
}

std::vector<std::string_view> split_words(std::string_view text) {
  std::vector<std::string_view> words;
  for (text = trim(text); !text.empty(); text = trim(text.substr(words.back().size()))) {
    words.emplace_back(text.begin(), std::ranges::find_if(text, is_space));
  }
  return words;
}

std::optional<std::string_view> significant_digits(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  if (text.empty() || text.find_first_not_of("0123456789") != std::string_view::npos) return {};
  while (text.starts_with('0')) text.remove_prefix(1);
  if (negative && !text.empty()) return {};
  return text;
}

}  // namespace hedge::compiler::xsd
