// The syntax tree of XPath 3.1: a plain value, which other front ends may read, copy and build.
// Prefixes are resolved, abbreviations and arrows are spelled out, and parentheses are gone.
// Variables and functions are still names.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/support/diagnostic.h"
#include "runtime/xpath/format/program.h"

namespace hedge::compiler::xpath {

using namespace hedge::xpath;

inline constexpr std::string_view fn_namespace = "http://www.w3.org/2005/xpath-functions";

// XPath 1.0 is a mode: it has that version's numbers, conversions and comparisons, and accepts all
// of the later syntax and functions. XPath 2.0 refuses what came after it.
enum class Version : std::uint8_t { xpath1, xpath2, xpath31 };

struct StaticContext {
  Version version = Version::xpath31;
  std::map<std::string, std::string> namespaces = {};  // by prefix; `xml` is always bound
  std::string default_element_namespace = {};          // also of types
  std::string base_uri = {};
};

// xs, fn, math, map, array and xsi.
std::map<std::string, std::string> standard_namespaces();

struct Name {
  std::string uri = {};
  std::string local = {};
  std::string prefix = {};  // only for messages

  bool operator==(const Name& other) const { return local == other.local && uri == other.uri; }
  std::string written() const;
};

// Also the test of a step, whose type is Type::node.
struct SequenceType {
  Type type = Type::item;
  Occurrence occurrence = Occurrence::one;
  std::uint8_t kinds = all_kinds;         // of nodes, as bit_of() gives them
  std::optional<std::string> uri = {};    // nothing stands for any
  std::optional<std::string> local = {};  // also the target of a processing instruction
  Type annotation = Type::item;           // the T of element(N, T)
  bool is_nillable = false;
  // The element of document-node(E), the key and value of map(K, V), the member of array(M), or
  // the parameters and then the result of a function. None for `*`.
  std::vector<SequenceType> parts = {};

  static SequenceType any() { return {Type::item, Occurrence::any}; }
};

struct Parameter {
  Name name;
  SequenceType type = SequenceType::any();
};

// Each comment gives the fields that count, and then the operands in parentheses.
enum class ExprKind : std::uint8_t {
  literal,       // text, and in type.type: string, integer, decimal or double_float
  variable,      // name
  context_item,  //
  root,          // a leading `/`
  sequence,      // (parts...): none for the empty sequence
  range,         // (first, last)
  step,          // axis, type (predicates...)
  path,          // (left, right). a//b is (a/descendant-or-self::node())/b.
  filter,        // (items, predicate)
  simple_map,    // (items, body)
  union_of,      // (left, right)
  intersect,     // (left, right)
  except,        // (left, right)

  for_each,     // name (items, body)
  let,          // name (value, body). The value is computed only if it is used.
  some,         // name (items, condition)
  every,        // name (items, condition)
  conditional,  // (condition, then, otherwise)
  all_of,       // `and` (two or more)
  any_of,       // `or` (two or more)

  general_comparison,  // relation (left, right)
  value_comparison,    // relation (left, right)
  node_comparison,     // relation: equal for `is`, less for <<, greater for >> (left, right)
  arithmetic,          // operation (left, right)
  sign,                // operation: add or subtract (operand)

  instance_of,  // type (value)
  treat,        // type (value)
  cast,         // type (value)
  castable,     // type (value)

  call,                // name (arguments or placeholders...). a || b is concat(a, b).
  dynamic_call,        // (function, arguments or placeholders...)
  placeholder,         //
  function_reference,  // name, number: the arity
  inline_function,     // parameters, type: of the result (body)
  new_map,             // (key, value, key, value...)
  new_array,           // (members...)
  array_of_items,      // (items)
  lookup,              // (maps or arrays, keys), or without the keys for `?*`

  // The parser makes none of these. They are for the languages that hold XPath.
  current,  // Focus::current
  coerce,   // type, text: what the value is, for the error (value). Converts as for an argument.
  // number and detail become Op::a and Op::b, for Host::run_extension; type is what it gives
  // (operands...). The host evaluates the operands as it likes, under any focus with the same
  // locals.
  extension,
};

struct Expr {
  ExprKind kind = ExprKind::sequence;
  std::vector<Expr> operands = {};
  Name name = {};
  std::string text = {};
  SequenceType type = SequenceType::any();
  Axis axis = Axis::child;
  Relation relation = Relation::equal;
  Arithmetic operation = Arithmetic::add;
  std::uint32_t number = 0;
  std::uint32_t detail = 0;
  std::vector<Parameter> parameters = {};

  Location location = {};
  // The bytes of the expression's text that it was read from.
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  std::uint32_t height = 1;  // of the tree, which only the parser counts
  // The parser sets it on the root. Where it is null, that of the parent holds.
  std::shared_ptr<const StaticContext> context = {};
};

struct SourceText {
  std::string_view text;
  Location location = {};
  // The place of a byte of the text. Without it, all have `location`.
  std::function<Location(std::size_t offset)> locate = {};
};

// No tree is deeper. The passes and the evaluator recurse on it.
inline constexpr unsigned max_expression_depth = 400;

// The message of a static error ends with its code: "... [XPST0003]".
llvm::Expected<Expr> parse(const SourceText& source, std::shared_ptr<const StaticContext> context);
llvm::Expected<SequenceType> parse_sequence_type(const SourceText& source,
                                                 const StaticContext& context);

std::string to_string(const SequenceType& type);

}  // namespace hedge::compiler::xpath
