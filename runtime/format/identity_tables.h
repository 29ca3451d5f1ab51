// Keys, key references and uniqueness constraints as the runtime reads them.
//
// All selectors and fields are one trie, read upwards: from an element's name to its parent's, and
// so on. An element thus meets only the paths that end at it, however many the schema has.
#pragma once

#include <cstdint>

#include "runtime/support/arrays.h"

namespace hedge {

enum class PathNodeId : std::uint32_t {};

namespace tables {

enum class ConstraintKind : std::uint8_t { unique, key, key_reference, nillable, skipped };

struct Constraint {
  Slice name;
  Slice fields;
  ConstraintId refers_to;
  Slice referrers;  // the key references that refer to it
  ConstraintKind kind;
  // Each field is one named attribute of the selected element, so its start tag settles the key.
  bool direct;
  // Every path of the selector starts with `.//`: a scope selects all that those inside it do.
  bool any_depth;
  bool unused = false;
};

struct Field {
  Slice written;
  NameId attribute;  // of a direct constraint
};

// A path that ends at the current element, or at one of its attributes.
struct PathEnd {
  ConstraintId constraint;
  std::uint32_t field;      // its index in the constraint, or `selector`
  std::uint32_t distance;   // levels up to where the path starts
  std::uint32_t any_depth;  // it may also start above that
  // Of a field: a name test, or none for the element itself. Of a selector: an attribute without
  // which the element has no value and is no error, or none.
  NameId attribute;
  auto operator<=>(const PathEnd&) const = default;

  static constexpr std::uint32_t selector = UINT32_MAX;
};

// A name test is a name, a namespace's `others` for `p:*`, or foreign_name for `*`.
struct PathEdge {
  NameId test;
  PathNodeId target;
};

struct PathNode {
  Slice ends;
  Slice edges;  // sorted by test, for the next element up
};

// What the constraints want of the elements of one name.
struct Interest {
  Slice nodes;       // first_nodes: where its name leads in the trie
  Slice attributes;  // attribute_tests: no other attribute is looked at
  // Zero if, unless it is a scope, nothing happens at its end tag.
  std::uint32_t needs_end;
};

}  // namespace tables

template <template <class> class Array>
struct IdentityArrays {
  // By NameId: 1 if a selector or a field can end at an element of this name. Empty if none can.
  Array<std::uint8_t> watched;
  Array<tables::Interest> interests;  // by NameId, and as long as `watched`
  // By ValueTypeId: 1 for text that has no simple type, and so gives a field no value.
  Array<std::uint8_t> untyped;
  Array<tables::Constraint> constraints;
  Array<tables::Field> fields;
  Array<ConstraintId> referrers;
  Array<tables::PathNode> nodes;
  Array<tables::PathEdge> edges;
  Array<tables::PathEnd> ends;
  Array<PathNodeId> first_nodes;
  Array<NameId> attribute_tests;
  Array<char> text;

  template <class F>
  constexpr void for_each(F&& f) {
    const auto each = [&](auto&... arrays) { (f(arrays), ...); };
    each(watched, interests, untyped, constraints, fields, referrers, nodes, edges, ends,
         first_nodes, attribute_tests, text);
  }
};

using IdentityTables = IdentityArrays<View>;

}  // namespace hedge
