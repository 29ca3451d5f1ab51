#include "compiler/frontend/xsd/syntax/syntax.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <charconv>
#include <string>
#include <unordered_map>

#include "compiler/frontend/xsd/syntax/conditions.h"
#include "compiler/frontend/xsd/syntax/lexical.h"
#include "compiler/frontend/xsd/syntax/syntax_rules.h"
#include "compiler/grammar/patterns.h"
#include "compiler/support/sorted.h"
#include "compiler/values/literals.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::xsd {
namespace {

std::string documentation_in(XmlElement xml) {
  std::string text = xml.text();
  for (const XmlElement child : xml.children()) {
    if (is_blank(text) && child.local() != "appinfo") text = documentation_in(child);
  }
  return text;
}

// What the author of an assertion says of its failure, on one line.
std::string message_of(XmlElement assertion) {
  std::optional<std::string_view> given =
      assertion.attribute("message", "http://xerces.apache.org");
  if (!given) given = assertion.attribute("message", "http://saxon.sf.net/");
  return normalized(given ? std::string(*given) : documentation_in(assertion),
                    values::WhiteSpace::collapse);
}

// "'a', 'b' or 'c'"
std::string alternatives(std::vector<std::string_view> names) {
  sort_unique(names);
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    text += format("{0}'{1}'", i == 0 ? "" : i + 1 == names.size() ? " or " : ", ", names[i]);
  }
  return text;
}

// Walks the slots of an element's content. Taking the first that fits is right for all the rules.
class ContentCursor {
 public:
  explicit ContentCursor(const ElementRule& rule) : slots_(rule.content) {}

  const ElementRule* advance(std::string_view name) {
    for (std::size_t at = at_; at < slots_.size(); ++at) {
      const Slot& slot = slots_[at];
      const auto choice = std::ranges::find(slot.choices, name, &ElementRule::name);
      if (choice != slot.choices.end()) {
        at_ = slot.ends_content ? slots_.size() : slot.repeats ? at : at + 1;
        filled_ = slot.repeats;
        return *choice;
      }
      if (is_wanting(at)) break;
    }
    return nullptr;
  }

  bool is_complete() const {
    for (std::size_t at = at_; at < slots_.size(); ++at) {
      if (is_wanting(at)) return false;
    }
    return true;
  }

  std::string expected() const {
    std::vector<std::string_view> names;
    for (std::size_t at = at_; at < slots_.size(); ++at) {
      for (const ElementRule* choice : slots_[at].choices) names.push_back(choice->name);
      if (is_wanting(at)) break;
    }
    return names.empty() ? "nothing more" : alternatives(names);
  }

 private:
  bool is_wanting(std::size_t at) const { return slots_[at].required && !(at == at_ && filled_); }

  const std::vector<Slot>& slots_;
  std::size_t at_ = 0;
  bool filled_ = false;
};

class SyntaxReader {
 public:
  SyntaxReader(Dialect dialect, ValueTypes& values, Errors& errors)
      : dialect_(dialect), values_(values), errors_(errors) {}

  Node read(XmlElement xml, const ElementRule& rule) {
    Node node{rule.tag, xml, xml.location()};
    read_attributes(node, rule);
    if (rule.tag == Tag::prose) return node;
    if (!is_blank(xml.text())) {
      errors_.add(node.location, "s4s-elt-character", "'{0}' cannot hold text", rule.name);
    }
    read_children(node, rule);
    if (rule.name == "assert" || rule.name == "assertion") node.message = message_of(xml);
    return node;
  }

 private:
  bool is_xsd11() const { return dialect_.version == XsdVersion::v1_1; }

  void read_children(Node& node, const ElementRule& rule) {
    ContentCursor cursor(rule);
    bool all_fit = true;
    for (const XmlElement xml : node.xml.children()) {
      if (dialect_.has_conditions && !is_included(xml, dialect_.version, values_, errors_))
        continue;
      const ElementRule* fit = xml.uri() == xsd_namespace ? cursor.advance(xml.local()) : nullptr;
      if (fit == nullptr) {
        report_misfit(xml, rule, cursor);
        all_fit = false;
        continue;
      }
      Node child = read(xml, *fit);
      if (child.tag == Tag::annotation || child.tag == Tag::prose) continue;
      check_representation(child, node, dialect_.version, errors_);
      node.children.push_back(std::move(child));
    }
    if (all_fit && !cursor.is_complete()) {
      errors_.add(node.location, "s4s-elt-must-match", "'{0}' is incomplete; expected {1}",
                  rule.name, cursor.expected());
    }
  }

  void report_misfit(XmlElement xml, const ElementRule& parent, const ContentCursor& cursor) {
    if (xml.uri() != xsd_namespace) {
      errors_.add(xml.location(), "s4s-elt-schema-ns",
                  "element '{0}' is not in the namespace '{1}', so it can stand only in 'appinfo' "
                  "or 'documentation'",
                  xml.local(), xsd_namespace);
    } else if (!is_xsd11() && is_xsd11_element(xml.local(), parent.tag)) {
      errors_.needs_xsd11(xml.location(), format("'{0}' in '{1}'", xml.local(), parent.name));
    } else {
      errors_.add(xml.location(), "s4s-elt-invalid-content",
                  "'{0}' is not allowed here in '{1}'; expected {2}", xml.local(), parent.name,
                  cursor.expected());
    }
  }

  void read_attributes(Node& node, const ElementRule& rule) {
    node.attributes = node.xml.attributes();
    for (XmlAttribute& attribute : node.attributes) {
      if (attribute.uri.empty()) {
        read_attribute(attribute, node, rule);
      } else {
        check_foreign(attribute, node);
      }
    }
    std::erase_if(node.attributes, [](const XmlAttribute& found) { return !found.uri.empty(); });
    for (const AttributeRule& wanted : rule.attributes) {
      if (wanted.required && !node.has(wanted.name)) {
        errors_.add(node.location, "s4s-att-must-appear", "'{0}' needs the attribute '{1}' here",
                    rule.name, wanted.name);
      }
    }
  }

  void check_foreign(const XmlAttribute& attribute, const Node& owner) {
    if (attribute.uri == xsd_namespace) {
      errors_.add(attribute.location, "s4s-att-not-allowed",
                  "attribute '{0}' must be written without a prefix", attribute.local);
    } else if (attribute.uri == xml_namespace && attribute.local == "lang" &&
               !attribute.value.empty() && !is_valid("language", attribute.value)) {
      errors_.add(attribute.location, "s4s-att-invalid-value",
                  "'xml:lang' is '{0}'; expected a language code", attribute.value);
    } else if (attribute.uri == versioning_namespace && !is_xsd11()) {
      errors_.suspect_xsd11();
      if (owner.tag == Tag::schema && asks_for_xsd11(attribute))
        errors_.expect_xsd11(attribute.location);
    }
  }

  void read_attribute(XmlAttribute& attribute, const Node& node, const ElementRule& owner) {
    const auto rule = std::ranges::find(owner.attributes, attribute.local, &AttributeRule::name);
    if (rule == owner.attributes.end()) return report_unknown(attribute, owner);
    if (rule->form != Form::text) attribute.value = trim(attribute.value);
    if (!is_xsd11() && attribute.local == "substitutionGroup" &&
        split_words(attribute.value).size() > 1) {
      errors_.needs_xsd11(attribute.location, "a 'substitutionGroup' with several heads");
    } else if (const std::string wanted = unmet_form(attribute.value, *rule); !wanted.empty()) {
      errors_.add(attribute.location, "s4s-att-invalid-value", "'{0}' is '{1}'; expected {2}",
                  attribute.local, attribute.value, wanted);
    } else if (rule->form == Form::id) {
      const auto [first, added] = ids_.emplace(attribute.value, node.location);
      if (added) return;
      errors_.add(attribute.location, "cvc-id.2", "the id '{0}' is used twice", attribute.value)
          .notes.push_back({first->second, "it is first used here"});
    }
  }

  void report_unknown(const XmlAttribute& attribute, const ElementRule& owner) {
    if (!is_xsd11() && is_xsd11_attribute(attribute.local, owner.tag)) {
      return errors_.needs_xsd11(attribute.location,
                                 format("attribute '{0}' of '{1}'", attribute.local, owner.name));
    }
    std::vector<std::string_view> names;
    for (const AttributeRule& rule : owner.attributes) names.push_back(rule.name);
    errors_.add(attribute.location, "s4s-att-not-allowed",
                "'{0}' cannot have the attribute '{1}' here; expected {2}", owner.name,
                attribute.local, alternatives(names));
  }

  // What the value should have been, or nothing if it is right.
  std::string unmet_form(std::string_view value, const AttributeRule& rule) {
    const auto unless = [](bool fits, const char* wanted) { return fits ? "" : wanted; };
    const auto is_listed = [&](std::string_view word) {
      return llvm::is_contained(split_words(rule.words), word);
    };
    switch (rule.form) {
      case Form::text:
      case Form::token: return "";
      case Form::id:
      case Form::ncname: return unless(is_ncname(value), "a name without a colon");
      case Form::qname: return unless(is_qname(value), "a name");
      case Form::qnames: return unless(llvm::all_of(split_words(value), is_qname), "names");
      case Form::uri: return unless(is_valid("anyURI", value), "a URI");
      case Form::boolean:
        return unless(value == "true" || value == "false" || value == "1" || value == "0",
                      "'true' or 'false'");
      case Form::count:
        return unless(significant_digits(value).has_value(), "a whole number, 0 or more");
      case Form::count_or_unbounded:
        return unless(value == "unbounded" || significant_digits(value),
                      "'unbounded' or a whole number, 0 or more");
      case Form::one_of: return is_listed(value) ? "" : alternatives(split_words(rule.words));
      case Form::some_of:
        if (value == "#all" || llvm::all_of(split_words(value), is_listed)) return "";
        return "'#all', or a list of " + alternatives(split_words(rule.words));
      case Form::namespaces:
        return unless(is_namespace_list(value),
                      "'##any', '##other', or a list of URIs, '##targetNamespace' and '##local'");
      case Form::excluded_namespaces:
        return unless(
            !value.empty() && value != "##any" && value != "##other" && is_namespace_list(value),
            "a list of URIs, '##targetNamespace' and '##local'");
      case Form::excluded_names:
        if (llvm::all_of(split_words(value),
                         [&](auto word) { return is_qname(word) || is_listed(word); })) {
          return "";
        }
        return "names, or " + alternatives(split_words(rule.words));
    }
    return "";
  }

  bool is_namespace_list(std::string_view value) {
    if (value == "##any" || value == "##other") return true;
    return llvm::all_of(split_words(value), [&](std::string_view word) {
      if (word.starts_with("##")) return word == "##targetNamespace" || word == "##local";
      return is_valid("anyURI", word);
    });
  }

  bool is_valid(std::string_view type, std::string_view value) {
    return !values_.why_invalid(*values_.builtin(type, dialect_.version), {std::string(value)});
  }

  Dialect dialect_;
  ValueTypes& values_;
  Errors& errors_;
  std::unordered_map<std::string_view, Location> ids_;
};

}  // namespace

const XmlAttribute* Node::find(std::string_view name) const {
  for (const XmlAttribute& attribute : attributes) {
    if (attribute.local == name) return &attribute;
  }
  return nullptr;
}

std::string_view Node::get(std::string_view name, std::string_view otherwise) const {
  const XmlAttribute* attribute = find(name);
  return attribute != nullptr ? attribute->value : otherwise;
}

bool Node::is_true(std::string_view name) const {
  const std::string_view value = get(name);
  return value == "true" || value == "1";
}

Location Node::location_of(std::string_view name) const {
  const XmlAttribute* attribute = find(name);
  return attribute != nullptr ? attribute->location : location;
}

const Node* Node::child(Tag wanted) const {
  const auto found = std::ranges::find(children, wanted, &Node::tag);
  return found == children.end() ? nullptr : &*found;
}

std::uint64_t Node::occurs(std::string_view name) const {
  constexpr std::uint64_t largest = unbounded / 2;
  const std::string_view value = get(name, "1");
  if (value == "unbounded") return unbounded;
  const std::string_view digits = significant_digits(value).value_or("1");
  std::uint64_t count = digits.empty() ? 0 : largest;
  std::from_chars(digits.data(), digits.data() + digits.size(), count);
  return std::min(count, largest);
}

Node read_syntax(XmlElement root, Dialect dialect, ValueTypes& values, Errors& errors) {
  if (root.uri() != xsd_namespace || root.local() != "schema") {
    errors.add(root.location(), "s4s-elt-schema-ns",
               "this is not an XSD schema: its root must be 'schema' in the namespace '{0}'",
               xsd_namespace);
    return {Tag::schema, root, root.location()};
  }
  if (dialect.version == XsdVersion::v1_1 && !is_included(root, dialect.version, values, errors)) {
    Node empty{Tag::schema, root, root.location(), root.attributes()};
    std::erase_if(empty.attributes, [](const XmlAttribute& found) {
      return !found.uri.empty() || found.local != "targetNamespace";
    });
    return empty;
  }
  Node schema = SyntaxReader(dialect, values, errors).read(root, schema_rule(dialect.version));
  check_representation(schema, schema, dialect.version, errors);
  return schema;
}

}  // namespace hedge::compiler::xsd
