#include "compiler/grammar/writing.h"

#include <llvm/ADT/StringExtras.h>

namespace hedge::compiler {

IndexVector<PatternId, std::uint32_t> count_uses(const Grammar& grammar) {
  IndexVector<PatternId, std::uint32_t> uses(grammar.patterns.size(), 0);
  ++uses[grammar.start];
  for (const Definition& definition : grammar.definitions) ++uses[definition.content];
  for (const std::vector<NamedContent>& selector : grammar.selectors) {
    for (const NamedContent& named : selector) ++uses[named.content];
  }
  for (std::size_t i = uses.size(); i-- > 0;) {
    const auto id = static_cast<PatternId>(i);
    if (uses[id] == 0) continue;
    for (const PatternId operand : grammar.patterns[id].operands) ++uses[operand];
  }
  return uses;
}

NamespaceId main_namespace(const Grammar& grammar) {
  NamespaceId best = no_namespace;
  std::map<NamespaceId, std::size_t> counts;
  for (const Definition& definition : grammar.definitions) {
    for (const NameId name : grammar.name_classes[definition.names].flips) {
      if (grammar.names.is_wildcard(name)) continue;
      const NamespaceId space = grammar.names.space(name);
      const std::size_t count = ++counts[space];
      if (count > counts[best]) best = space;
    }
  }
  return best;
}

std::string Labels::fresh(std::string_view wanted) {
  std::string stem(wanted);
  for (char& c : stem) {
    if (!llvm::isAlnum(c) && c != '.' && c != '-') c = '_';
  }
  if (stem.empty() || (!llvm::isAlpha(stem[0]) && stem[0] != '_')) stem.insert(0, "_");
  std::string label = stem;
  while (!taken_.try_emplace(label, 1).second) label = stem + "." + std::to_string(++taken_[stem]);
  return label;
}

std::string Labels::numbered(std::string_view stem) {
  std::uint32_t& last = taken_[std::string(stem) + "#"];
  return fresh(std::string(stem) + std::to_string(++last));
}

}  // namespace hedge::compiler
