// Nodes as items, namespace nodes among them.
#pragma once

#include <span>
#include <string_view>

#include "runtime/xpath/items/workspace.h"

namespace hedge::xpath {

inline bool is_same_node(Item a, Item b) {
  return a.document == b.document && a.size == b.size && a.extra == b.extra;
}

inline bool precedes(Item a, Item b) {
  if (a.document != b.document) {
    if (a.document->rank != b.document->rank) return a.document->rank < b.document->rank;
    return a.integer < b.integer;
  }
  return a.size != b.size ? a.size < b.size : a.extra < b.extra;
}

// Sorts nodes into document order, drops repeats, and returns how many are left.
std::size_t sort_nodes(std::span<Item> nodes);

// The bindings in scope at an element, with that of `xml`, in the order of its namespace nodes.
std::span<const QName> bindings_in_scope(Workspace& workspace, const tree::Tree& document,
                                         tree::NodeIndex element);

// The local name is empty for a node that has no name.
QName name_of(Workspace& workspace, Item node);
// Empty for a root.
Item parent_of(Item node);

std::string_view binding_uri(Workspace& workspace, Item namespace_node);
inline std::string_view string_value(Workspace& workspace, Item node) {
  return node.extra == 0 ? node.document->string_value(node.index()) : binding_uri(workspace, node);
}

}  // namespace hedge::xpath
