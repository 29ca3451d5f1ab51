// The schema for schemas, as a table: what each element of a schema document may carry and hold
// in each place where it can stand.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "compiler/frontend/xsd/syntax/syntax.h"

namespace hedge::compiler::xsd {

enum class Form : std::uint8_t {
  text,  // kept as written
  token,
  id,
  ncname,
  qname,
  qnames,
  uri,
  boolean,
  count,
  count_or_unbounded,
  one_of,      // one of the words
  some_of,     // #all, or a list of the words
  namespaces,  // a wildcard's
  excluded_namespaces,
  excluded_names,  // names, and the words
};

struct AttributeRule {
  std::string_view name;
  Form form;
  std::string_view words = {};
  bool required = false;
};

struct ElementRule;

// A place in an element's content, which any one of `choices` fills.
struct Slot {
  std::vector<const ElementRule*> choices = {};
  bool required = false;
  bool repeats = false;
  bool ends_content = false;
};

struct ElementRule {
  std::string_view name;
  Tag tag;
  std::vector<AttributeRule> attributes = {};
  std::vector<Slot> content = {};
};

const ElementRule& schema_rule(XsdVersion version);

bool is_xsd11_element(std::string_view name, Tag parent);
bool is_xsd11_attribute(std::string_view name, Tag owner);

}  // namespace hedge::compiler::xsd
