#include "compiler/analysis/documents/document.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <pugixml.hpp>
#include <set>
#include <sstream>

#include "compiler/analysis/documents/text_solver.h"
#include "runtime/support/utf8.h"

namespace hedge::compiler {
namespace {

constexpr Cost most = impossible - 1;

// The root's namespace is the default one if nothing needs the absence of one. All prefixes are
// declared on the root, but for those of QName values, which are declared where they are used.
class Writer {
 public:
  Writer(const Grammar& grammar, const WritingOptions& writing)
      : grammar_(grammar), names_(grammar.names), options_(writing) {}

  std::string run(const Node& root) {
    if (!is_literal() && !needs_no_default(root) &&
        !options_.prefixes.contains(uri_of(root.name))) {
      default_uri_ = uri_of(root.name);
    }
    pugi::xml_node top = write_element(root, xml_);
    for (auto entry = prefixes_.rbegin(); entry != prefixes_.rend(); ++entry) {
      top.prepend_attribute(("xmlns:" + entry->second).c_str()) = entry->first.c_str();
    }
    if (!default_uri_.empty()) top.prepend_attribute("xmlns") = default_uri_.c_str();
    if (!options_.comment.empty()) {
      xml_.prepend_child(pugi::node_comment).set_value((" " + options_.comment + " ").c_str());
    }
    declare_entities(top);
    pugi::xml_node declaration = xml_.prepend_child(pugi::node_declaration);
    declaration.append_attribute("version") = "1.0";
    declaration.append_attribute("encoding") = "UTF-8";
    std::ostringstream out;
    if (options_.standalone) {
      // A standalone document may not have white space between children.
      declaration.append_attribute("standalone") = "yes";
      for (const pugi::xml_node part : xml_.children()) {
        part.print(out, "", pugi::format_raw);
        out << '\n';
      }
    } else {
      xml_.save(out, "  ");
    }
    std::string text = with_controls_escaped(out.str(), "&#{0};");
    const std::size_t reference =
        options_.entity.empty() ? text.npos : text.find("&amp;" + options_.entity + ";");
    return reference == text.npos ? text : text.erase(reference + 1, 4);
  }

 private:
  bool is_literal() const { return grammar_.naming == Naming::literal; }

  std::string renamed(const std::string& uri) const {
    const auto entry = options_.renamed.find(uri);
    return entry == options_.renamed.end() ? uri : entry->second;
  }

  std::string uri_of(NameId name) const {
    if (name != foreign_name) return renamed(names_.uri(names_.space(name)));
    std::string uri = is_literal() ? "other" : "urn:example:other";
    while (names_.find(uri, "") != foreign_name) uri += "-x";
    return uri;
  }

  // Wildcards with different numbers get different names.
  std::string local_of(NameId name, std::size_t number) const {
    if (!names_.is_wildcard(name)) return names_.local(name);
    std::string local = number == 0 ? "any" : "any" + std::to_string(number);
    if (name == foreign_name) return local;
    while (names_.find(names_.uri(names_.space(name)), local) != name) local += "-x";
    return local;
  }

  bool needs_no_default(const Value& value) const {
    return value.type != none<ValueTypeId> && roles_of(grammar_.values, value.type).qualified_name;
  }

  bool needs_no_default(const Node& node) const {
    if (node.is_text()) return needs_no_default(node.text);
    const auto plain = [&](NameId name) { return name != none<NameId> && uri_of(name).empty(); };
    return plain(node.name) || plain(node.xsi_type) ||
           std::ranges::any_of(node.attributes,
                               [&](auto& a) { return needs_no_default(a.value); }) ||
           std::ranges::any_of(node.children, [&](auto& child) { return needs_no_default(child); });
  }

  std::string prefix_of(const std::string& uri) {
    if (is_literal()) return uri;
    if (uri == xml_uri) return "xml";
    const auto [entry, added] = prefixes_.try_emplace(uri);
    if (!added) return entry->second;
    const auto wanted = options_.prefixes.find(uri);
    entry->second = wanted != options_.prefixes.end() ? wanted->second
                    : uri == xsi_uri                  ? "xsi"
                                                      : "ns" + std::to_string(prefixes_.size());
    return entry->second;
  }

  std::string qualify(const std::string& uri, const std::string& local, bool takes_default) {
    if (uri.empty() || (takes_default && uri == default_uri_)) return local;
    return prefix_of(uri) + ":" + local;
  }

  // The value's own prefixes give way to the document's.
  std::string text_of_value(const Value& value) {
    const std::string& text = value.literal.text;
    llvm::SmallVector<llvm::StringRef> tokens;
    llvm::SplitString(text, tokens);
    const Roles roles =
        value.type == none<ValueTypeId> ? Roles{} : roles_of(grammar_.values, value.type);
    if (roles.entity && !is_literal()) entities_.insert(tokens.begin(), tokens.end());
    if (value.literal.bindings.empty() || is_literal()) return text;
    std::vector<std::string> written;
    for (const llvm::StringRef token : tokens) {
      const auto [first, second] = token.split(':');
      const auto bound = value.literal.bindings.find(second.empty() ? "" : first.str());
      written.push_back(
          bound == value.literal.bindings.end()
              ? token.str()
              : qualify(renamed(bound->second), (second.empty() ? first : second).str(), true));
    }
    return roles.qualified_name ? llvm::join(written, " ") : text;
  }

  void write_attributes(const Node& node, pugi::xml_node element) {
    if (node.xsi_type != none<NameId>) {
      const std::string type = qualify(uri_of(node.xsi_type), local_of(node.xsi_type, 0), true);
      element.append_attribute(qualify(xsi_uri, "type", false).c_str()) = type.c_str();
    }
    std::size_t wildcards = 0;
    for (const Attribute& attribute : node.attributes) {
      const std::size_t number = names_.is_wildcard(attribute.name) ? wildcards++ : 0;
      const std::string name =
          qualify(uri_of(attribute.name), local_of(attribute.name, number), false);
      element.append_attribute(name.c_str()) = text_of_value(attribute.value).c_str();
    }
    if (node.markup.declaration) element.append_attribute("xmlns:unused") = "urn:example:unused";
  }

  pugi::xml_node write_element(const Node& node, pugi::xml_node parent) {
    pugi::xml_node element =
        parent.append_child(qualify(uri_of(node.name), local_of(node.name, 0), true).c_str());
    write_attributes(node, element);
    if (node.markup.comment) {
      // The empty texts keep indentation away from the comment.
      element.append_child(pugi::node_pcdata);
      element.append_child(pugi::node_comment).set_value(" a comment ");
      element.append_child(pugi::node_pcdata);
    }
    if (node.markup.cdata) element.append_child(pugi::node_cdata);
    for (const Node& child : node.children) {
      if (!child.is_text()) {
        const pugi::xml_node first = write_element(child, element);
        for (std::uint64_t i = 1; i < child.copies; ++i) element.append_copy(first);
      } else if (!child.text.literal.text.empty()) {
        element.append_child(pugi::node_pcdata).set_value(text_of_value(child.text).c_str());
      }
    }
    return element;
  }

  void declare_entities(pugi::xml_node top) {
    const bool has_external_subset = !options_.entity.empty() || options_.standalone;
    if (entities_.empty() && !has_external_subset) return;
    // A schema's entities stand in for those of an external subset.
    std::string subset =
        std::string(top.name()) + (has_external_subset ? " SYSTEM \"schema.dtd\"" : "");
    if (!entities_.empty()) subset += " [\n  <!NOTATION data SYSTEM \"data\">\n";
    for (const std::string& name : entities_) {
      subset += "  <!ENTITY " + name + " SYSTEM \"data\" NDATA data>\n";
    }
    xml_.insert_child_before(pugi::node_doctype, top)
        .set_value((entities_.empty() ? subset : subset + "]").c_str());
  }

  const Grammar& grammar_;
  const Names& names_;
  const WritingOptions& options_;
  pugi::xml_document xml_;
  std::string default_uri_;
  std::map<std::string, std::string> prefixes_;
  std::set<std::string> entities_;
};

}  // namespace

Cost plus(Cost a, Cost b) {
  if (a == impossible || b == impossible) return impossible;
  return b > most - a ? most : a + b;
}

Cost times(Cost cost, std::uint64_t count) {
  if (count == 0) return 0;
  if (cost == impossible) return impossible;
  return cost > most / count ? most : cost * count;
}

Cost cost_of(const Node& node) {
  if (node.is_text()) return node.text.literal.text.empty() ? 0 : text_cost;
  Cost cost = element_cost + (node.markup.any() ? unusual_markup_cost : 0) +
              (node.xsi_type == none<NameId> ? 0 : unusual_markup_cost) +
              node.attributes.size() * attribute_cost;
  for (const Node& child : node.children) cost = plus(cost, cost_of(child));
  return times(cost, node.copies);
}

std::string write_document(const Node& root, const Grammar& grammar,
                           const WritingOptions& writing) {
  return Writer(grammar, writing).run(root);
}

std::string with_controls_escaped(std::string_view text, const char* escape) {
  // This one mark of direction may be part of a name, where XML has no escapes.
  constexpr char32_t arabic_letter_mark = 0x61c;
  std::string escaped;
  while (!text.empty()) {
    const Decoded next = decode_utf8(text);
    const std::size_t size = std::max<std::size_t>(next.size, 1);
    if (next.size != 0 && next.code >= 0x7f && next.code != arabic_letter_mark &&
        moves_the_cursor(next.code)) {
      escaped += format(escape, static_cast<std::uint32_t>(next.code));
    } else {
      escaped += text.substr(0, size);
    }
    text.remove_prefix(size);
  }
  return escaped;
}

std::string short_name(NameId name, const Grammar& grammar) {
  const Names& names = grammar.names;
  if (names.is_wildcard(name)) return names.describe(name);
  const std::string& uri = names.uri(names.space(name));
  const std::string prefix = grammar.naming == Naming::literal ? uri
                             : uri == xml_uri                  ? "xml"
                             : uri == xsi_uri                  ? "xsi"
                                                               : "";
  return prefix.empty() ? names.local(name) : prefix + ":" + names.local(name);
}

}  // namespace hedge::compiler
