// Adds start tags to the held nodes, and keeps the attributes that alternatives inherit.
#pragma once

#include <cstddef>
#include <span>

#include "runtime/assertions/held_nodes.h"
#include "runtime/format/tables.h"
#include "runtime/observers/observer.h"

namespace hedge::assertions {

class TagHolder {
 public:
  explicit TagHolder(HeldNodes& held) : held_(held) {}

  // Without `needs_namespaces`, prefixes and bindings are left out.
  void reset(const Tables& tables, const ObservedDocument& document, bool needs_namespaces);

  // The element stays open. One that may be the root of a tree gets all the bindings in scope.
  void hold(const ElementStart& element, bool with_attributes, bool may_be_root);
  // A closed element without types, which has the inherited attributes as its own.
  void hold_for_alternatives(const StartTag& tag);

  // `names` are sorted.
  void inherit(const ElementStart& element, std::span<const NameId> names);
  // At the end of any element.
  void forget_inherited(std::size_t depth) {
    for (; !inherited_.empty() && inherited_.back().depth == depth; inherited_.pop()) {
      inherited_text_.truncate(inherited_.back().first);
      nearest_[inherited_.back().slot] = inherited_.back().hidden;
    }
  }

 private:
  struct Inherited {
    std::size_t depth;
    NameId name;
    std::size_t first;  // in inherited_text_
    std::size_t size;
    std::size_t slot;    // in nearest_
    std::size_t hidden;  // what the slot had before
  };

  std::string_view uri_of(NameId name) const { return tables_->uri_of(tables_->names[name].space); }
  std::uint32_t hold_name(HeldNode::Kind kind, NameId id, const QualifiedName& name);
  std::uint32_t hold_supplied_attribute(NameId name);
  void hold_bindings(const StartTag& tag, bool may_be_root);

  HeldNodes& held_;
  const Tables* tables_ = nullptr;
  const ObservedDocument* document_ = nullptr;
  bool needs_namespaces_ = false;
  Buffer<Inherited> inherited_;
  Buffer<char> inherited_text_;
  // The names that have been inherited so far, and for each its last place in inherited_, plus one.
  Buffer<NameId> names_;
  Buffer<std::size_t> nearest_;
};

}  // namespace hedge::assertions
