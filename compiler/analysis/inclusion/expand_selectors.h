// A selector hides xsi:type and a few more attributes from a content, and another schema may have
// rules for them. So before schemas are combined, these become attributes like any other.
#pragma once

#include <vector>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

class SpelledOut {
 public:
  // Leaves no selector in the grammar, and each definition with its content for no xsi:type.
  // Without `xsi_types`, no element that had a selector may have one.
  SpelledOut(Grammar& grammar, bool xsi_types);

  bool had_selector(DefinitionId id) const { return list_of_[id] != none<ListId>; }
  // The contents with an xsi:type, sorted by the name that it has in them.
  const std::vector<NamedContent>& typed(DefinitionId id) const;
  PatternId all_contents(Grammar& grammar, DefinitionId id) const;
  // Gives each definition all its contents.
  void join_contents(Grammar& grammar) const;

 private:
  enum class ListId : std::uint32_t {};

  IndexVector<DefinitionId, ListId> list_of_;
  IndexVector<ListId, std::vector<NamedContent>> lists_;
};

// The grammar to compare with `other`. If that has rules for the hidden attributes, as the result
// of a combination does, this one needs them too.
Grammar spelled_to_match(Grammar grammar, const Grammar& other, bool xsi_types);

}  // namespace hedge::compiler
