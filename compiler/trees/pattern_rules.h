// The restrictions that Patterns asks of front ends. The schema languages keep them by their own
// rules; a hand-written grammar has to be checked.
#pragma once

#include "compiler/grammar/grammar.h"

namespace hedge::compiler::trees {

class PatternRules {
 public:
  explicit PatternRules(const Grammar& grammar) : grammar_(grammar) {}

  // Of the patterns that were built since the last call.
  llvm::Error check_new(Location location);
  llvm::Error check_content(PatternId content, Location location) const;
  llvm::Error check_start(PatternId start, Location location) const;

 private:
  struct Facts {
    bool has_value = false;
    bool has_content = false;  // a value, text or an element
    bool groups_attributes = false;
    bool needs_repeat = false;  // an attribute with infinitely many names
    NameClass attribute_names = {};
  };

  llvm::Expected<Facts> facts_of(const Pattern& pattern, Location location) const;

  const Grammar& grammar_;
  IndexVector<PatternId, Facts> facts_;
};

}  // namespace hedge::compiler::trees
