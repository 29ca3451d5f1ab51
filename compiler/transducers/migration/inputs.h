// The documents of the old schema as a stylesheet sees them: as nodes, with the white space and the
// comments between the elements. There are finitely many *shapes* of nodes, since names that
// neither the stylesheet nor the new schema tells apart count as one.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "compiler/frontend/xslt/stylesheet.h"
#include "compiler/transducers/migration/results/setting.h"

namespace hedge::compiler::migration {

enum class ShapeId : std::uint32_t {};
// What may be inside a node.
enum class InsideId : std::uint32_t {};
// The shapes that one child or attribute may have.
enum class ChoiceId : std::uint32_t {};

// Stands for all the namespaces that nobody mentions.
inline constexpr std::string_view other_namespace = "urn:example:other";

struct Inside {
  enum class Space : std::uint8_t { kept, stripped, perhaps_stripped, only_markup };
  PatternId content = empty_pattern;
  Spacing spacing = Spacing::nothing;
  Space space = Space::kept;  // the texts that are blank
  bool is_typed = false;
  ValueTypeId value = none<ValueTypeId>;  // for an attribute or a text, instead of all the rest
  auto operator<=>(const Inside&) const = default;
};

struct Shape {
  tree::Kind kind;
  InsideId inside;
  NameId name = none<NameId>;
  NameId xsi_type = none<NameId>;  // of the element, and of its attribute xsi:type
  DefinitionId definition = none<DefinitionId>;
  ValueTypeId declared = none<ValueTypeId>;
  auto operator<=>(const Shape&) const = default;
};

// The names that a wildcard of the old schema must be tried with.
struct Vocabulary {
  std::set<NameId> elements;
  std::set<NameId> attributes;
  std::set<std::string> element_locals;  // in every namespace
  std::set<std::string> attribute_locals;
};

// The attributes and then the children of a node are the choices along a path from vertex 0 to the
// last one. An edge leads to a lower vertex only to repeat something.
struct ContentGraph {
  struct Edge {
    std::uint32_t to;
    ChoiceId choice;  // or none
  };
  std::vector<std::vector<Edge>> edges;  // by the vertex that they leave
  bool lacks_orders = false;             // it has only some of the orders of an interleave
};

class Inputs {
 public:
  Inputs(Setting& setting, const Vocabulary& vocabulary,
         std::span<const xslt::SpaceRule> space_rules, bool xsi_types, bool may_preserve_space);

  ShapeId document(PatternId start);
  // Its attribute xsi:type, which is in no graph.
  ShapeId type_attribute(const Shape& element);
  const std::vector<ChoiceId>& choices_in(InsideId inside);
  std::uint64_t cost(ShapeId shape) const;

  // Whether the order of some choices among others is of no consequence.
  using Commute = llvm::function_ref<bool(const std::vector<std::vector<ChoiceId>>& parts)>;
  ContentGraph graph_of(InsideId inside, Commute commute,
                        llvm::function_ref<bool(ChoiceId)> is_idle);

  Interner<ShapeId, Shape> shapes;
  Interner<InsideId, Inside> insides;
  Interner<ChoiceId, std::vector<ShapeId>> choices;

 private:
  friend class GraphBuilder;

  std::vector<NameId> names_in(NameClassId names, bool are_attributes);
  Inside::Space space_in(NameId element) const;
  ChoiceId choice_of(PatternId leaf);
  ChoiceId text_choice(ValueTypeId type, const Inside& parent);
  ChoiceId markup_choice();

  Setting& setting_;
  std::vector<NameId> element_names_;
  std::vector<NameId> attribute_names_;
  std::span<const xslt::SpaceRule> space_rules_;
  bool xsi_types_;
  bool may_preserve_space_;
  std::map<PatternId, ChoiceId> leaves_;
  std::map<InsideId, std::vector<ChoiceId>> choices_in_;
};

}  // namespace hedge::compiler::migration
