// What a second schema no longer allows at one place, in the terms that its author used: names,
// counts and value types. Each change comes with an element that should show it. They are read off
// the patterns, so a count of a million is compared as a number.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/analysis/documents/places.h"

namespace hedge::compiler {

// Ends what is said of a change that takes an xsi:type to show.
std::string by_xsi_type();

struct PossibleChange {
  std::string message;
  std::optional<Node> element;  // none if it would be too large
  bool is_about_children = false;
};

// Compares an opening's content with the contents of its counterparts, and stops at about `enough`
// changes. Each comes with an element that only the opening's own content accepts.
std::vector<PossibleChange> find_possible_changes(Generator& generator, const Opening& opening,
                                                  const std::vector<PatternId>& counterparts,
                                                  std::size_t enough);

// For a opening that has lost its counterparts by its xsi:type or its markup: why, and which option
// leaves such documents out.
std::string describe_oddity(const Opening& opening, const Grammar& grammar);

// For an element that is wrong only as a whole: "the children (b, a) are no longer allowed".
std::string describe_combination(const Node& element, const Grammar& grammar);

}  // namespace hedge::compiler
