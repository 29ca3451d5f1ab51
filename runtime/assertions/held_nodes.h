// The parts of a document that open assertions will look at, in document order. It is a stack: what
// an element has added goes when its assertions have been checked, unless one around it needs it.
//
// Nested elements with assertions share it. Each gets a tree of its own only when it ends, because
// it must be the root of that tree.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/support/buffer.h"
#include "runtime/values/value_checker.h"

namespace hedge::assertions {

struct HeldNode {
  enum class Kind : std::uint8_t { element, attribute, binding, text };
  enum class Value : std::uint8_t {
    untyped,   // its value is its text
    atom,      // `text` is a value of `type`
    atoms,     // `atoms` are the items of a list, the member of a union, or a QName
    elements,  // it has only elements, and so no value
    nil,
  };

  Kind kind;
  Value value = Value::untyped;
  NameId name = foreign_name;
  std::uint32_t end = 0;  // of an element: the first node after it
  ValueTypeId type = none<ValueTypeId>;
  Slice text = {};
  Slice atoms = {};
  // Only if `name` does not say all: the name as written or a binding's prefix, and the namespace.
  Slice written = {};
  Slice uri = {};
};

struct HeldAtom {
  ValueTypeId type;
  Slice text;
  Slice uri;  // of a QName
};

class HeldNodes : AtomSink {
 public:
  enum class Status : std::uint8_t { good, too_large, out_of_memory };

  struct Mark {
    std::uint32_t nodes;
    std::uint32_t atoms;
    std::uint32_t text;
  };

  // Empties it. `context` resolves the prefixes in values.
  void reset(const ValueTables& tables, const ValueContext& context, std::uint64_t max_bytes);
  // A failure sticks, and after it no node may be read.
  Status status() const { return status_; }

  std::uint32_t add(HeldNode::Kind kind, NameId name = foreign_name) {
    const std::uint32_t index = size();
    if (!nodes_.emplace(kind, HeldNode::Value::untyped, name, index + 1))
      status_ = Status::out_of_memory;
    if (index >= most_nodes_) status_ = Status::too_large;
    return index;
  }
  // These are for the nodes that add() has returned.
  void set_name(std::uint32_t node, std::string_view written, std::string_view uri);
  // `type` has accepted the text, or is none.
  void set_value(std::uint32_t node, ValueTypeId type, std::string_view text,
                 ValueChecker& checker) {
    if (type == none<ValueTypeId> || status_ != Status::good) return set_text(node, text);
    if (!is_plain_atom(tables_->types[type])) return set_other_value(node, type, text, checker);
    HeldNode& held = nodes_[node];
    held.value = HeldNode::Value::atom;
    held.type = type;
    held.text = keep(text);
  }
  void set_text(std::uint32_t node, std::string_view text);
  void close(std::uint32_t element, HeldNode::Value value) {
    if (status_ != Status::good) return;
    nodes_[element].end = size();
    nodes_[element].value = value;
  }

  Mark mark() const {
    return {size(), static_cast<std::uint32_t>(atoms_.size()),
            static_cast<std::uint32_t>(text_.size())};
  }
  void release(Mark mark) {
    nodes_.truncate(mark.nodes);
    atoms_.truncate(mark.atoms);
    text_.truncate(mark.text);
  }

  std::uint32_t size() const { return static_cast<std::uint32_t>(nodes_.size()); }
  const HeldNode& operator[](std::uint32_t node) const { return nodes_[node]; }
  std::string_view operator[](Slice text) const { return {text_.data() + text.first, text.count}; }
  std::span<const HeldAtom> atoms_of(const HeldNode& node) const {
    return {atoms_.data() + node.atoms.first, node.atoms.count};
  }
  const ValueTables& value_tables() const { return *tables_; }

 private:
  void found(const values::Type& type, std::string_view text) override;
  static bool is_plain_atom(const values::Type& type) {
    return is_atomic(type.form) && type.form != values::Form::qualified_name &&
           type.form != values::Form::notation;
  }
  void set_other_value(std::uint32_t node, ValueTypeId type, std::string_view text,
                       ValueChecker& checker);
  Slice keep(std::string_view text) {
    const std::size_t first = text_.size();
    if (first + text.size() + nodes_.size() * sizeof(HeldNode) + atoms_.size() * sizeof(HeldAtom) >
        max_bytes_) {
      status_ = Status::too_large;
    } else if (!text_.append(text)) {
      status_ = Status::out_of_memory;
    }
    return {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(text_.size() - first)};
  }

  const ValueTables* tables_ = nullptr;
  const ValueContext* context_ = nullptr;
  std::uint64_t max_bytes_ = 0;
  std::uint64_t most_nodes_ = 0;
  Status status_ = Status::good;
  Buffer<HeldNode> nodes_;
  Buffer<HeldAtom> atoms_;
  Buffer<char> text_;
};

}  // namespace hedge::assertions
