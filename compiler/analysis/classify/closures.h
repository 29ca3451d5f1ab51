// A language belongs to one of the classes below if it is its own closure: the smallest language of
// the class that includes it. A closure merges all the definitions that the class cannot tell
// apart, which is a subset construction from the root down.
#pragma once

#include <cstddef>
#include <cstdint>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

// Classes of languages, by what decides the content of an element.
enum class LanguageClass : std::uint8_t {
  universal,    // nothing, but that a name keeps to the numbers of children that it has somewhere
  local,        // its name
  single_type,  // its name and those of its ancestors
  top_down,     // those, and for each of them its position and the number of its siblings
};

struct Closure {
  Grammar grammar;
  // Otherwise it lies between the language and its closure.
  bool is_complete = true;
};

// Of a skeleton, which for the first and the last class must have only elements. Past `most_sets`
// sets of definitions, nothing more is merged.
Closure close(const Grammar& skeleton, LanguageClass within, std::size_t most_sets);

// Whether there is a small bound on the number of an element's children.
bool is_ranked(const Grammar& skeleton);

}  // namespace hedge::compiler
