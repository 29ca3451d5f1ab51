// What the writers of schemas share: which patterns are worth a name, and names to give.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

// How often each pattern is the start, a content, or an operand of a pattern that is used.
IndexVector<PatternId, std::uint32_t> count_uses(const Grammar& grammar);

// The namespace that the most elements have.
NamespaceId main_namespace(const Grammar& grammar);

// Hands out distinct names of ASCII letters, digits and ".-_", which every format takes.
class Labels {
 public:
  std::string fresh(std::string_view wanted);
  // "stem1", "stem2", ...
  std::string numbered(std::string_view stem);

 private:
  std::map<std::string, std::uint32_t> taken_;  // with the last number tried after each
};

}  // namespace hedge::compiler
