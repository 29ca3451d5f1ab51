// Node tests and sequence types, read and written.
#include <algorithm>
#include <bit>

#include "compiler/support/xml_names.h"
#include "compiler/xpath/syntax/parser.h"

namespace hedge::compiler::xpath {
namespace {

using tree::Kind;

// In the order of Kind.
constexpr std::string_view kind_names[] = {"document-node", "element", "attribute",
                                           "text",          "comment", "processing-instruction",
                                           "namespace-node"};

std::string list_of(std::span<const SequenceType> types) {
  std::string text;
  for (const SequenceType& type : types) text += (text.empty() ? "" : ", ") + to_string(type);
  return text;
}

std::string kind_test_text(const SequenceType& type) {
  if (!std::has_single_bit(type.kinds))
    return type.kinds == all_kinds ? "node()" : "(element() | document-node())";
  std::string text =
      std::string(kind_names[std::countr_zero(type.kinds)]) + "(" + list_of(type.parts);
  if (type.uri || type.local || type.annotation != Type::item) {
    text += type.uri     ? (type.uri->empty() && type.local ? "" : "Q{" + *type.uri + "}")
            : type.local ? "*:"
                         : "";
    text += type.local.value_or("*");
  }
  if (type.annotation != Type::item)
    text += format(", {0}{1}", name_of(type.annotation), type.is_nillable ? "?" : "");
  return text + ")";
}

std::string item_type_text(const SequenceType& type) {
  if (type.type == Type::node) return kind_test_text(type);
  if (type.parts.empty()) return std::string(name_of(type.type));
  if (type.type != Type::function)
    return (type.type == Type::map ? "map(" : "array(") + list_of(type.parts) + ")";
  const std::string text = "function(" +
                           list_of(std::span(type.parts).first(type.parts.size() - 1)) + ") as " +
                           to_string(type.parts.back());
  return type.occurrence == Occurrence::one ? text : "(" + text + ")";
}

}  // namespace

std::string to_string(const SequenceType& type) {
  const char* const sign = type.occurrence == Occurrence::optional ? "?"
                           : type.occurrence == Occurrence::some   ? "+"
                           : type.occurrence == Occurrence::any    ? "*"
                                                                   : "";
  return item_type_text(type) + sign;
}

bool Parser::is_kind_name(std::string_view word) {
  return std::ranges::count(kind_names, word) != 0 || word == "node" || word == "schema-element" ||
         word == "schema-attribute";
}

bool Parser::sees_kind_test() const { return peek(1).is("(") && is_kind_name(peek().written); }

SequenceType Parser::node_test(Axis axis) {
  if (sees_kind_test()) return kind_test();
  const Kind kind = axis == Axis::attribute    ? Kind::attribute
                    : axis == Axis::namespaces ? Kind::binding
                                               : Kind::element;
  SequenceType test = {Type::node, Occurrence::one, bit_of(kind)};
  if (accept("*")) return test;
  if (peek().kind != Token::Kind::name) fail_to_find("a name or a kind of node");
  const Token& token = take();
  if (token.prefix != "*") {
    test.uri = namespace_of(
        token, kind == Kind::element ? std::string_view(context_.default_element_namespace) : "");
  }
  if (token.local != "*") test.local = token.local;
  return test;
}

SequenceType Parser::kind_test() {
  const Token& word = take();
  SequenceType test = {Type::node};
  const auto* const found = std::ranges::find(kind_names, word.written);
  if (found != std::end(kind_names)) test.kinds = bit_of(static_cast<Kind>(found - kind_names));
  expect("(");
  if (word.written.starts_with("schema-")) {
    fail(word,
         format("{0}({1}) needs a declaration, and no schema is imported", word.written,
                name("").written()),
         "XPST0008");
  } else if (peek().is(")")) {
    if (word.is("namespace-node")) require_version_3(word);
  } else if (word.is("element") || word.is("attribute")) {
    name_and_annotation(test);
  } else if (word.is("document-node") && (peek().is("element") || peek().is("schema-element"))) {
    test.parts.push_back(kind_test());
  } else if (word.is("processing-instruction") &&
             (peek().is_ncname() || peek().kind == Token::Kind::string)) {
    const Token& target = take();
    test.uri = "";
    test.local = target.is_ncname() ? target.written : trim(target.value);
    if (!is_ncname(*test.local) && context_.version != Version::xpath1) {
      fail(target, "the target of a processing instruction must be a name", "XPTY0004");
    }
  }
  expect(")");
  return test;
}

void Parser::name_and_annotation(SequenceType& test) {
  const bool is_element = test.kinds == bit_of(Kind::element);
  if (!accept("*")) {
    const Name written =
        name(is_element ? std::string_view(context_.default_element_namespace) : "");
    test.uri = written.uri;
    test.local = written.local;
  }
  if (!accept(",")) return;
  test.annotation = schema_type("XPST0008");
  test.is_nillable = is_element && accept("?");
}

Type Parser::schema_type(std::string_view code) {
  const Token& token = peek();
  const Name written = name(context_.default_element_namespace);
  const Type type = written.uri == xsd_namespace ? find_schema_type(written.local) : Type::empty;
  if (type == Type::empty)
    fail(token, format("there is no built-in type named '{0}'", written.written()), code);
  return type;
}

SequenceType Parser::cast_target() {
  const Token& token = peek();
  const Type type = schema_type("XPST0051");
  if (type == Type::notation || type == Type::any_atomic || type >= Type::any_simple_type) {
    fail(token, format("nothing can be cast to {0}", name_of(type)),
         type > Type::any_simple_type ? "XPST0051" : "XPST0080");
  }
  return {type, accept("?") ? Occurrence::optional : Occurrence::one};
}

SequenceType Parser::sequence_type() {
  if (peek().is("empty-sequence") && peek(1).is("(")) {
    take();
    take();
    expect(")");
    return {Type::empty, Occurrence::zero};
  }
  SequenceType type = item_type();
  type.occurrence = accept("?")   ? Occurrence::optional
                    : accept("*") ? Occurrence::any
                    : accept("+") ? Occurrence::some
                                  : Occurrence::one;
  return type;
}

SequenceType Parser::item_type() {
  const Nested nested(*this);
  if (sees_kind_test()) return kind_test();
  if (peek().is("(")) {
    require_version_3(take());
    const SequenceType type = item_type();
    expect(")");
    return type;
  }
  if (peek(1).is("(")) {
    if (peek().is("function") || peek().is("map") || peek().is("array")) return function_type();
    if (!accept("item")) fail_to_find("a type");
    expect("(");
    expect(")");
    return {};
  }
  const Token& token = peek();
  const Type type = schema_type("XPST0051");
  if (!is_atomic(type)) fail(token, format("{0} is not an atomic type", name_of(type)), "XPST0051");
  return {type};
}

SequenceType Parser::function_type() {
  SequenceType type = {peek().is("map")     ? Type::map
                       : peek().is("array") ? Type::array
                                            : Type::function};
  require_version_3(take());
  expect("(");
  if (accept("*")) {
    expect(")");
    return type;
  }
  if (type.type == Type::map) {
    if (peek(1).is("(") || peek().is("(")) fail_to_find("an atomic type");
    type.parts.push_back(item_type());
    expect(",");
  }
  if (type.type != Type::function || !peek().is(")")) type.parts.push_back(sequence_type());
  while (type.type == Type::function && accept(",")) type.parts.push_back(sequence_type());
  expect(")");
  if (type.type == Type::function) {
    expect("as");
    type.parts.push_back(sequence_type());
  }
  return type;
}

}  // namespace hedge::compiler::xpath
