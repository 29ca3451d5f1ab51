#include "runtime/xpath/items/nodes.h"

#include <algorithm>

#include "runtime/support/characters.h"

namespace hedge::xpath {

std::size_t sort_nodes(std::span<Item> nodes) {
  const auto is_before = [](const Item& a, const Item& b) { return precedes(a, b); };
  if (!std::is_sorted(nodes.begin(), nodes.end(), is_before)) {
    std::sort(nodes.begin(), nodes.end(), is_before);
  }
  return std::unique(nodes.begin(), nodes.end(), is_same_node) - nodes.begin();
}

std::span<const QName> bindings_in_scope(Workspace& workspace, const tree::Tree& document,
                                         tree::NodeIndex element) {
  List<QName> found(workspace);
  found.push({xml_namespace, "xml", "xml"});
  for (; element != tree::no_node; element = document.parent(element)) {
    workspace.spend(1);
    for (const tree::Binding& binding : document.bindings(element)) {
      const std::string_view prefix = document.prefix(binding);
      workspace.spend(found.size());
      if (std::ranges::none_of(found, [&](const QName& inner) { return inner.prefix == prefix; })) {
        found.push({document.uri(binding), prefix, prefix});
      }
    }
  }
  const QName* const end = std::remove_if(found.begin(), found.end(),
                                          [](const QName& name) { return name.uri.empty(); });
  if (end - found.begin() > INT16_MAX) workspace.fail_at_limit("too many namespaces are in scope");
  return {found.begin(), end};
}

QName name_of(Workspace& workspace, Item node) {
  const tree::Tree& document = *node.document;
  const tree::NodeIndex index = node.index();
  if (node.extra != 0)
    return {{}, {}, bindings_in_scope(workspace, document, index)[node.extra - 1].prefix};
  return {document.uri(index), document.prefix(index), document.local_name(index)};
}

Item parent_of(Item node) {
  const tree::NodeIndex parent =
      node.extra != 0 ? node.index() : node.document->parent(node.index());
  return parent == tree::no_node ? Item() : make_node(*node.document, parent);
}

std::string_view binding_uri(Workspace& workspace, Item node) {
  return bindings_in_scope(workspace, *node.document, node.index())[node.extra - 1].uri;
}

}  // namespace hedge::xpath
