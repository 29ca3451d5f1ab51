// serialize(), by the methods xml, text and json. It never indents, which the standard leaves free.
#include "runtime/support/characters.h"
#include "runtime/xpath/items/maps.h"
#include "runtime/xpath/items/nodes.h"
#include "runtime/xpath/library/functions.h"
#include "runtime/xpath/text/tools.h"

namespace hedge::xpath {
namespace {

void add_escaped_xml(std::string_view text, bool is_attribute, Text& out) {
  for (const char c : text) {
    switch (c) {
      case '<': out << "&lt;"; break;
      case '>': out << "&gt;"; break;
      case '&': out << "&amp;"; break;
      case '\r': out << "&#13;"; break;
      case '"': out << (is_attribute ? "&quot;" : "\""); break;
      case '\n': out << (is_attribute ? "&#10;" : "\n"); break;
      case '\t': out << (is_attribute ? "&#9;" : "\t"); break;
      default: out << c; break;
    }
  }
}

class MarkupWriter {
 public:
  MarkupWriter(Evaluator& evaluator, const tree::Tree& document, Text& out)
      : evaluator_(evaluator), tree_(document), out_(out), open_(evaluator), bound_(evaluator) {}

  void write(tree::NodeIndex top) {
    for (tree::NodeIndex node = top; node < tree_.end(top); ++node) {
      evaluator_.spend(1);
      close_before(node);
      const std::string_view value = tree_.string_value(node);
      switch (tree_.kind(node)) {
        case tree::Kind::element: start(node, node == top); break;
        case tree::Kind::text: add_escaped_xml(value, false, out_); break;
        case tree::Kind::comment: out_ << "<!--" << value << "-->"; break;
        case tree::Kind::instruction:
          out_ << "<?" << tree_.written_name(node) << (value.empty() ? "" : " ") << value << "?>";
          break;
        default: break;
      }
    }
    close_before(tree::no_node);
  }

 private:
  struct Open {
    tree::NodeIndex element;
    std::size_t outer_bindings;
  };

  void close_before(tree::NodeIndex node) {
    while (!open_.empty() && tree_.end(open_.back().element) <= node) {
      const Open closed = open_.pop();
      out_ << "</" << tree_.written_name(closed.element) << '>';
      bound_.resize(closed.outer_bindings);
    }
  }

  // Declares a prefix, unless it already has that meaning.
  void bind(std::string_view prefix, std::string_view uri) {
    std::size_t i = bound_.size();
    while (i != 0 && bound_[i - 1].prefix != prefix) --i;
    evaluator_.spend(bound_.size() - i);
    if (prefix == "xml" || uri == (i == 0 ? "" : bound_[i - 1].uri) ||
        (uri.empty() && !prefix.empty()))
      return;
    bound_.push({uri, prefix, {}});
    out_ << (prefix.empty() ? " xmlns" : " xmlns:") << prefix << "=\"";
    add_escaped_xml(uri, true, out_);
    out_ << '"';
  }

  void start(tree::NodeIndex element, bool is_top) {
    const Open opened{element, bound_.size()};
    const tree::NodeIndex first_child = tree_.first_child(element);
    out_ << '<' << tree_.written_name(element);
    if (is_top) {
      for (const QName& binding : bindings_in_scope(evaluator_, tree_, element))
        bind(binding.prefix, binding.uri);
    }
    for (const tree::Binding& binding : tree_.bindings(element))
      bind(tree_.prefix(binding), tree_.uri(binding));
    bind(tree_.prefix(element), tree_.uri(element));
    for (tree::NodeIndex attribute = element + 1; attribute < first_child; ++attribute) {
      if (!tree_.prefix(attribute).empty()) bind(tree_.prefix(attribute), tree_.uri(attribute));
      out_ << ' ' << tree_.written_name(attribute) << "=\"";
      add_escaped_xml(tree_.string_value(attribute), true, out_);
      out_ << '"';
    }
    if (first_child == tree_.end(element)) {
      out_ << "/>";
      bound_.resize(opened.outer_bindings);
    } else {
      out_ << '>';
      open_.push(opened);
    }
  }

  Evaluator& evaluator_;
  const tree::Tree& tree_;
  Text& out_;
  List<Open> open_;
  List<QName> bound_;
};

class Serializer {
 public:
  Serializer(Evaluator& evaluator, Value parameters) : evaluator_(evaluator), out_(evaluator) {
    if (parameters.is_node()) {
      read_element(*parameters.document, parameters.index());
    } else if (parameters.type == Type::map) {
      for (const MapEntry& entry : parameters.map->entries) {
        if (!is_textual(entry.key.type) || entry.value.is_empty()) continue;
        const Value value =
            entry.value.type == Type::map ? Value() : evaluator.atomize(entry.value);
        set(entry.key.text(), value.type == Type::sequence ? "" : string_of(evaluator, value));
      }
    } else if (!parameters.is_empty()) {
      evaluator.fail("XPTY0004", "the parameters of serialize() are an element or a map");
    }
  }

  Item write(Value value) {
    if (method_ == "json") {
      write_json(value);
    } else {
      if (method_ == "xml" && has_declaration_) out_ << R"(<?xml version="1.0" encoding="UTF-8"?>)";
      write_items(value);
    }
    return out_.item();
  }

 private:
  void read_element(const tree::Tree& document, tree::NodeIndex element) {
    if (document.local_name(element) != "serialization-parameters") {
      evaluator_.fail("XPTY0004",
                      "the parameters of serialize() are in 'serialization-parameters'");
    }
    for (tree::NodeIndex node = element + 1; node < document.end(element); ++node) {
      if (document.kind(node) != tree::Kind::attribute || document.parent(node) == element)
        continue;
      set(document.local_name(document.parent(node)), document.string_value(node));
    }
  }

  void set(std::string_view name, std::string_view value) {
    const std::string_view word = trim(value);
    if (name == "method" && (word == "xml" || word == "text" || word == "json")) {
      method_ = word;
    } else if (name == "omit-xml-declaration") {
      has_declaration_ = word == "no" || word == "false" || word == "0";
    } else if (name == "item-separator") {
      separator_ = make_string(value);
    } else if (name != "indent" && name != "encoding" && name != "media-type" &&
               name != "suppress-indentation" && !(name == "version" && word == "1.0")) {
      evaluator_.fail("SEPM0016", "serialize() does not support ", Quoted{value}, " for ",
                      Quoted{name});
    }
  }

  void write_items(Value value) {
    evaluator_.check_stack();
    for (const Item item : items_of(value)) {
      if (item.type == Type::array) {
        for (const Value member : members_of(item)) write_items(member);
        continue;
      }
      const bool is_attribute = item.is_node() && (item.kind() == tree::Kind::attribute ||
                                                   item.kind() == tree::Kind::binding);
      if (is_function(item.type) || is_attribute) {
        evaluator_.fail("SENR0001", "an item of type ", type_name_of(item),
                        " cannot be serialized");
      }
      if (!last_.is_empty() && !separator_.is_empty()) out_ << separator_.text();
      if (separator_.is_empty() && is_atomic(last_.type) && is_atomic(item.type)) out_ << ' ';
      last_ = item;
      write_item(item);
    }
  }

  void write_item(Item item) {
    if (method_ == "text") {
      if (!item.is_node() || item.kind() <= tree::Kind::text) out_ << string_of(evaluator_, item);
    } else if (item.is_node()) {
      text::add_markup(evaluator_, item, out_);
    } else {
      add_escaped_xml(string_of(evaluator_, item), false, out_);
    }
  }

  void write_json(Value value) {
    evaluator_.check_stack();
    evaluator_.spend(1);
    if (value.type == Type::sequence || value.type == Type::function) {
      evaluator_.fail(value.type == Type::sequence ? "SERE0023" : "SERE0021",
                      "JSON has no sequences and no functions");
    }
    if (is_floating(value.type) && !__builtin_isfinite(value.number)) {
      evaluator_.fail("SERE0020", "JSON has only finite numbers");
    }
    if (value.is_empty()) {
      out_ << "null";
    } else if (value.type == Type::map || value.type == Type::array) {
      write_json_members(value);
    } else if (value.type == Type::boolean || is_number(value.type)) {
      out_ << string_of(evaluator_, value);
    } else {
      Text markup(evaluator_);
      if (value.is_node()) text::add_markup(evaluator_, value, markup);
      text::add_json_string(
          evaluator_, value.is_node() ? markup.view() : string_of(evaluator_, value), false, out_);
    }
  }

  void write_json_members(Item item) {
    const bool is_map = item.type == Type::map;
    MapBuilder keys(evaluator_);
    out_ << (is_map ? '{' : '[');
    for (std::size_t i = 0; i < (is_map ? item.map->entries.size() : item.size); ++i) {
      if (i != 0) out_ << ',';
      if (is_map) {
        const Item key = make_string(string_of(evaluator_, item.map->entries[i].key));
        if (keys.add(key, {}) != nullptr)
          evaluator_.fail("SERE0022", "two keys are both ", Quoted{key.text()});
        write_json(key);
        out_ << ':';
      }
      write_json(is_map ? item.map->entries[i].value : item.items[i]);
    }
    out_ << (is_map ? '}' : ']');
  }

  Evaluator& evaluator_;
  Text out_;
  std::string_view method_ = "xml";
  bool has_declaration_ = false;
  Item separator_;
  Item last_;
};

}  // namespace

void text::add_markup(Evaluator& evaluator, Item node, Text& out) {
  MarkupWriter(evaluator, *node.document, out).write(node.index());
}

Value library::fn_serialize(const Call& call) {
  return Serializer(call.evaluator, call.count == 2 ? call[1] : Value()).write(call[0]);
}

}  // namespace hedge::xpath
