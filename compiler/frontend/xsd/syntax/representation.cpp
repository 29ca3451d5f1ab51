// The representation constraints (src-*) that one node of a schema document decides alone.
#include <string>
#include <utility>

#include "compiler/frontend/xsd/syntax/lexical.h"
#include "compiler/frontend/xsd/syntax/syntax.h"

namespace hedge::compiler::xsd {
namespace {

void forbid_both(const Node& node, std::string_view one, std::string_view other,
                 std::string_view rule, Errors& errors) {
  if (node.has(one) && node.has(other)) {
    errors.add(node.location_of(other), rule, "'{0}' cannot have both '{1}' and '{2}'",
               node.xml.local(), one, other);
  }
}

void need_either(const Node& node, std::string_view one, std::string_view other,
                 std::string_view rule, Errors& errors) {
  if (!node.has(one) && !node.has(other)) {
    errors.add(node.location, rule, "'{0}' needs '{1}' or '{2}'", node.xml.local(), one, other);
  }
}

void forbid_with_child(const Node& node, std::string_view attribute, const Node* child,
                       std::string_view rule, Errors& errors) {
  if (child != nullptr && node.has(attribute)) {
    errors.add(child->location, rule, "'{0}' cannot have both the attribute '{1}' and a '{2}'",
               node.xml.local(), attribute, child->xml.local());
  }
}

// A type is given by an attribute or written in place.
void check_type_source(const Node& node, std::string_view attribute, std::string_view rule,
                       Errors& errors) {
  const Node* inside = node.child(Tag::simple_type);
  if (node.tag != Tag::union_type) forbid_with_child(node, attribute, inside, rule, errors);
  if (inside == nullptr && node.get(attribute).empty()) {
    errors.add(node.location, rule, "'{0}' needs the attribute '{1}' or a 'simpleType'",
               node.xml.local(), attribute);
  }
}

void check_bounds(const Node& node, Errors& errors) {
  const std::string_view min = node.get("minOccurs", "1");
  const std::string_view max = node.get("maxOccurs", "1");
  const auto low = significant_digits(min);
  const auto high = significant_digits(max);
  if (low && high && std::pair(low->size(), *low) > std::pair(high->size(), *high)) {
    errors.add(node.location, "p-props-correct.2.1",
               "minOccurs is {0}, which is more than maxOccurs, {1}", min, max);
  }
}

void check_element(const Node& node, const Node& parent, Errors& errors) {
  forbid_both(node, "default", "fixed", "src-element.1", errors);
  forbid_with_child(node, "type", node.child(Tag::simple_type), "src-element.3", errors);
  forbid_with_child(node, "type", node.child(Tag::complex_type), "src-element.3", errors);
  if (parent.tag == Tag::schema) return;

  need_either(node, "name", "ref", "src-element.2.1", errors);
  forbid_both(node, "ref", "name", "src-element.2.1", errors);
  for (const char* own : {"type", "nillable", "default", "fixed", "form", "block"}) {
    forbid_both(node, "ref", own, "src-element.2.2", errors);
  }
  if (!node.children.empty()) {
    forbid_with_child(node, "ref", &node.children.front(), "src-element.2.2", errors);
  }
  if (parent.tag == Tag::all && node.occurs("maxOccurs") > 1) {
    errors.add(node.location_of("maxOccurs"), "cos-all-limited.2",
               "an element of 'all' can occur once at most; more belongs to XSD 1.1");
  }
}

void check_attribute(const Node& node, const Node& parent, Errors& errors) {
  const Node* type = node.child(Tag::simple_type);
  forbid_both(node, "default", "fixed", "src-attribute.1", errors);
  forbid_with_child(node, "type", type, "src-attribute.4", errors);
  if (node.has("default") && node.get("use", "optional") != "optional") {
    errors.add(node.location_of("use"), "src-attribute.2",
               "an attribute with a default must be optional");
  }
  if (node.get("name") == "xmlns") {
    errors.add(node.location_of("name"), "no-xmlns", "an attribute cannot be named 'xmlns'");
  }
  if (parent.tag == Tag::schema) return;

  need_either(node, "name", "ref", "src-attribute.3.1", errors);
  forbid_both(node, "ref", "name", "src-attribute.3.1", errors);
  forbid_both(node, "ref", "type", "src-attribute.3.2", errors);
  forbid_both(node, "ref", "form", "src-attribute.3.2", errors);
  forbid_with_child(node, "ref", type, "src-attribute.3.2", errors);
}

void check_namespace_name(const Node& node, std::string_view attribute, Errors& errors) {
  if (node.has(attribute) && node.get(attribute).empty()) {
    errors.add(node.location_of(attribute), "s4s-att-invalid-value",
               "'{0}' cannot be empty; leave it out to mean no namespace", attribute);
  }
}

}  // namespace

void check_representation(const Node& node, const Node& parent, Errors& errors) {
  if (node.has("minOccurs") || node.has("maxOccurs")) check_bounds(node, errors);
  switch (node.tag) {
    case Tag::schema: return check_namespace_name(node, "targetNamespace", errors);
    case Tag::import: return check_namespace_name(node, "namespace", errors);
    case Tag::element: return check_element(node, parent, errors);
    case Tag::attribute: return check_attribute(node, parent, errors);
    case Tag::notation: return need_either(node, "public", "system", "n-props-correct", errors);
    case Tag::list: return check_type_source(node, "itemType", "src-simple-type.3", errors);
    case Tag::union_type:
      return check_type_source(node, "memberTypes", "src-union-memberTypes-or-simpleTypes", errors);
    case Tag::restriction:
      if (parent.tag == Tag::simple_type) {
        check_type_source(node, "base", "src-simple-type.2", errors);
      }
      return;
    case Tag::all:
      if (node.occurs("maxOccurs") != 1) {
        errors.add(node.location_of("maxOccurs"), "cos-all-limited.1.2",
                   "the maxOccurs of 'all' must be 1");
      }
      return;
    default: return;
  }
}

}  // namespace hedge::compiler::xsd
