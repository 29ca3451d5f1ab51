// A document's elements in order, for what looks up or across the tree.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "compiler/analysis/documents/document.h"

namespace hedge::compiler {

class ElementIndex {
 public:
  enum class Index : std::uint32_t {};
  struct Entry {
    Node* node;
    Index parent;
    std::vector<Index> children = {};
  };

  ElementIndex(Node& root, const Names& names);

  Node& operator[](Index index) const { return *entries_[index].node; }
  Index parent(Index index) const { return entries_[index].parent; }
  IdRange<Index> ids() const { return entries_.ids(); }
  std::size_t size() const { return entries_.size(); }
  bool is_within(Index index, Index ancestor) const;

  // The elements that the paths' steps lead to.
  std::vector<Index> select(Index from, std::span<const IdentityPath> paths) const;
  std::vector<Value*> field(Index from, const IdentityField& field) const;
  // Empty unless each field has one value.
  std::vector<Value*> tuple(Index from, const IdentityConstraint& constraint) const;

 private:
  Index add(Node& node, Index parent);

  const Names& names_;
  IndexVector<Index, Entry> entries_;
};

// The attributes' values and the element's own.
std::vector<Value*> values_in(Node& element);

}  // namespace hedge::compiler
