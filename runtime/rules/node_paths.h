// Says where a node is in its tree.
#pragma once

#include <cstdint>

#include "runtime/support/text_builder.h"
#include "runtime/tree/tree.h"

namespace hedge::rules {

class NodePaths {
 public:
  enum class Form : std::uint8_t {
    written,   // as in other errors: /order/item[2]/@sku
    expanded,  // XPath that needs no prefixes: /Q{uri}order[1]/Q{uri}item[2]/@sku
  };

  // Before the first path in each tree.
  void forget() { places_.clear(); }
  // A very long path keeps its last steps.
  void write(const tree::Tree& tree, tree::NodeIndex node, Form form, TextBuilder& out);

 private:
  void write_step(const tree::Tree& tree, tree::NodeIndex node, Form form, TextBuilder& out);
  // All the children of a parent are numbered at once, so many findings take no quadratic time.
  bool number_children(const tree::Tree& tree, tree::NodeIndex parent);

  Buffer<std::uint32_t> places_;  // by node: among its siblings of the same name, or 0 if not known
  Buffer<tree::NodeIndex> children_;
};

}  // namespace hedge::rules
