// A document that an analysis has generated, as a tree that remembers the rule of each element.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

inline constexpr const char* xml_uri = "http://www.w3.org/XML/1998/namespace";
inline constexpr const char* xsi_uri = "http://www.w3.org/2001/XMLSchema-instance";

// The size of a document or of a part of one. An element costs more than many attributes, and an
// attribute more than a text, so the cheapest document has the fewest elements.
using Cost = std::uint64_t;

inline constexpr Cost text_cost = 1;
inline constexpr Cost attribute_cost = 16;
inline constexpr Cost element_cost = 4096;
// For xsi:type and for markup that carries no content: a plain document is a better example.
inline constexpr Cost unusual_markup_cost = 256 * element_cost;
inline constexpr Cost largest_document = 4'000'000 * element_cost;
// The cost of a value for which no text was found, although it is not proved that there is none.
// Every document that can be written costs less.
inline constexpr Cost doubtful = Cost{1} << 52;
inline constexpr Cost impossible = UINT64_MAX;

// Both saturate below `impossible`.
Cost plus(Cost a, Cost b);
Cost times(Cost cost, std::uint64_t count);

struct Value {
  ValueTypeId type = none<ValueTypeId>;
  Literal literal = {};
};

struct Attribute {
  NameId name;  // a wildcard stands for a name that the schema does not mention
  Value value;
  bool optional = false;  // the element stays valid without it
};

// What an element can hold besides children, attributes and text. Only a DTD restricts these.
struct Markup {
  bool comment = false;
  bool cdata = false;        // an empty section
  bool declaration = false;  // of a namespace that nothing uses
  bool any() const { return comment || cdata || declaration; }
};

// An element, or without a name a piece of text.
struct Node {
  NameId name = none<NameId>;
  DefinitionId definition = none<DefinitionId>;
  PatternId content = none<PatternId>;
  NameId xsi_type = none<NameId>;
  Markup markup = {};
  bool optional = false;  // the parent stays valid without it
  std::uint64_t copies = 1;
  std::vector<Attribute> attributes = {};
  std::vector<Node> children = {};
  Value text = {};

  bool is_text() const { return name == none<NameId>; }
};

Cost cost_of(const Node& node);

struct WritingOptions {
  std::map<std::string, std::string> renamed = {};   // namespaces to write in place of others
  std::map<std::string, std::string> prefixes = {};  // by namespace, where the prefix matters
  std::string comment = {};                          // before the root
  std::string entity = {};                           // the text "&entity;" is a reference to it
  bool standalone = false;  // it names an external DTD, and says that it does not depend on that
};

std::string write_document(const Node& root, const Grammar& grammar,
                           const WritingOptions& writing = {});

// The text with an escape for each character that could change how a terminal shows it. Tabs and
// line ends stay. `escape` has {0} for the code point.
std::string with_controls_escaped(std::string_view text, const char* escape);

// For messages: the local name, with its prefix if names are literal.
std::string short_name(NameId name, const Grammar& grammar);

}  // namespace hedge::compiler
