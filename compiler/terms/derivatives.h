// What is left of a content after one child (Brzozowski's derivatives). The contents here have no
// attributes and no values. Patterns are interned, so they are the states of a deterministic
// automaton that is built only as far as it is run.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "compiler/grammar/patterns.h"

namespace hedge::compiler::terms {

class Derivatives {
 public:
  explicit Derivatives(Patterns& patterns) : patterns_(patterns) {}

  // `leaf` is an element, or text_pattern for text that is not blank.
  PatternId after(PatternId content, PatternId leaf);
  // After a child that satisfies all of these definitions.
  PatternId after(PatternId content, const std::vector<DefinitionId>& child);
  // The definitions that a first child may have, sorted.
  const std::vector<DefinitionId>& first(PatternId content);

 private:
  PatternId derive(PatternId content, PatternId leaf);

  Patterns& patterns_;
  std::map<std::pair<PatternId, PatternId>, PatternId> known_;
  std::map<PatternId, std::vector<DefinitionId>> firsts_;
};

}  // namespace hedge::compiler::terms
