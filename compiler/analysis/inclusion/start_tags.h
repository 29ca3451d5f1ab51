// The start tags of one type, sorted by which threads they start in it and in its counterparts.
//
// The attributes are decided one name at a time. After each, all that matters is what is left of
// the variants' formulas, so tags that leave the same share a vertex, as in a decision diagram.
// Each operand of a formula joins in only when its first attribute is decided.
// Cost: attributes times vertices; optional attributes that all types agree on add no vertex.
#pragma once

#include <cstdint>
#include <vector>

#include "compiler/analysis/inclusion/threads.h"

namespace hedge::compiler {

enum class TagVertexId : std::uint32_t {};

// One attribute, or its absence if the name is none.
struct TagEdge {
  TagVertexId from;
  Attribute attribute;
};

struct TagClass {
  TagVertexId vertex;
  Cost cost;
  ThreadSet own;
  ThreadSet counterparts;
};

struct StartTags {
  enum class Trouble : std::uint8_t {
    nothing,
    too_many,
    mixed_wildcard,  // attributes under one wildcard may differ in the types that they satisfy
  };

  // The edges into each vertex, none for the first. Without Detail::exact, the cheapest alone; with
  // it, a value's type is exactly the texts that lead along the edge.
  IndexVector<TagVertexId, std::vector<TagEdge>> edges;
  std::vector<NameId> keys;  // as from representative_names
  std::vector<TagClass> tags;
  Trouble trouble = Trouble::nothing;
  std::size_t work = 0;

  std::vector<Attribute> example(TagVertexId vertex) const;
};

// With `needs_counterpart`, tags that start no counterpart are left out.
StartTags find_start_tags(Threads& threads, TypeId own, const std::vector<TypeId>& counterparts,
                          Detail detail, std::size_t budget, bool needs_counterpart = false);

}  // namespace hedge::compiler
