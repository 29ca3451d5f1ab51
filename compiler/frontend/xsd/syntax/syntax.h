// Reading: a schema document becomes a tree that is known to follow the schema for schemas and the
// representation constraints that need no other document. Annotations are checked and dropped.
// Tests: test/xsd/syntax.test.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/frontend/xsd/syntax/errors.h"
#include "compiler/source/xml_document.h"
#include "compiler/values/value_types.h"

namespace hedge::compiler::xsd {

enum class Tag : std::uint8_t {
  schema,
  include,
  import,
  redefine,
  override,
  annotation,
  prose,  // appinfo and documentation
  notation,
  element,
  attribute,
  attribute_group,
  any_attribute,
  simple_type,
  list,
  union_type,
  facet,
  complex_type,
  simple_content,
  complex_content,
  restriction,
  extension,
  group,
  all,
  choice,
  sequence,
  any,
  unique,
  key,
  keyref,
  selector,
  field,
  alternative,
  assertion,  // of a complex type; that of a simple type is a facet
  open_content,
};

struct Node {
  Tag tag;
  XmlElement xml;
  Location location;
  // Those in no namespace. Values are trimmed, but for `default`, `fixed` and a facet's `value`.
  std::vector<XmlAttribute> attributes = {};
  std::vector<Node> children = {};
  std::string message = {};  // of an assertion: the author's words for its failure

  const XmlAttribute* find(std::string_view name) const;
  bool has(std::string_view name) const { return find(name) != nullptr; }
  std::string_view get(std::string_view name, std::string_view otherwise = {}) const;
  bool is_true(std::string_view name) const;
  // Of the attribute, or else of the element.
  Location location_of(std::string_view name) const;
  const Node* child(Tag wanted) const;
  // minOccurs or maxOccurs. A number that no document can reach is cut down to fit.
  std::uint64_t occurs(std::string_view name) const;
};

struct Dialect {
  XsdVersion version;
  bool has_conditions;  // vc: attributes leave elements out
};

Node read_syntax(XmlElement root, Dialect dialect, ValueTypes& values, Errors& errors);

// The rules that tie a node's attributes and children to each other.
void check_representation(const Node& node, const Node& parent, XsdVersion version, Errors& errors);

}  // namespace hedge::compiler::xsd
