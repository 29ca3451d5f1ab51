// A document as a tree, and the many ways to write one tree as XML.
#pragma once

#include <compare>
#include <map>
#include <string>
#include <vector>

#include "test/unit/properties/dice.h"

namespace hedge::properties {

struct Name {
  std::string uri;
  std::string local;
  auto operator<=>(const Name&) const = default;
};

// An element, or with an empty name a text.
struct Node {
  Name name;
  std::map<Name, std::string> attributes = {};
  std::vector<Node> children = {};
  std::string text = {};

  static Node of_text(std::string text) { return {.name = {}, .text = std::move(text)}; }
  bool is_text() const { return name.local.empty(); }
  bool has_elements() const;
  // Its own, without that of the elements in it.
  std::string whole_text() const;
};

// The element and all those in it, in document order.
std::vector<Node*> elements_of(Node& root);

// Chances are in percent. The default style is plain and has no choices in it.
struct Style {
  bool default_namespace = false;
  std::string prefix_stem = "n";
  std::size_t rebinding = 0;  // of an element declaring a prefix of its own
  std::size_t single_quotes = 0;
  std::size_t loose_tags = 0;  // white space inside tags, and `<a></a>` for `<a/>`
  std::size_t asides = 0;      // comments and processing instructions
  std::size_t escapes = 0;     // character references and CDATA sections
  std::size_t entities = 0;    // of an element's children standing in an internal entity
  std::string indent = {};     // between child elements

  static Style random(Dice& dice);
};

std::string write_xml(const Node& root, const Style& style, Dice& dice);

}  // namespace hedge::properties
