// An XSLT stylesheet as a plain value: the part of XSLT 1.0 to 3.0 that rule sets and migrations
// use. Its modules are joined, its expressions parsed and its shorthands spelled out. Whatever else
// a stylesheet holds is refused by name when it is read.
// Tests: test/rules/xslt*.test.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/source/sources.h"
#include "compiler/xpath/syntax/syntax.h"
#include "runtime/xslt/operations.h"

namespace hedge::compiler::xslt {

using hedge::xslt::Grouping;
using xpath::Expr;
using xpath::Name;

inline constexpr std::string_view xsl_namespace = "http://www.w3.org/1999/XSL/Transform";

// An attribute value template. Its fixed parts are string literals, and there are none if it is
// empty.
using ValueTemplate = std::vector<Expr>;
// Its text, if it has no other parts.
std::optional<std::string> fixed_text(const ValueTemplate& parts);

struct Instruction;
using Body = std::vector<Instruction>;

// Also a parameter, or the value that is passed for one.
struct Variable {
  Name name;
  Location location = {};
  std::optional<Expr> select = {};
  Body body;  // without `type`, it is the content of a new document
  std::optional<xpath::SequenceType> type = {};
  bool is_parameter = false;
  bool is_required = false;
  bool is_tunnel = false;
};

struct SortKey {
  Expr select;
  ValueTemplate order = {};
  ValueTemplate data_type = {};
};

// Each comment gives the fields that count. "Content" is `select` if there is one, or else `body`.
enum class InstructionKind : std::uint8_t {
  text,      // value: literal text or xsl:text
  value_of,  // content, and the separator in `value`
  sequence,  // content
  copy_of,   // select, copies_namespaces
  copy,      // body, copies_namespaces: of the context item
  // Literal elements are read as these too. A literal one has its attributes at the start of
  // `body`.
  element,          // name or computed_name, namespaces, body
  attribute,        // name or computed_name, content, and the separator in `value`
  comment,          // content
  instruction,      // the target in `value`, content
  binding,          // xsl:namespace: the prefix in `value`, content
  document,         // body
  variable,         // variables: one, whose scope is the rest of the body that it stands in
  choose,           // body: `when`s. xsl:if is read as this.
  when,             // select: the test, or none for xsl:otherwise; body
  for_each,         // select, sort_keys, body. xsl:perform-sort is read as this.
  for_each_group,   // select, grouping, key, sort_keys, body
  apply_templates,  // select, name: the mode, sort_keys, variables
  call_template,    // name, variables
  next_match,       // variables
  analyze_string,   // select, value: the expression, flags, body: two `sequence`s, for a match and
                    // not
  map,              // body, which gives maps
  map_entry,        // key, content
  terminate,        // content: an xsl:message that stops. Other messages are dropped.
};

struct ComputedName {
  ValueTemplate name;
  std::optional<ValueTemplate> uri;  // without it, the prefix is one of Instruction::namespaces
};

// The unnamed mode has the empty name.
inline const Name current_mode{"", "#current"};
inline const Name all_modes{"", "#all"};

struct Instruction {
  InstructionKind kind;
  Location location = {};
  std::optional<Expr> select = {};
  Body body = {};
  Name name = {};
  std::optional<ComputedName> computed_name = {};
  std::map<std::string, std::string> namespaces =
      {};  // by prefix: those that a literal element copies
  ValueTemplate value = {};
  ValueTemplate flags = {};
  std::optional<Expr> key = {};
  std::vector<Variable> variables = {};
  std::vector<SortKey> sort_keys = {};
  Grouping grouping = Grouping::by;
  bool copies_namespaces = true;
};

// A template with `match`, with `name`, or with both.
struct Template {
  Location location;
  std::optional<Expr> match = {};  // see patterns.h
  std::optional<Name> name = {};
  std::vector<Name> modes = {};
  std::optional<double> priority = {};
  unsigned precedence = 0;  // of its module: one that imports has a higher one
  std::vector<Variable> parameters = {};
  std::optional<xpath::SequenceType> type = {};
  Body body = {};
};

struct Function {
  Name name;
  Location location;
  std::vector<Variable> parameters = {};
  std::optional<xpath::SequenceType> type = {};
  Body body = {};
};

struct Key {
  Name name;
  Expr match;
  Body use;
};

// What a mode does with a node that no template matches.
enum class NoMatch : std::uint8_t {
  text_only_copy,
  shallow_copy,
  deep_copy,
  shallow_skip,
  deep_skip,
  fail
};

struct Mode {
  Name name;
  NoMatch no_match;
};

// One name test of xsl:strip-space or xsl:preserve-space.
struct SpaceRule {
  std::optional<std::string> uri;  // nothing stands for any
  std::optional<std::string> local;
  bool strips;
};

// Of declarations with one name, only those that count are kept.
struct Stylesheet {
  std::vector<Template> templates;  // in the order of their declarations
  std::vector<Function> functions;
  std::vector<Variable> variables;
  std::vector<Key> keys;
  std::vector<Mode> modes;  // those with an xsl:mode
  std::vector<SpaceRule> space_rules;
  std::map<std::string, std::string> output;  // the attributes of xsl:output
};

llvm::Expected<Stylesheet> read_stylesheet(Sources& sources, FileId file);

}  // namespace hedge::compiler::xslt
