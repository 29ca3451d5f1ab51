// The representation constraints (src-*) that one node of a schema document decides alone.
#include <string>
#include <utility>

#include "compiler/frontend/xsd/syntax/lexical.h"
#include "compiler/frontend/xsd/syntax/syntax.h"

namespace hedge::compiler::xsd {
namespace {

bool is_top(const Node& parent) { return parent.tag == Tag::schema || parent.tag == Tag::override; }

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

void check_element(const Node& node, const Node& parent, XsdVersion version, Errors& errors) {
  forbid_both(node, "default", "fixed", "src-element.1", errors);
  forbid_with_child(node, "type", node.child(Tag::simple_type), "src-element.3", errors);
  forbid_with_child(node, "type", node.child(Tag::complex_type), "src-element.3", errors);
  const Node* otherwise = nullptr;
  for (const Node& child : node.children) {
    if (child.tag != Tag::alternative) continue;
    if (otherwise != nullptr) {
      errors.add(otherwise->location, "src-element.5",
                 "only the last 'alternative' can be without a 'test'");
    }
    if (!child.has("test")) otherwise = &child;
  }
  if (is_top(parent)) return;

  forbid_both(node, "targetNamespace", "form", "src-element.4.2", errors);
  need_either(node, "name", "ref", "src-element.2.1", errors);
  forbid_both(node, "ref", "name", "src-element.2.1", errors);
  for (const char* own :
       {"type", "nillable", "default", "fixed", "form", "block", "targetNamespace"}) {
    forbid_both(node, "ref", own, "src-element.2.2", errors);
  }
  if (!node.children.empty()) {
    forbid_with_child(node, "ref", &node.children.front(), "src-element.2.2", errors);
  }
  if (version == XsdVersion::v1_0 && parent.tag == Tag::all && node.occurs("maxOccurs") > 1) {
    errors.suspect_xsd11();
    errors.add(node.location_of("maxOccurs"), "cos-all-limited.2",
               "an element of 'all' can occur once at most; more belongs to XSD 1.1");
  }
}

void check_attribute(const Node& node, const Node& parent, XsdVersion version, Errors& errors) {
  const Node* type = node.child(Tag::simple_type);
  forbid_both(node, "default", "fixed", "src-attribute.1", errors);
  forbid_with_child(node, "type", type, "src-attribute.4", errors);
  if (node.has("default") && node.get("use", "optional") != "optional") {
    errors.add(node.location_of("use"), "src-attribute.2",
               "an attribute with a default must be optional");
  }
  if (version == XsdVersion::v1_1 && node.has("fixed") && node.get("use") == "prohibited") {
    errors.add(node.location_of("use"), "src-attribute.5",
               "an attribute with a fixed value cannot be prohibited");
  }
  if (node.get("name") == "xmlns") {
    errors.add(node.location_of("name"), "no-xmlns", "an attribute cannot be named 'xmlns'");
  }
  if (is_top(parent)) return;

  forbid_both(node, "targetNamespace", "form", "src-attribute.6.2", errors);
  forbid_both(node, "ref", "targetNamespace", "src-attribute.6.1", errors);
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

void check_alternative(const Node& node, Errors& errors) {
  if (!node.children.empty()) {
    forbid_with_child(node, "type", &node.children.front(), "src-type-alternative", errors);
  } else if (!node.has("type")) {
    errors.add(node.location, "src-type-alternative",
               "'alternative' needs the attribute 'type', a 'simpleType' or a 'complexType'");
  }
}

void check_open_content(const Node& node, Errors& errors) {
  if (node.get("mode") == "none" && !node.children.empty()) {
    errors.add(node.location, "src-ct.4", "open content with the mode 'none' cannot have an 'any'");
  } else if (node.get("mode") != "none" && node.children.empty()) {
    errors.add(node.location, "src-ct.3", "open content needs an 'any', unless its mode is 'none'");
  }
}

// The schema for schemas asks this only of a restriction.
void check_model_after_open_content(const Node& restriction, Errors& errors) {
  const Node* open = restriction.child(Tag::open_content);
  const auto has = [&](Tag tag) { return restriction.child(tag) != nullptr; };
  if (open == nullptr || has(Tag::all) || has(Tag::choice) || has(Tag::sequence) || has(Tag::group))
    return;
  errors.add(
      open->location, "s4s-elt-must-match",
      "in a restriction, 'openContent' must be followed by 'all', 'choice', 'group' or 'sequence'");
}

void check_mixed(const Node& type, Errors& errors) {
  if (type.is_true("mixed") && type.child(Tag::simple_content) != nullptr) {
    errors.add(type.location_of("mixed"), "src-ct.1", "a type with simple content cannot be mixed");
  }
  const Node* content = type.child(Tag::complex_content);
  if (content != nullptr && content->has("mixed") && type.has("mixed") &&
      content->is_true("mixed") != type.is_true("mixed")) {
    errors.add(content->location_of("mixed"), "src-ct.5",
               "'complexType' and 'complexContent' must agree on 'mixed'");
  }
}

void check_identity_constraint(const Node& node, Errors& errors) {
  need_either(node, "name", "ref", "src-identity-constraint.1", errors);
  forbid_both(node, "name", "ref", "src-identity-constraint.1", errors);
  forbid_both(node, "ref", "refer", "src-identity-constraint.4", errors);
  if (!node.children.empty()) {
    forbid_with_child(node, "ref", &node.children.front(), "src-identity-constraint.4", errors);
  }
  if (!node.has("name")) return;
  if (node.child(Tag::selector) == nullptr || node.child(Tag::field) == nullptr) {
    errors.add(node.location, "src-identity-constraint.2", "'{0}' needs a 'selector' and a 'field'",
               node.xml.local());
  }
  if (node.tag == Tag::keyref && !node.has("refer")) {
    errors.add(node.location, "src-identity-constraint.3", "'keyref' needs the attribute 'refer'");
  }
}

void check_for_xsd11(const Node& node, Errors& errors) {
  switch (node.tag) {
    case Tag::alternative: return check_alternative(node, errors);
    case Tag::open_content: return check_open_content(node, errors);
    case Tag::restriction: return check_model_after_open_content(node, errors);
    case Tag::complex_type: return check_mixed(node, errors);
    case Tag::any:
    case Tag::any_attribute:
      return forbid_both(node, "namespace", "notNamespace", "src-wildcard", errors);
    case Tag::unique:
    case Tag::key:
    case Tag::keyref: return check_identity_constraint(node, errors);
    default: return;
  }
}

}  // namespace

void check_representation(const Node& node, const Node& parent, XsdVersion version,
                          Errors& errors) {
  if (version == XsdVersion::v1_1) check_for_xsd11(node, errors);
  if (node.has("minOccurs") || node.has("maxOccurs")) check_bounds(node, errors);
  switch (node.tag) {
    case Tag::schema: return check_namespace_name(node, "targetNamespace", errors);
    case Tag::import: return check_namespace_name(node, "namespace", errors);
    case Tag::element: return check_element(node, parent, version, errors);
    case Tag::attribute: return check_attribute(node, parent, version, errors);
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
      if (node.occurs("maxOccurs") > 1 ||
          (version == XsdVersion::v1_0 && node.occurs("maxOccurs") == 0)) {
        errors.add(node.location_of("maxOccurs"), "cos-all-limited.1.2",
                   "the maxOccurs of 'all' must be 1");
      }
      return;
    default: return;
  }
}

}  // namespace hedge::compiler::xsd
