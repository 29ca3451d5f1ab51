// A plan is an array of its operation's operands, with the operation in Item::extra. Building
// follows "Constructing Complex Content" in XSLT 3.0, section 5.7.1.
#include "runtime/xslt/plans.h"

#include <algorithm>

#include "runtime/support/characters.h"
#include "runtime/support/part_of.h"
#include "runtime/support/text_builder.h"
#include "runtime/xpath/items/atomics.h"
#include "runtime/xpath/items/nodes.h"

namespace hedge::xslt {
namespace {

using tree::Kind;
using xpath::List;
using xpath::QName;
using xpath::Type;

bool is_plan(Item item) { return item.type == Type::array && item.extra != 0; }
Operation operation_of(Item plan) { return static_cast<Operation>(plan.extra - 1); }
bool is_plan_of(Item item, Operation operation) {
  return is_plan(item) && operation_of(item) == operation;
}

bool is_plain_name(std::string_view name) {
  for (const char32_t c : Characters(name)) {
    if (c == ':' || !is_name_character(c)) return false;
  }
  return !name.empty() && is_name_start(*Characters(name));
}

QName split_written(std::string_view written, std::string_view uri) {
  const std::size_t colon = written.find(':');
  return {uri, colon == std::string_view::npos ? "" : part_of(written, 0, colon),
          part_of(written, colon + 1)};
}

template <class F>
void for_each_listed(std::string_view list, F f) {
  while (!list.empty()) {
    const std::string_view prefix(list.data());
    const std::string_view uri(list.data() + prefix.size() + 1);
    list.remove_prefix(prefix.size() + uri.size() + 2);
    f(prefix, uri);
  }
}

// Of an element or an attribute.
QName planned_name(Evaluator& evaluator, Item plan) {
  QName name = split_written(plan.items[0].text(), plan.items[1].text());
  const bool has_default = operation_of(plan) == Operation::element;
  if (plan.items[1].is_empty() && (has_default || !name.prefix.empty())) {
    for_each_listed(plan.items[3].text(), [&](std::string_view prefix, std::string_view uri) {
      if (prefix == name.prefix) name.uri = uri;
    });
    if (name.uri.empty() && !name.prefix.empty()) {
      evaluator.fail("XTDE0830", "the prefix ", Quoted{name.prefix}, " is not declared");
    }
  }
  if (name.uri.empty()) name.prefix = {};
  if (!has_default && name.uri.empty() && name.local == "xmlns") {
    evaluator.fail("XTDE0855", "an attribute cannot be named 'xmlns'");
  }
  return name;
}

// Puts a space into each `sequence`, which would end the comment or the instruction.
std::string_view without(Evaluator& evaluator, std::string_view text, std::string_view sequence) {
  xpath::Text out(evaluator);
  for (std::size_t i = 0; i < text.size(); ++i) {
    out << text[i];
    const char next = i + 1 < text.size() ? text[i + 1] : '-';
    if (text[i] == sequence[0] && next == sequence[1]) out << ' ';
  }
  return out.view();
}

class PlanBuilder {
 public:
  explicit PlanBuilder(Evaluator& evaluator)
      : evaluator_(evaluator),
        builder_(evaluator.begin_tree()),
        scope_(evaluator),
        attributes_(evaluator) {}

  Item build(Item plan) {
    add(plan);
    return evaluator_.finish_tree(builder_);
  }

 private:
  struct Attribute {
    QName name;
    std::string_view value;
  };

  void add_all(const Value& content) {
    evaluator_.check_stack();
    for (const Item item : xpath::items_of(content)) add(item);
  }

  void add(Item item) {
    evaluator_.spend(1);
    if (is_plan(item)) return add_plan(item);
    if (item.is_node()) return add_copy(item, true);
    if (item.type == Type::array) {
      for (const Value& member : xpath::members_of(item)) add_all(member);
      return;
    }
    if (xpath::is_function(item.type))
      evaluator_.fail("XTDE0450", "a function or a map cannot be part of a tree");
    if (follows_atomic_) add_text(" ");
    add_text(xpath::string_of(evaluator_, item));
    follows_atomic_ = true;
  }

  void add_plan(Item plan) {
    const Value* const operands = plan.items;
    switch (operation_of(plan)) {
      case Operation::element: {
        const Outer outer = start_element(planned_name(evaluator_, plan));
        if (!operands[1].is_empty()) {
          for_each_listed(operands[3].text(), [&](std::string_view prefix, std::string_view uri) {
            offer(prefix, uri);
          });
        }
        add_all(operands[2]);
        return end_element(outer);
      }
      case Operation::attribute:
        return add_attribute(planned_name(evaluator_, plan), operands[2].text());
      case Operation::text: return add_text(operands[0].text());
      case Operation::comment:
        start_child();
        return builder_.comment(without(evaluator_, operands[0].text(), "--"));
      case Operation::instruction:
        return add_instruction(trim(operands[0].text()), operands[1].text());
      case Operation::binding: return add_binding(operands[0].text(), operands[1].text());
      case Operation::document: return add_document(operands[0]);
      case Operation::copy:
        return add_shallow_copy(operands[0], operands[1], operands[2].integer != 0);
      default: return add_copy(operands[0], operands[1].integer != 0);
    }
  }

  void add_document(const Value& content) {
    if (builder_.depth() == 0) builder_.start_document();
    follows_atomic_ = false;
    add_all(content);
    follows_atomic_ = false;
  }

  void add_shallow_copy(Item node, const Value& content, bool copies_namespaces) {
    if (node.kind() == Kind::document) return add_document(content);
    const Outer outer = start_copy(node, copies_namespaces);
    add_all(content);
    end_element(outer);
  }

  // Nothing here recurses on the depth of the original.
  void add_copy(Item top, bool copies_namespaces) {
    if (top.kind() == Kind::binding) {
      return add_binding(xpath::name_of(evaluator_, top).local,
                         xpath::string_value(evaluator_, top));
    }
    const tree::Tree& from = *top.document;
    if (top.kind() == Kind::document) add_document({});
    struct Open {
      tree::NodeIndex end;
      Outer outer;
    };
    List<Open> open(evaluator_);
    for (tree::NodeIndex node = top.index(); node < from.end(top.index()); ++node) {
      evaluator_.spend(1);
      while (!open.empty() && open.back().end <= node) end_element(open.pop().outer);
      const Item item = xpath::make_node(from, node);
      if (item.kind() == Kind::element) {
        open.push({from.end(node), start_copy(item, copies_namespaces && node == top.index())});
        for (const tree::Binding& binding : from.bindings(node)) {
          if (copies_namespaces) offer(from.prefix(binding), from.uri(binding));
        }
      } else if (item.kind() == Kind::attribute) {
        add_attribute(xpath::name_of(evaluator_, item), from.string_value(node));
      } else if (item.kind() != Kind::document) {
        start_child();
        builder_.copy(from, node);
      }
    }
    while (!open.empty()) end_element(open.pop().outer);
  }

  // How many bindings were in scope outside an element.
  using Outer = std::size_t;

  Outer start_copy(Item element, bool copies_namespaces) {
    const Outer outer = start_element(xpath::name_of(evaluator_, element));
    if (!copies_namespaces) return outer;
    for (const QName& binding :
         xpath::bindings_in_scope(evaluator_, *element.document, element.index())) {
      offer(binding.prefix, binding.uri);
    }
    return outer;
  }

  tree::SpellingId spell(Kind kind, const QName& name) {
    if (name.prefix.empty()) return builder_.spell(kind, name.local, name.uri);
    xpath::Text written(evaluator_);
    return builder_.spell(kind, (written << name.prefix << ':' << name.local).view(), name.uri);
  }

  Outer start_element(const QName& name) {
    start_child();
    builder_.start_element(spell(Kind::element, name));
    is_in_tag_ = true;
    own_first_ = scope_.size();
    offer(name.prefix, name.uri);
    return own_first_;
  }

  void end_element(Outer outer) {
    start_child();
    builder_.end();
    scope_.resize(outer);
  }

  // The place of the innermost binding of a prefix among the first `count`, plus one.
  std::size_t find(std::string_view prefix, std::size_t count) {
    const std::size_t all = count;
    while (count != 0 && scope_[count - 1].prefix != prefix) --count;
    evaluator_.spend(all - count);
    return count;
  }

  // False if the element has the prefix for another namespace.
  bool offer(std::string_view prefix, std::string_view uri) {
    if (prefix == "xml") return uri == xml_namespace;
    const std::size_t found = find(prefix, scope_.size());
    if (found > own_first_) return scope_[found - 1].uri == uri;
    scope_.push({uri, prefix, {}});
    if (uri != (found == 0 ? "" : scope_[found - 1].uri)) builder_.bind(prefix, uri);
    return true;
  }

  void check_place(const char* what) {
    follows_atomic_ = false;
    if (!is_in_tag_)
      evaluator_.fail("XTDE0410", what, " must belong to an element, and come before its children");
  }

  void add_binding(std::string_view prefix, std::string_view uri) {
    check_place("a namespace");
    if (uri.empty() || prefix == "xmlns" || (!prefix.empty() && !is_plain_name(prefix)) ||
        !offer(prefix, uri)) {
      evaluator_.fail("XTDE0430", "the prefix ", Quoted{prefix}, " cannot stand for ", Quoted{uri},
                      " here");
    }
  }

  void add_attribute(QName name, std::string_view value) {
    if (builder_.depth() == 0) {
      builder_.attribute(spell(Kind::attribute, name), value);
      return;
    }
    check_place("an attribute");
    if (name.uri == xml_namespace) name.prefix = "xml";
    for (std::uint64_t n = 0;
         !name.uri.empty() && (name.prefix.empty() || !offer(name.prefix, name.uri)); ++n) {
      name.prefix = evaluator_.keep_text(Message("ns", n).view());
    }
    evaluator_.spend(attributes_.size());
    Attribute* const same =
        std::find_if(attributes_.begin(), attributes_.end(), [&](const Attribute& other) {
          return other.name.local == name.local && other.name.uri == name.uri;
        });
    if (same == attributes_.end()) return attributes_.push({name, value});
    *same = {name, value};
  }

  void add_text(std::string_view text) {
    follows_atomic_ = false;
    if (text.empty() && builder_.depth() != 0) return;
    start_child();
    evaluator_.spend(text.size() / 16);
    builder_.text(text);
  }

  void add_instruction(std::string_view target, std::string_view data) {
    const bool is_reserved = target.size() == 3 && (target[0] | 0x20) == 'x' &&
                             (target[1] | 0x20) == 'm' && (target[2] | 0x20) == 'l';
    if (!is_plain_name(target) || is_reserved) {
      evaluator_.fail("XTDE0890", Quoted{target},
                      " cannot be the target of a processing instruction");
    }
    while (!data.empty() && is_space(data[0])) data.remove_prefix(1);
    start_child();
    builder_.instruction(target, without(evaluator_, data, "?>"));
  }

  // Attributes wait until here, since a later one replaces an earlier one of its name.
  void start_child() {
    for (const Attribute& attribute : attributes_) {
      builder_.attribute(spell(Kind::attribute, attribute.name), attribute.value);
    }
    attributes_.resize(0);
    is_in_tag_ = follows_atomic_ = false;
  }

  Evaluator& evaluator_;
  tree::Builder& builder_;
  List<QName> scope_;
  std::size_t own_first_ = 0;  // in scope_: the bindings of the element whose tag is open
  List<Attribute> attributes_;
  bool is_in_tag_ = false;
  bool follows_atomic_ = false;
};

Item plan_of(Evaluator& evaluator, Operation operation, std::span<const Value> operands) {
  auto* const kept = evaluator.allocate<Value>(operands.size());
  std::copy(operands.begin(), operands.end(), kept);
  Item plan = xpath::make_array({kept, operands.size()});
  plan.extra = static_cast<std::int16_t>(static_cast<unsigned>(operation) + 1);
  return plan;
}

}  // namespace

Item make_plan(Evaluator& evaluator, Operation operation, std::span<const Value> operands) {
  if (operation != Operation::copy_of) return plan_of(evaluator, operation, operands);
  xpath::Items copies(evaluator);
  for (const Item item : xpath::items_of(operands[0])) {
    const Value one[] = {item, operands[1]};
    copies.push(item.is_node() ? plan_of(evaluator, operation, one) : item);
  }
  return copies.value();
}

Item checked_name(Evaluator& evaluator, Item name) {
  const std::string_view written = trim(name.text());
  const QName parts = split_written(written, {});
  const bool has_prefix = parts.local.size() != written.size();
  if (!is_plain_name(parts.local) || (has_prefix && !is_plain_name(parts.prefix)) ||
      parts.prefix == "xmlns") {
    evaluator.fail("XTDE0820", Quoted{written}, " cannot be the name of a node");
  }
  return xpath::make_string(written);
}

Value build_nodes(Evaluator& evaluator, Value content, bool as_values) {
  xpath::Items nodes(evaluator);
  for (const Item item : xpath::items_of(content)) {
    if (as_values && is_plan_of(item, Operation::text)) {
      nodes.push(xpath::retyped(item.items[0], Type::untyped_atomic));
    } else if (as_values && is_plan_of(item, Operation::copy_of)) {
      nodes.push(item.items[0]);
    } else {
      const Value node = is_plan(item) ? PlanBuilder(evaluator).build(item) : item;
      nodes.add(node);
    }
  }
  return nodes.value();
}

Item join_content(Evaluator& evaluator, Value content, std::string_view separator) {
  xpath::Text out(evaluator);
  bool is_first = true;
  bool follows_text = false;
  for (Item item : xpath::items_of(content)) {
    if (is_plan_of(item, Operation::copy_of)) item = item.items[0];
    const bool is_text =
        is_plan_of(item, Operation::text) || (item.is_node() && item.kind() == Kind::text);
    const Value values = evaluator.atomize(build_nodes(evaluator, item, true));
    if (is_text && values.text().empty()) continue;
    for (const Item value : xpath::items_of(values)) {
      const std::string_view text = xpath::string_of(evaluator, value);
      evaluator.spend(1 + text.size() / 16);
      if (!is_first && !(is_text && follows_text)) out << separator;
      out << text;
      is_first = false;
    }
    follows_text = is_text;
  }
  return out.item();
}

}  // namespace hedge::xslt
