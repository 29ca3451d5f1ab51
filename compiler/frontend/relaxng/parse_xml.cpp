// The XML syntax: section 3 of the specification, and the first steps of section 4, which drop
// annotations and hand `ns` and `datatypeLibrary` down. Tests: test/relaxng/xml-syntax.test.
#include <algorithm>
#include <initializer_list>
#include <map>
#include <span>

#include "compiler/frontend/relaxng/syntax.h"
#include "compiler/source/uri.h"
#include "compiler/source/xml_document.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::relaxng {
namespace {

// What an element inherits from those around it. The texts belong to the document.
struct Inherited {
  std::optional<std::string_view> ns;
  std::string_view library;
  std::string base;  // xml:base, as seen from the file

  Namespace space() const { return ns ? Namespace(*ns) : std::nullopt; }
};

// An element of RELAX NG whose attributes and text have been checked.
struct Construct {
  XmlElement element;
  Inherited context;
  std::vector<XmlElement> children = {};  // without annotations

  std::string_view name() const { return element.local(); }
  Location location() const { return element.location(); }
};

using Elements = std::span<const XmlElement>;

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

bool takes_attribute(std::string_view element, std::string_view attribute) {
  if (attribute == "name") {
    return is_one_of(element, {"ref", "element", "attribute", "define", "param", "parentRef"});
  }
  if (attribute == "type") return is_one_of(element, {"data", "value"});
  if (attribute == "href") return is_one_of(element, {"externalRef", "include"});
  return attribute == "combine" && is_one_of(element, {"define", "start"});
}

llvm::Error read_attributes(const XmlElement& element, Inherited& context) {
  for (const XmlAttribute& attribute : element.attributes()) {
    if (attribute.uri == xml_namespace && attribute.local == "base") {
      context.base = apply_base(attribute.value, context.base);
    } else if (attribute.uri == structure_namespace) {
      return error_at(attribute.location,
                      "attribute '{0}' must not be in the namespace of RELAX NG [RELAX NG 3]",
                      attribute.local);
    } else if (!attribute.uri.empty()) {
      continue;
    } else if (attribute.local == "ns") {
      context.ns = attribute.value;
    } else if (attribute.local == "datatypeLibrary") {
      HEDGE_CHECK(check_library_uri(attribute.value, attribute.location));
      context.library = attribute.value;
    } else if (!takes_attribute(element.local(), attribute.local)) {
      return error_at(attribute.location, "attribute '{0}' is not allowed on '{1}' [RELAX NG 3]",
                      attribute.local, element.local());
    }
  }
  return llvm::Error::success();
}

llvm::Error misplaced(const XmlElement& element, std::string_view expected) {
  return error_at(element.location(), "'{0}' is not allowed here; expected {1} [RELAX NG 3]",
                  element.local(), expected);
}

llvm::Error expect_end(const Construct& parent, Elements rest) {
  if (rest.empty()) return llvm::Error::success();
  return misplaced(rest[0], compiler::format("the end of '{0}'", parent.name()));
}

llvm::Expected<std::string_view> required(const Construct& construct, std::string_view name) {
  if (const auto value = construct.element.attribute(name)) return *value;
  return error_at(construct.location(), "'{0}' needs the attribute '{1}' [RELAX NG 3]",
                  construct.name(), name);
}

llvm::Expected<std::string> required_ncname(const Construct& construct, std::string_view name) {
  HEDGE_TRY(const std::string_view value, required(construct, name));
  if (is_ncname(trim(value))) return std::string(trim(value));
  return error_at(construct.location(), "'{0}' is not a name without a colon [RELAX NG 3]", value);
}

class XmlParser {
 public:
  explicit XmlParser(Syntax& syntax) : syntax_(syntax) {}

  llvm::Expected<NodeId> pattern(const XmlElement& element, const Inherited& outer) {
    using Reader = llvm::Expected<NodeId> (XmlParser::*)(const Construct&, NodeKind);
    static const std::map<std::string_view, std::pair<NodeKind, Reader>> readers = {
        {"element", {NodeKind::element, &XmlParser::named}},
        {"attribute", {NodeKind::attribute, &XmlParser::named}},
        {"group", {NodeKind::group, &XmlParser::combination}},
        {"interleave", {NodeKind::interleave, &XmlParser::combination}},
        {"choice", {NodeKind::choice, &XmlParser::combination}},
        {"optional", {NodeKind::optional, &XmlParser::wrapper}},
        {"zeroOrMore", {NodeKind::zero_or_more, &XmlParser::wrapper}},
        {"oneOrMore", {NodeKind::one_or_more, &XmlParser::wrapper}},
        {"list", {NodeKind::list, &XmlParser::wrapper}},
        {"mixed", {NodeKind::mixed, &XmlParser::wrapper}},
        {"ref", {NodeKind::ref, &XmlParser::leaf}},
        {"parentRef", {NodeKind::parent_ref, &XmlParser::leaf}},
        {"empty", {NodeKind::empty, &XmlParser::leaf}},
        {"text", {NodeKind::text, &XmlParser::leaf}},
        {"notAllowed", {NodeKind::not_allowed, &XmlParser::leaf}},
        {"value", {NodeKind::value, &XmlParser::value}},
        {"data", {NodeKind::data, &XmlParser::data}},
        {"externalRef", {NodeKind::external_ref, &XmlParser::file_reference}},
        {"grammar", {NodeKind::grammar, &XmlParser::grammar}},
    };
    const auto found = readers.find(element.local());
    if (found == readers.end()) return misplaced(element, "a pattern");
    HEDGE_TRY(const Construct construct, enter(element, outer));
    return (this->*found->second.second)(construct, found->second.first);
  }

 private:
  llvm::Expected<Construct> enter(const XmlElement& element, const Inherited& outer) {
    Construct construct{element, outer};
    HEDGE_CHECK(read_attributes(element, construct.context));
    const bool holds_text = is_one_of(element.local(), {"value", "param", "name"});
    if (!holds_text && !is_blank(element.text())) {
      return error_at(element.location(), "text is not allowed in '{0}' [RELAX NG 3]",
                      element.local());
    }
    for (const XmlElement& child : element.children()) {
      if (holds_text) return misplaced(child, "text only");
      if (child.uri() == structure_namespace) construct.children.push_back(child);
    }
    return construct;
  }

  NodeId add(NodeKind kind, const Construct& construct, std::vector<NodeId> children = {}) {
    return syntax_.nodes.add({kind, construct.location(), std::move(children)});
  }

  llvm::Expected<NodeId> patterns(const Construct& parent, Elements elements, NodeKind kind) {
    if (elements.empty()) {
      return error_at(parent.location(), "'{0}' needs a pattern [RELAX NG 3]", parent.name());
    }
    std::vector<NodeId> operands;
    for (const XmlElement& element : elements) {
      HEDGE_TRY(const NodeId operand, pattern(element, parent.context));
      operands.push_back(operand);
    }
    return syntax_.join(kind, parent.location(), std::move(operands));
  }

  llvm::Expected<NodeId> combination(const Construct& construct, NodeKind kind) {
    return patterns(construct, construct.children, kind);
  }

  llvm::Expected<NodeId> wrapper(const Construct& construct, NodeKind kind) {
    HEDGE_TRY(const NodeId body, combination(construct, NodeKind::group));
    return add(kind, construct, {body});
  }

  llvm::Expected<NodeId> leaf(const Construct& construct, NodeKind kind) {
    HEDGE_CHECK(expect_end(construct, construct.children));
    const NodeId id = add(kind, construct);
    if (kind == NodeKind::ref || kind == NodeKind::parent_ref) {
      HEDGE_TRY(syntax_.nodes[id].name, required_ncname(construct, "name"));
    }
    return id;
  }

  llvm::Expected<NodeId> named(const Construct& construct, NodeKind kind) {
    Elements rest = construct.children;
    HEDGE_TRY(const NodeId names, leading_names(construct, rest));
    if (kind == NodeKind::attribute) {
      if (rest.empty()) return add(kind, construct, {names, add(NodeKind::text, construct)});
      HEDGE_CHECK(expect_end(construct, rest.subspan(1)));
    }
    HEDGE_TRY(const NodeId content, patterns(construct, rest, NodeKind::group));
    return add(kind, construct, {names, content});
  }

  // The `name` attribute, or else the first child, which is taken from `rest`.
  llvm::Expected<NodeId> leading_names(const Construct& construct, Elements& rest) {
    if (const auto name = construct.element.attribute("name")) {
      const bool inherits = construct.name() == "element" || construct.element.attribute("ns");
      return qualified_name(construct, *name, inherits ? construct.context.space() : "");
    }
    if (rest.empty()) {
      return error_at(construct.location(), "'{0}' needs a name [RELAX NG 3]", construct.name());
    }
    const XmlElement& first = rest[0];
    rest = rest.subspan(1);
    return name_class(first, construct.context);
  }

  llvm::Expected<NodeId> qualified_name(const Construct& construct, std::string_view written,
                                        Namespace space) {
    const std::string_view prefix = prefix_of(written);
    const std::string_view local = trim(written).substr(prefix.empty() ? 0 : prefix.size() + 1);
    if (!is_ncname(local) || (!prefix.empty() && !is_ncname(prefix))) {
      return error_at(construct.location(), "'{0}' is not a name [RELAX NG 3]", written);
    }
    if (!prefix.empty()) {
      space = construct.element.resolve_prefix(prefix);
      if (!space) {
        return error_at(construct.location(), "prefix '{0}' is not declared [RELAX NG 4.10]",
                        prefix);
      }
    }
    const NodeId id = add(NodeKind::name, construct);
    syntax_.nodes[id].name = local;
    syntax_.nodes[id].ns = std::move(space);
    return id;
  }

  llvm::Expected<NodeId> name_class(const XmlElement& element, const Inherited& outer) {
    if (!is_one_of(element.local(), {"name", "choice", "anyName", "nsName"})) {
      return misplaced(element, "a name: 'name', 'anyName', 'nsName' or a 'choice' of them");
    }
    HEDGE_TRY(const Construct construct, enter(element, outer));
    if (construct.name() == "choice") return name_choice(construct);
    if (construct.name() != "name") return wildcard(construct);
    return qualified_name(construct, element.text(), construct.context.space());
  }

  llvm::Expected<NodeId> name_choice(const Construct& construct) {
    if (construct.children.empty()) {
      return error_at(construct.location(), "'{0}' needs a name [RELAX NG 3]", construct.name());
    }
    std::vector<NodeId> operands;
    for (const XmlElement& child : construct.children) {
      HEDGE_TRY(const NodeId operand, name_class(child, construct.context));
      operands.push_back(operand);
    }
    return syntax_.join(NodeKind::choice, construct.location(), std::move(operands));
  }

  // The `except` that must be all of `rest`.
  llvm::Expected<Construct> final_except(const Construct& parent, Elements rest) {
    if (rest[0].local() != "except") {
      return misplaced(rest[0], parent.name() == "data" ? "'param' or 'except'" : "'except'");
    }
    HEDGE_CHECK(expect_end(parent, rest.subspan(1)));
    return enter(rest[0], parent.context);
  }

  llvm::Expected<NodeId> wildcard(const Construct& construct) {
    const NodeId id =
        add(construct.name() == "anyName" ? NodeKind::any_name : NodeKind::ns_name, construct);
    syntax_.nodes[id].ns = construct.context.space();
    if (construct.children.empty()) return id;
    HEDGE_TRY(const Construct except, final_except(construct, construct.children));
    HEDGE_TRY(const NodeId excluded, name_choice(except));
    syntax_.nodes[id].children = {excluded};
    return id;
  }

  llvm::Expected<NodeId> value(const Construct& construct, NodeKind kind) {
    Node node{kind, construct.location()};
    node.name = "token";
    if (construct.element.attribute("type")) {
      HEDGE_TRY(node.name, required_ncname(construct, "type"));
      node.library = construct.context.library;
    }
    node.text = construct.element.text();
    node.ns = construct.context.space();
    if (const std::string_view prefix = prefix_of(node.text); !prefix.empty()) {
      if (const auto uri = construct.element.resolve_prefix(prefix)) {
        node.prefix = prefix;
        node.ns = *uri;
      }
    }
    return syntax_.nodes.add(std::move(node));
  }

  llvm::Expected<NodeId> param(const XmlElement& element, const Inherited& outer) {
    HEDGE_TRY(const Construct construct, enter(element, outer));
    const NodeId id = add(NodeKind::param, construct);
    HEDGE_TRY(syntax_.nodes[id].name, required_ncname(construct, "name"));
    syntax_.nodes[id].text = element.text();
    return id;
  }

  llvm::Expected<NodeId> data(const Construct& construct, NodeKind kind) {
    const NodeId id = add(kind, construct);
    HEDGE_TRY(syntax_.nodes[id].name, required_ncname(construct, "type"));
    syntax_.nodes[id].library = construct.context.library;
    Elements rest = construct.children;
    for (; !rest.empty() && rest[0].local() == "param"; rest = rest.subspan(1)) {
      HEDGE_TRY(const NodeId parameter, param(rest[0], construct.context));
      syntax_.nodes[id].children.push_back(parameter);
    }
    if (rest.empty()) return id;
    HEDGE_TRY(const Construct except, final_except(construct, rest));
    HEDGE_TRY(const NodeId excluded, combination(except, NodeKind::choice));
    syntax_.nodes[id].children.push_back(excluded);
    return id;
  }

  llvm::Expected<NodeId> file_reference(const Construct& construct, NodeKind kind) {
    HEDGE_TRY(const std::string_view href, required(construct, "href"));
    HEDGE_CHECK(check_href(href, construct.location()));
    HEDGE_TRY(const NodeId id, kind == NodeKind::include ? components(construct, kind, true)
                                                         : leaf(construct, kind));
    syntax_.nodes[id].text = apply_base(trim(href), construct.context.base);
    syntax_.nodes[id].ns = construct.context.space();
    return id;
  }

  llvm::Expected<NodeId> grammar(const Construct& construct, NodeKind kind) {
    return components(construct, kind, false);
  }

  llvm::Expected<NodeId> components(const Construct& parent, NodeKind kind, bool in_include) {
    std::vector<NodeId> children;
    for (const XmlElement& child : parent.children) {
      HEDGE_TRY(const NodeId id, component(child, parent.context, in_include));
      children.push_back(id);
    }
    return add(kind, parent, std::move(children));
  }

  llvm::Expected<NodeId> component(const XmlElement& element, const Inherited& outer,
                                   bool in_include) {
    const bool is_include = !in_include && element.local() == "include";
    if (!is_include && !is_one_of(element.local(), {"define", "start", "div"})) {
      return misplaced(element, in_include ? "'define', 'div' or 'start'"
                                           : "'define', 'div', 'include' or 'start'");
    }
    HEDGE_TRY(const Construct construct, enter(element, outer));
    if (is_include) return file_reference(construct, NodeKind::include);
    if (construct.name() == "div") return components(construct, NodeKind::div, in_include);
    return definition(construct);
  }

  llvm::Expected<NodeId> definition(const Construct& construct) {
    HEDGE_TRY(const NodeId id, wrapper(construct, NodeKind::define));
    Node& node = syntax_.nodes[id];
    if (construct.name() == "start") {
      HEDGE_CHECK(expect_end(construct, Elements(construct.children).subspan(1)));
    } else {
      HEDGE_TRY(node.name, required_ncname(construct, "name"));
    }
    const auto combine = construct.element.attribute("combine");
    if (!combine) return id;
    if (!is_one_of(trim(*combine), {"choice", "interleave"})) {
      return error_at(node.location,
                      "'combine' is '{0}'; expected 'choice' or 'interleave' [RELAX NG 3]",
                      *combine);
    }
    node.combine = trim(*combine) == "choice" ? Combine::choice : Combine::interleave;
    return id;
  }

  Syntax& syntax_;
};

}  // namespace

llvm::Expected<NodeId> parse_xml(const Sources& sources, FileId file, Syntax& syntax) {
  HEDGE_TRY(const std::unique_ptr<XmlDocument> document, read_xml(sources, file));
  const XmlElement root = document->root();
  if (root.uri() != structure_namespace) {
    return error_at(root.location(), "'{0}' is not in the namespace of RELAX NG, '{1}'",
                    root.local(), structure_namespace);
  }
  return XmlParser(syntax).pattern(root, {});
}

}  // namespace hedge::compiler::relaxng
