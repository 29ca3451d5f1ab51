// The ways to begin an element of one definition, as far as rival definitions can tell them apart
// before they look at its attributes and children: its name, its xsi:type, and the markup that
// only some schema languages mind.
#pragma once

#include <span>
#include <vector>

#include "compiler/analysis/documents/generator.h"

namespace hedge::compiler {

// Which documents a comparison is about.
struct Universe {
  bool xsi_types = true;
  // Comments, CDATA sections and white space in empty elements, namespace declarations that
  // nothing uses, and hints such as xsi:schemaLocation.
  bool markup = true;
};

struct Rival {
  DefinitionId definition;
  PatternId content;
  Spacing spacing;
  auto operator<=>(const Rival&) const = default;
};

struct Reading {
  DefinitionId definition;
  NameId name;
  Shape shape;
  std::vector<Rival> rivals = {};  // those that go on, sorted, each with the content it then has
  Markup markup = {};
  std::vector<Attribute> attributes = {};  // that the content does not see
  bool had_rivals = false;                 // by its name alone

  bool is_marked() const { return markup.any() || !attributes.empty(); }
  Cost cost(const Names& names) const;  // of the element without its content
};

// Every element of the definition has a reading whose rivals it does not lose, other than by the
// rivals' contents. `candidates` are sorted.
std::vector<Reading> readings_of(const Grammar& grammar, const Universe& universe,
                                 DefinitionId definition, std::span<const DefinitionId> candidates);

// An element with nothing of its content yet.
Node start_element(const Reading& reading);

// Definitions by name, to find those that may be rivals of another.
class NameIndex {
 public:
  NameIndex(const Grammar& grammar, std::span<const DefinitionId> definitions);

  // Sorted. It may hold some that share no name with the class.
  std::vector<DefinitionId> candidates(NameClassId names) const;

 private:
  const Grammar& grammar_;
  std::vector<std::pair<NameId, DefinitionId>> named_;  // sorted
  std::vector<DefinitionId> wildcards_;
};

}  // namespace hedge::compiler
