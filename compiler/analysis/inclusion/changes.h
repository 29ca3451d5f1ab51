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
inline constexpr const char* by_xsi_type =
    "; only documents that have it break, and --ignore-xsi-type leaves them out";

struct Suspect {
  std::string message;
  std::optional<Node> element;  // none if it would be too large
  bool is_about_children = false;
};

// Against these contents of rivals, until there are `enough`. No rival accepts their elements.
std::vector<Suspect> find_suspects(Generator& generator, const Reading& reading,
                                   const std::vector<PatternId>& rivals, std::size_t enough);

// For a reading that has lost its rivals by its xsi:type or its markup: why, and which option
// leaves such documents out.
std::string describe_oddity(const Reading& reading, const Grammar& grammar);

// For an element that is wrong only as a whole: "the children (b, a) are no longer allowed".
std::string describe_combination(const Node& element, const Grammar& grammar);

}  // namespace hedge::compiler
