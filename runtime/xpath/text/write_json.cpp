// xml-to-json(), for the XML that json-to-xml() makes.
#include "runtime/support/characters.h"
#include "runtime/support/part_of.h"
#include "runtime/xpath/items/maps.h"
#include "runtime/xpath/library/functions.h"
#include "runtime/xpath/text/tools.h"

namespace hedge::xpath {
namespace {

class JsonFromXml {
 public:
  JsonFromXml(Evaluator& evaluator, const tree::Tree& document)
      : evaluator_(evaluator), tree_(document), out_(evaluator), open_(evaluator) {}

  Item write(tree::NodeIndex top) {
    for (tree::NodeIndex node = top; node < tree_.end(top);) {
      evaluator_.spend(1);
      close_before(node);
      const tree::Kind kind = tree_.kind(node);
      if (kind == tree::Kind::text && !is_blank(tree_.string_value(node)))
        refuse("text stands among its members");
      node = kind == tree::Kind::element ? write_element(node) : node + 1;
    }
    close_before(tree::no_node);
    if (out_.empty()) refuse("it has no element");
    return out_.item();
  }

 private:
  struct Open {
    tree::NodeIndex end;
    MapBuilder* keys;  // null in an array
    bool has_member;
  };

  [[noreturn]] void refuse(const char* why) const {
    evaluator_.fail("FOJS0006", "the XML does not stand for JSON: ", why);
  }

  void close_before(tree::NodeIndex node) {
    while (!open_.empty() && open_.back().end <= node)
      out_ << (open_.pop().keys != nullptr ? '}' : ']');
  }

  Item attribute(tree::NodeIndex element, std::string_view name) const {
    for (tree::NodeIndex node = element + 1, end = tree_.first_child(element); node < end; ++node) {
      if (tree_.written_name(node) == name) return make_string(tree_.string_value(node));
    }
    return {};
  }

  bool truth_of(std::string_view text) const {
    text = trim(text);
    if (text != "true" && text != "1" && text != "false" && text != "0")
      refuse("a boolean is wrong");
    return text == "true" || text == "1";
  }

  bool has_flag(tree::NodeIndex element, std::string_view name) const {
    const Item flag = attribute(element, name);
    return !flag.is_empty() && truth_of(flag.text());
  }

  void write_key(tree::NodeIndex element) {
    if (open_.empty() && !out_.empty()) refuse("it has several roots");
    if (open_.empty()) return;
    if (open_.back().has_member) out_ << ',';
    open_.back().has_member = true;
    if (open_.back().keys == nullptr) return;
    const Item key = attribute(element, "key");
    if (key.is_empty()) refuse("a member of a map has no key");
    const bool is_escaped = has_flag(element, "escaped-key");
    text::add_json_string(evaluator_, key.text(), is_escaped, out_);
    out_ << ':';
    Text plain(evaluator_);
    for (std::string_view rest = key.text(); is_escaped && !rest.empty();) {
      const formatting::JsonCharacter next = formatting::first_json_character(rest);
      plain.add_character(next.code);
      rest.remove_prefix(next.size);
    }
    if (open_.back().keys->add(is_escaped ? plain.item() : key, {}) != nullptr)
      refuse("a map has a key twice");
  }

  // Returns the next node to look at.
  tree::NodeIndex write_element(tree::NodeIndex element) {
    if (tree_.uri(element) != text::function_namespace)
      refuse("an element is in another namespace");
    write_key(element);
    const std::string_view name = tree_.local_name(element);
    if (name == "map" || name == "array") {
      out_ << (name == "map" ? '{' : '[');
      open_.push({tree_.end(element),
                  name == "map" ? evaluator_.keep(MapBuilder(evaluator_)) : nullptr, false});
      return element + 1;
    }
    for (tree::NodeIndex inner = element + 1; inner < tree_.end(element); ++inner) {
      if (tree_.kind(inner) == tree::Kind::element) refuse("a simple value holds an element");
    }
    const std::string_view value = tree_.string_value(element);
    if (name == "string") {
      text::add_json_string(evaluator_, value, has_flag(element, "escaped"), out_);
    } else if (name == "boolean") {
      out_ << (truth_of(value) ? "true" : "false");
    } else if (name == "number") {
      const Item number = parse_floating(trim(value));
      if (number.is_empty() || !__builtin_isfinite(number.number)) refuse("a number is wrong");
      out_ << number_text(evaluator_, number);
    } else {
      if (name != "null" || !is_blank(value)) refuse("an element is not one of JSON's six");
      out_ << "null";
    }
    return tree_.end(element);
  }

  Evaluator& evaluator_;
  const tree::Tree& tree_;
  Text out_;
  List<Open> open_;
};

}  // namespace

void text::add_json_string(Evaluator& evaluator, std::string_view text, bool is_escaped,
                           Text& out) {
  Tools& tools = Tools::of(evaluator);
  TextBuilder& escaped = tools.begin_text();
  while (!text.empty()) {
    if (!is_escaped || text[0] != '\\') {
      Characters rest(text);
      formatting::add_json_character(*rest, escaped);
      ++rest;
      text = rest.rest();
      continue;
    }
    const std::size_t size = formatting::first_json_character(text).size;
    if (size == 0) evaluator.fail("FOJS0007", "JSON has no escape at the start of ", Quoted{text});
    escaped.add(part_of(text, 0, size));
    text.remove_prefix(size);
  }
  out << '"' << tools.finish_text(evaluator).text() << '"';
}

Value library::fn_xml_to_json(const Call& call) {
  if (call.count == 2) text::option_of(call.evaluator, call[1], "indent", Type::boolean);
  if (call[0].is_empty()) return {};
  return JsonFromXml(call.evaluator, *call[0].document).write(call[0].index());
}

}  // namespace hedge::xpath
