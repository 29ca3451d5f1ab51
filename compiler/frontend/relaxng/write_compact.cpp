// Tests: test/relaxng/convert.test.
#include "compiler/frontend/relaxng/write_compact.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <map>
#include <vector>

namespace hedge::compiler::relaxng {
namespace {

constexpr std::size_t longest_on_one_line = 80;
constexpr std::string_view namespace_of_xml = "http://www.w3.org/XML/1998/namespace";

// The operators have no precedence, so what has one must be in parentheses to be an operand.
struct CompactText {
  std::string text;
  bool has_operator = false;
};

bool fits_one_line(const std::string& text) {
  return text.size() <= longest_on_one_line && text.find('\n') == std::string::npos;
}

// "{ a }" or "(a)", or else the text on lines of its own.
std::string bracketed(const std::string& text, char open, char close) {
  const std::string space = open == '{' ? " " : "";
  if (fits_one_line(text)) return open + space + text + space + close;
  return open + ("\n  " + llvm::join(llvm::split(text, '\n'), "\n  ")) + "\n" + close;
}

std::string as_operand(const CompactText& part) {
  return part.has_operator ? bracketed(part.text, '(', ')') : part.text;
}

CompactText with_operator(const std::vector<CompactText>& parts, const std::string& sign) {
  if (parts.size() == 1) return parts[0];
  std::vector<std::string> operands;
  operands.reserve(parts.size());
  for (const CompactText& part : parts) operands.push_back(as_operand(part));
  const std::string line = llvm::join(operands, sign == "," ? ", " : " " + sign + " ");
  if (fits_one_line(line)) return {line, true};
  return {llvm::join(operands, sign == "," ? ",\n" : "\n" + sign + " "), true};
}

std::string compact_literal(std::string_view text) {
  std::string literal = "\"";
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool starts_escape = text.substr(i).starts_with("\\x");
    if (text[i] == '"') {
      literal += R"(" ~ '"' ~ ")";
    } else if (starts_escape || text[i] == '\n' || text[i] == '\r' || text[i] == '\t') {
      literal += "\\x{" + llvm::utohexstr(text[i]) + "}";
    } else {
      literal += text[i];
    }
  }
  return literal + '"';
}

std::string compact_identifier(const std::string& name) {
  const bool is_keyword =
      llvm::is_contained({"attribute", "default", "datatypes", "div", "element", "empty",
                          "external", "grammar", "include", "inherit", "list", "mixed", "namespace",
                          "notAllowed", "parent", "start", "string", "text", "token"},
                         name);
  return is_keyword ? "\\" + name : name;
}

// A QName without a prefix takes the default namespace, so one in no namespace allows no default.
bool has_unqualified_value(pugi::xml_node grammar) {
  return !grammar
              .find_node([](pugi::xml_node node) {
                return node.name() == std::string_view("value") && node.attribute("ns") &&
                       *node.attribute("ns").value() == '\0';
              })
              .empty();
}

class CompactWriter {
 public:
  explicit CompactWriter(pugi::xml_node grammar)
      : grammar_(grammar),
        inherited_uri_(grammar.attribute("ns").value()),
        default_uri_(has_unqualified_value(grammar) ? "" : inherited_uri_) {}

  std::string write() {
    std::string rules;
    for (const pugi::xml_node rule : grammar_.children()) {
      const pugi::xml_attribute name = rule.attribute("name");
      const std::string body = patterns_in(rule, ",").text;
      rules += "\n" + (name ? compact_identifier(name.value()) : "start") + " =";
      rules += fits_one_line(body) || body.starts_with("element ")
                   ? " " + body
                   : "\n  " + llvm::join(llvm::split(body, '\n'), "\n  ");
      rules += '\n';
    }
    std::string text = "default namespace = " + compact_literal(default_uri_) + "\n";
    for (const auto& [uri, prefix] : prefixes_) {
      text += "namespace " + prefix + " = " + compact_literal(uri) + "\n";
    }
    return text + rules;
  }

 private:
  std::string prefix_for(const std::string& uri) {
    if (uri == namespace_of_xml) return "xml";
    const std::string fresh = uri.empty() ? "local" : "ns" + std::to_string(prefixes_.size() + 1);
    return prefixes_.try_emplace(uri, fresh).first->second;
  }

  std::string qualified(const std::string& uri, const std::string& local, bool is_attribute) {
    const bool is_plain = is_attribute ? uri.empty() : uri == default_uri_;
    return is_plain ? local : prefix_for(uri) + ":" + local;
  }

  CompactText name_classes_in(pugi::xml_node parent, bool is_attribute) {
    std::vector<CompactText> parts;
    for (const pugi::xml_node child : parent.children()) {
      parts.push_back(name_class(child, is_attribute));
    }
    return with_operator(parts, "|");
  }

  CompactText name_class(pugi::xml_node node, bool is_attribute) {
    const std::string_view tag = node.name();
    const std::string uri = node.attribute("ns") ? node.attribute("ns").value() : inherited_uri_;
    if (tag == "choice") return name_classes_in(node, is_attribute);
    if (tag == "name") return {qualified(uri, node.child_value(), is_attribute)};
    const std::string wildcard = tag == "anyName" ? "*" : prefix_for(uri) + ":*";
    const pugi::xml_node except = node.child("except");
    if (!except) return {wildcard};
    return {wildcard + " - " + as_operand(name_classes_in(except, is_attribute)), true};
  }

  CompactText element_or_attribute(pugi::xml_node node, bool is_attribute) {
    pugi::xml_node first = node.first_child();
    std::string names;
    if (const pugi::xml_attribute name = node.attribute("name")) {
      names = qualified(is_attribute ? node.attribute("ns").value() : inherited_uri_, name.value(),
                        is_attribute);
    } else {
      names = name_class(first, is_attribute).text;
      first = first.next_sibling();
    }
    const std::string content = first ? patterns_from(first, ",").text : "text";
    return {node.name() + (" " + names) + " " + bracketed(content, '{', '}')};
  }

  CompactText data(pugi::xml_node node) {
    std::string text = std::string("xsd:") + node.attribute("type").value();
    std::vector<std::string> parameters;
    for (const pugi::xml_node parameter : node.children("param")) {
      parameters.push_back(parameter.attribute("name").value() +
                           (" = " + compact_literal(parameter.child_value())));
    }
    if (!parameters.empty()) text += " { " + llvm::join(parameters, " ") + " }";
    const pugi::xml_node except = node.child("except");
    if (!except) return {text};
    return {text + " - " + as_operand(patterns_in(except, "|")), true};
  }

  CompactText value(pugi::xml_node node) {
    std::string text = node.child_value();
    for (const pugi::xml_attribute binding : node.attributes()) {
      const llvm::StringRef name = binding.name();
      if (name != "ns" && !name.starts_with("xmlns:")) continue;
      const llvm::StringRef written = llvm::StringRef(text).trim();
      text = qualified(binding.value(), written.substr(written.find(':') + 1).str(), false);
    }
    const std::string type = node.attribute("type").value();
    return {(type.empty() ? "" : "xsd:" + type + " ") + compact_literal(text)};
  }

  CompactText patterns_from(pugi::xml_node first, const std::string& sign) {
    std::vector<CompactText> parts;
    for (; first; first = first.next_sibling()) parts.push_back(pattern(first));
    return with_operator(parts, sign);
  }

  CompactText patterns_in(pugi::xml_node parent, const std::string& sign) {
    return patterns_from(parent.first_child(), sign);
  }

  // A second suffix, as in `a*?`, needs parentheses too.
  CompactText repeated(pugi::xml_node node, char suffix) {
    CompactText body = patterns_in(node, ",");
    body.has_operator |= std::string_view("?*+").find(body.text.back()) != std::string_view::npos;
    return {as_operand(body) + suffix};
  }

  CompactText pattern(pugi::xml_node node) {
    const std::string tag = node.name();
    if (tag == "element" || tag == "attribute")
      return element_or_attribute(node, tag == "attribute");
    if (tag == "ref") return {compact_identifier(node.attribute("name").value())};
    if (tag == "group") return patterns_in(node, ",");
    if (tag == "choice") return patterns_in(node, "|");
    if (tag == "interleave") return patterns_in(node, "&");
    if (tag == "optional") return repeated(node, '?');
    if (tag == "zeroOrMore") return repeated(node, '*');
    if (tag == "oneOrMore") return repeated(node, '+');
    if (tag == "list") return {"list " + bracketed(patterns_in(node, ",").text, '{', '}')};
    if (tag == "data") return data(node);
    if (tag == "value") return value(node);
    return {tag};  // empty, text or notAllowed
  }

  pugi::xml_node grammar_;
  std::string inherited_uri_;  // of the names that give none in the XML syntax
  std::string default_uri_;
  std::map<std::string, std::string> prefixes_;  // by namespace
};

}  // namespace

std::string to_compact_syntax(pugi::xml_node grammar) { return CompactWriter(grammar).write(); }

}  // namespace hedge::compiler::relaxng
