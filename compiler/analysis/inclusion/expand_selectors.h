// On an element with a selector, xsi:type and a few more attributes are not matched against the
// content, but another schema may have rules for them. So before schemas are combined, each
// selector is *expanded*: into a choice of contents in which these are ordinary attributes.
#pragma once

#include <vector>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

// A definition has one list of assertions, but xsi:type replaces them with the content. So before
// it is expanded, a definition is split into one for each list that its selector has.
Grammar split_by_assertions(Grammar grammar);

class ExpandedSelectors {
 public:
  // Leaves no selector in the grammar, and each definition with its content for no xsi:type.
  // Without `xsi_types`, no element that had a selector may have one.
  ExpandedSelectors(Grammar& grammar, bool xsi_types);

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

// The same language, reduced, with each selector expanded.
Grammar without_selectors(Grammar grammar, bool xsi_types);

// The grammar to compare with `other`. If that has rules for the hidden attributes, as the result
// of a combination does, this one needs them too.
Grammar expand_selectors_to_match(Grammar grammar, const Grammar& other, bool xsi_types);

}  // namespace hedge::compiler
