// An *opening* is all that is chosen for an element before its content: its name, its xsi:type, and
// any markup that only some schema languages restrict. Each opening has the counterparts that still
// apply. For example, <item xsi:type="Book"> keeps only the counterparts for which Book is a valid
// type, each with the content that Book has in the other schema.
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

// A definition of the other schema, with the content that it has for one opening.
struct Counterpart {
  DefinitionId definition;
  PatternId content;
  Spacing spacing;
  auto operator<=>(const Counterpart&) const = default;
};

struct Opening {
  DefinitionId definition;
  NameId name;
  ContentModel model;
  std::vector<Counterpart> counterparts = {};  // those that still apply, sorted
  Markup markup = {};
  std::vector<Attribute> attributes = {};      // that the content does not see
  DefinitionId namesake = none<DefinitionId>;  // the first candidate that has its name

  bool had_counterparts() const { return namesake != none<DefinitionId>; }
  bool is_marked() const { return markup.any() || !attributes.empty(); }
  Cost cost(const Names& names) const;  // of the element without its content
};

// Lists enough openings to stand for all the elements of the definition: however an element opens,
// one of these keeps no more counterparts than it does. `candidates` must be sorted.
// If only the other schema declares the name, one opening stands for all the types that it rejects.
// With a generator, that is the cheapest.
std::vector<Opening> openings_of(const Grammar& grammar, const Universe& universe,
                                 DefinitionId definition, std::span<const DefinitionId> candidates,
                                 const Generator* generator = nullptr);

// Whether they are different alternatives of one table of tests, so that no element has both.
bool are_exclusive(const Grammar& grammar, DefinitionId a, DefinitionId b);

// An element with nothing of its content yet.
Node start_element(const Opening& opening);

// Definitions by name, to find those that may be counterparts of another.
class NameIndex {
 public:
  NameIndex(const Grammar& grammar, std::span<const DefinitionId> definitions);

  // Sorted. It may hold some that share no name with the class.
  std::vector<DefinitionId> candidates(NameClassId names) const;
  // Sorted, and exactly those that have the name.
  std::vector<DefinitionId> with_name(NameId name) const;

 private:
  void add_named(NameId name, std::vector<DefinitionId>& found) const;

  const Grammar& grammar_;
  std::vector<std::pair<NameId, DefinitionId>> named_;  // sorted
  std::vector<DefinitionId> wildcards_;
};

}  // namespace hedge::compiler
