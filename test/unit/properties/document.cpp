#include "test/unit/properties/document.h"

#include <algorithm>
#include <utility>

namespace hedge::properties {
namespace {

void find_namespaces(const Node& node, std::vector<std::string>& uris) {
  const auto add = [&](const std::string& uri) {
    if (!uri.empty() && std::ranges::count(uris, uri) == 0) uris.push_back(uri);
  };
  add(node.name.uri);
  for (const auto& attribute : node.attributes) add(attribute.first.uri);
  for (const Node& child : node.children) find_namespaces(child, uris);
}

class Writer {
 public:
  Writer(const Style& style, Dice& dice) : style_(style), dice_(dice) {}

  std::string document(const Node& root) {
    find_namespaces(root, uris_);
    const std::string body = element(root, {}, true);
    if (entities_.empty()) return aside() + body + aside();
    return "<!DOCTYPE " + body.substr(1, body.find_first_of(" \t\r\n/>") - 1) + " [" + entities_ +
           "]>" + body;
  }

 private:
  struct Bindings {
    std::string default_uri;
    std::map<std::string, std::string> prefixes;  // by namespace
  };

  std::string element(const Node& node, Bindings bindings, bool is_root) {
    std::vector<std::string> attributes;
    if (is_root || dice_.percent(style_.rebinding)) rebind(bindings, attributes);
    const bool unprefixed =
        node.name.uri.empty() || node.name.uri == bindings.default_uri ||
        (style_.default_namespace && (is_root || dice_.percent(style_.rebinding)));
    if (unprefixed && bindings.default_uri != node.name.uri) {
      bindings.default_uri = node.name.uri;
      attributes.push_back(attribute("xmlns", node.name.uri));
    }
    for (const auto& [name, value] : node.attributes) {
      attributes.push_back(attribute(prefixed(name, bindings), value));
    }
    dice_.shuffle(attributes);

    const std::string name = unprefixed ? node.name.local : prefixed(node.name, bindings);
    std::string tag = "<" + name;
    for (const std::string& one : attributes) tag += " " + one;
    tag += slack();
    const std::string inside = content(node, bindings);
    if (inside.empty() && !dice_.percent(style_.loose_tags)) return tag + "/>";
    return tag + ">" + inside + "</" + name + slack() + ">";
  }

  // Deals the same prefixes out anew, so that one prefix means different things in one document.
  void rebind(Bindings& bindings, std::vector<std::string>& attributes) {
    std::vector<std::string> uris = uris_;
    dice_.shuffle(uris);
    for (std::size_t i = 0; i < uris.size(); ++i) {
      const std::string prefix = style_.prefix_stem + std::string(i, 'x');
      if (std::exchange(bindings.prefixes[uris[i]], prefix) == prefix) continue;
      attributes.push_back(attribute("xmlns:" + prefix, uris[i]));
    }
  }

  static std::string prefixed(const Name& name, const Bindings& bindings) {
    return name.uri.empty() ? name.local : bindings.prefixes.at(name.uri) + ":" + name.local;
  }

  std::string attribute(const std::string& name, const std::string& value) {
    const char quote = dice_.percent(style_.single_quotes) ? '\'' : '"';
    std::string written = slack() + name;
    written += slack() + "=";
    written += slack() + quote;
    return written + escape(value, "<&\"'\n\t") + quote;
  }

  std::string content(const Node& node, const Bindings& bindings) {
    const std::string indent = node.has_elements() ? style_.indent : "";
    std::string written;
    for (const Node& child : node.children) {
      written += aside();
      written += child.is_text() ? text(child.text) : indent + element(child, bindings, false);
    }
    written += indent + aside();
    return dice_.percent(style_.entities) ? entity(written) : written;
  }

  std::string text(const std::string& value) {
    if (dice_.percent(style_.escapes)) return "<![CDATA[" + value + "]]>";
    if (value.size() < 2 || value[1] < 0 || !dice_.percent(style_.asides)) {
      return escape(value, "<&>");
    }
    const std::string first = escape(value.substr(0, 1), "<&>");
    return first + "<!---->" + escape(value.substr(1), "<&>");
  }

  std::string escape(const std::string& value, std::string_view special) {
    std::string written;
    for (const char c : value) {
      if (c == '&' && !dice_.percent(style_.escapes)) {
        written += "&amp;";
      } else if (special.find(c) != special.npos || (c > 0 && dice_.percent(style_.escapes))) {
        written += "&#" + std::to_string(c) + ";";
      } else {
        written += c;
      }
    }
    return written;
  }

  std::string entity(const std::string& replacement) {
    const std::string name = "e" + std::to_string(++entity_count_);
    entities_ += "<!ENTITY " + name + " \"";
    for (const char c : replacement) {
      entities_ += c == '&' ? "&#38;" : c == '"' ? "&#34;" : std::string(1, c);
    }
    entities_ += "\">";
    return "&" + name + ";";
  }

  std::string slack() {
    return dice_.percent(style_.loose_tags) ? dice_.one_of({" ", "\n", "\t  ", "\r\n"}) : "";
  }
  std::string aside() {
    return dice_.percent(style_.asides) ? dice_.one_of({"<!-- <a> -->", "<?note x?>"}) : "";
  }

  const Style& style_;
  Dice& dice_;
  std::vector<std::string> uris_;
  std::string entities_;
  std::size_t entity_count_ = 0;
};

}  // namespace

bool Node::has_elements() const { return !std::ranges::all_of(children, &Node::is_text); }

std::string Node::whole_text() const {
  std::string whole;
  for (const Node& child : children) whole += child.text;
  return whole;
}

std::vector<Node*> elements_of(Node& root) {
  std::vector<Node*> elements{&root};
  for (Node& child : root.children) {
    if (child.is_text()) continue;
    const std::vector<Node*> inner = elements_of(child);
    elements.insert(elements.end(), inner.begin(), inner.end());
  }
  return elements;
}

Style Style::random(Dice& dice) {
  const auto sometimes = [&](std::size_t chance) { return dice.percent(25) ? chance : 0; };
  return {
      .default_namespace = dice.percent(50),
      .prefix_stem = dice.one_of({"n", "a", "seven77", "a-prefix-of-more-than-sixteen-bytes"}),
      .rebinding = sometimes(15),
      .single_quotes = sometimes(60),
      .loose_tags = sometimes(25),
      .asides = sometimes(20),
      .escapes = sometimes(15),
      .entities = dice.percent(10) ? 30U : 0U,
      .indent = dice.one_of({"", "", "\n  ", "\r\n\t", "\n                                  "})};
}

std::string write_xml(const Node& root, const Style& style, Dice& dice) {
  return Writer(style, dice).document(root);
}

}  // namespace hedge::properties
