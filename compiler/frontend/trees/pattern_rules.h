// The restrictions that Patterns asks of front ends. The schema languages keep them by their own
// rules; a hand-written grammar has to be checked.
#pragma once

#include <span>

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
    bool needs_child = false;
    bool has_some_text = false;
    bool starts_with_some_text = false;
    bool ends_with_some_text = false;
    NameClass attribute_names = {};
  };

  llvm::Expected<Facts> facts_of(const Pattern& pattern, Location location) const;
  llvm::Expected<NameClass> attribute_names(std::span<const PatternId> operands, bool is_sequence,
                                            Location location) const;
  bool keeps_texts_apart(const Pattern& pattern, Facts& facts) const;

  const Grammar& grammar_;
  IndexVector<PatternId, Facts> facts_;
};

}  // namespace hedge::compiler::trees
