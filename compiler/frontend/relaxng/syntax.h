// One tree for both syntaxes of RELAX NG. Annotations are gone and prefixes are resolved, but a
// file's tree does not yet depend on the file that refers to it, so each file is parsed once.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/source/sources.h"

namespace hedge::compiler::relaxng {

inline constexpr std::string_view structure_namespace = "http://relaxng.org/ns/structure/1.0";
inline constexpr std::string_view xsd_library = "http://www.w3.org/2001/XMLSchema-datatypes";
// RELAX NG spells it without the final slash that Namespaces in XML has.
inline constexpr std::string_view reserved_namespace = "http://www.w3.org/2000/xmlns";

enum class NodeId : std::uint32_t {};

enum class NodeKind : std::uint8_t {
  element,    // children: a name class and a pattern
  attribute,  // the same
  group,
  interleave,
  choice,  // of patterns or of name classes
  optional,
  zero_or_more,
  one_or_more,
  list,
  mixed,
  ref,
  parent_ref,
  empty,
  text,
  value,
  data,  // children: its parameters, then the exception if there is one
  not_allowed,
  external_ref,
  grammar,
  param,
  define,  // the start is the one without a name
  div,
  include,
  name,
  any_name,  // children: the exception if there is one
  ns_name,   // the same
};

enum class Combine : std::uint8_t { unspecified, choice, interleave };

// Nothing stands for the namespace that the referring file passes on.
using Namespace = std::optional<std::string>;

struct Node {
  NodeKind kind;
  Location location;
  std::vector<NodeId> children = {};
  std::string name = {};     // a local name, or that of a definition, a datatype or a parameter
  std::string text = {};     // of a value or a parameter; the URI of another file
  std::string library = {};  // of a datatype
  // Of a name; the one that another file inherits; for a value, the one that `prefix` is bound to.
  Namespace ns = {};
  std::string prefix = {};  // the one that a value would have as a QName
  Combine combine = Combine::unspecified;
  NodeId target = none<NodeId>;  // the root of the file that `text` names
};

struct Syntax {
  IndexVector<NodeId, Node> nodes;
  NodeId root = none<NodeId>;

  // A single operand stands for itself.
  NodeId join(NodeKind kind, Location location, std::vector<NodeId> operands);
};

// Each adds one file's nodes and returns their root.
llvm::Expected<NodeId> parse_xml(const Sources& sources, FileId file, Syntax& syntax);
llvm::Expected<NodeId> parse_compact(const Sources& sources, FileId file, Syntax& syntax);

// A file with all that it refers to.
llvm::Expected<Syntax> parse_files(Sources& sources, FileId file);

bool starts_ncname(char32_t c);
bool is_ncname(std::string_view text);
// What would be the prefix if the text were a QName.
std::string_view prefix_of(std::string_view text);
llvm::Error check_library_uri(std::string_view uri, Location location);
llvm::Error check_href(std::string_view href, Location location);

}  // namespace hedge::compiler::relaxng
