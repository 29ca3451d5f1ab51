#include "runtime/assertions/test_runner.h"

#include <algorithm>

#include "runtime/reader/events.h"
#include "runtime/support/characters.h"
#include "runtime/support/packed_arrays.h"
#include "runtime/support/utf8.h"
#include "runtime/xpath/items/atomics.h"

namespace hedge::assertions {
namespace {

using xpath::Item;
using xpath::Type;

// So that a stream of any length stays within the budget, if the work on each record is small.
constexpr std::uint64_t steps_per_focus = 1000;
constexpr std::size_t most_items_shown = 5;
constexpr std::size_t longest_test_shown = 300;

void write_shortened(std::string_view text, Message& out) {
  const std::string_view shown = whole_characters(text, longest_test_shown);
  out.append_escaped(shown);
  if (shown.size() < text.size()) out << "...";
}

}  // namespace

bool TestRunner::open(std::string_view bytes, const HeldNodes& held, std::uint64_t max_steps,
                      std::uint64_t max_memory) {
  held_ = &held;
  max_steps_ = max_steps;
  limits.max_memory = max_memory;
  start_document();
  return open_arrays(bytes, program_mark, tests_) &&
         expressions_.open({tests_.expressions.data(), tests_.expressions.size()}) &&
         bind(expressions_, *this);
}

// ---- The tree ----

// XPath sees a typed value after its type's rule for white space.
std::string_view TestRunner::normalized_text(const HeldNode& node) {
  const std::string_view text = (*held_)[node.text];
  if (node.type == none<ValueTypeId>) return text;
  const values::WhiteSpace rule = held_->value_tables().types[node.type].white_space;
  if (rule == values::WhiteSpace::preserve || std::ranges::none_of(text, is_space)) return text;
  has_room_ = has_room_ && normalized_.reserve(text.size());
  return {normalized_.data(), has_room_ ? values::normalize(text, rule, normalized_.data()) : 0};
}

void TestRunner::add_node(std::uint32_t index, bool is_root, const Tables& tables) {
  const HeldNodes& held = *held_;
  const HeldNode& node = held[index];
  if (node.kind == HeldNode::Kind::text) return builder_.text(held[node.text]);
  if (node.kind == HeldNode::Kind::binding)
    return builder_.bind(held[node.written], held[node.uri]);

  const bool is_element = node.kind == HeldNode::Kind::element;
  const tree::Kind kind = is_element ? tree::Kind::element : tree::Kind::attribute;
  const tree::SpellingId name = node.written.count != 0
                                    ? builder_.spell(kind, held[node.written], held[node.uri])
                                    : builder_.spell(kind, tables.local_of(node.name),
                                                     tables.uri_of(tables.names[node.name].space));
  const tree::NodeIndex added =
      is_element ? builder_.start_element(name) : builder_.attribute(name, normalized_text(node));
  if (is_element) has_room_ = has_room_ && open_ends_.push(index);
  // An element that has been validated has a type, but those that alternatives see have none.
  if (is_root ? node.name != foreign_name : is_element || node.type != none<ValueTypeId>)
    builder_.annotate(added, index + 1);
  const IdRole role = node.type != none<ValueTypeId> && !is_root
                          ? held.value_tables().types[node.type].role
                          : IdRole::other;
  if (role != IdRole::other)
    builder_.mark_id(added, role == IdRole::id ? tree::IdKind::id : tree::IdKind::references);
}

void TestRunner::build_tree(std::uint32_t root, const Tables& tables) {
  const HeldNodes& held = *held_;
  builder_.begin(tree_, expressions_.vocabulary(), limits.max_memory);
  open_ends_.clear();
  for (std::uint32_t index = root; has_room_ && index < held[root].end;) {
    add_node(index, index == root, tables);
    for (++index; !open_ends_.empty() && held[open_ends_.back()].end == index; open_ends_.pop()) {
      const HeldNode& element = held[open_ends_.back()];
      builder_.text(open_ends_.size() == 1 ? held[element.text] : normalized_text(element));
      builder_.end();
    }
  }
  has_room_ = builder_.finish() == tree::Builder::Status::good && has_room_;
}

void TestRunner::focus_on_element(std::uint32_t element, const Tables& tables) {
  has_room_ = held_->status() == HeldNodes::Status::good;
  if (has_room_) build_tree(element, tables);
  if (has_room_) start_focus(xpath::make_node(tree_, 0), element);
}

void TestRunner::focus_on_value(std::uint32_t node) {
  has_room_ = held_->status() == HeldNodes::Status::good;
  if (has_room_) start_focus({}, node);
}

// To the evaluator each element is a document, so that it keeps nothing of it.
void TestRunner::start_focus(Item item, std::uint32_t node) {
  limits.max_steps = std::max(steps_for_document_, steps_for_document_ + steps_per_focus);
  begin_document(item);
  focus_ = begin_context(item);
  subject_ = node;
  has_value_ = false;
}

Outcome TestRunner::run(xpath::EntryId test) {
  if (!has_room_) return Outcome::limit;
  bool holds = false;
  has_error_ = !attempt([&] {
    if (!has_value_) {
      const HeldNode& subject = (*held_)[subject_];
      set_global(tests_.header[0].value,
                 subject.type != none<ValueTypeId> ? value_of(subject) : xpath::Value());
      has_value_ = true;
    }
    holds = this->test(expressions_[test], focus_);
  });
  if (has_error_ && failure().is_limit) return Outcome::limit;
  steps_for_document_ = std::min(max_steps_, steps_left_);
  return holds ? Outcome::holds : Outcome::fails;
}

Message TestRunner::limit_message() const {
  if (has_room_)
    return Message(failure().message.view(), "; see --max-rule-steps and --max-rule-memory");
  return Message(
      "an assertion needs more of the document than can be held; --max-rule-memory raises the "
      "limit");
}

// ---- Typed values ----

Type TestRunner::xpath_type(ValueTypeId type) {
  const ValueTables& tables = held_->value_tables();
  if (!xpath_types_.resize(tables.types.size(), Type::item)) refuse_memory();
  Type& known = xpath_types_[index_of(type)];
  if (known != Type::item) return known;
  const values::Type& record = tables.types[type];
  known = xpath::find_schema_type(text_of(tables.text, record.name));
  // Of the types without a name, the one that has no text stands for empty content.
  if (known == Type::empty && record.max_length != 0) known = Type::any_simple_type;
  return known;
}

Item TestRunner::atom_of(ValueTypeId type, std::string_view text, std::string_view uri) {
  const Type target = xpath_type(type);
  if (target == Type::empty) return {};
  if (target == Type::any_simple_type) return xpath::make_string(text, Type::untyped_atomic);
  if (target == Type::qname || target == Type::notation) {
    const QualifiedName name = split_name(trim(text));
    return retyped(make_qname(*this, {uri, name.prefix, name.local}), target);
  }
  if (!is_textual(target))
    return cast(*this, xpath::make_string(text, Type::untyped_atomic), target);
  const values::WhiteSpace rule = held_->value_tables().types[type].white_space;
  if (rule == values::WhiteSpace::preserve) return xpath::make_string(text, target);
  char* const room = allocate<char>(text.size());
  return xpath::make_string({room, values::normalize(text, rule, room)}, target);
}

xpath::Value TestRunner::value_of(const HeldNode& node) {
  const HeldNodes& held = *held_;
  spend(node.atoms.count + node.text.count / 16);
  if (node.value == HeldNode::Value::atom) return atom_of(node.type, held[node.text], {});
  xpath::Items items(*this);
  for (const HeldAtom& atom : held.atoms_of(node))
    items.add(atom_of(atom.type, held[atom.text], held[atom.uri]));
  return items.value();
}

xpath::Value TestRunner::typed_value(xpath::Evaluator& evaluator, Item node) {
  const HeldNode& held = held_of(node);
  if (node.index() == 0 || held.value == HeldNode::Value::untyped)
    return Host::typed_value(evaluator, node);
  if (held.value == HeldNode::Value::elements) {
    fail("FOTY0012", "element ", Quoted{tree_.written_name(node.index())},
         " can hold only elements, and so has no value");
  }
  return value_of(held);
}

Type TestRunner::built_in_type(Item node) {
  const HeldNode& held = held_of(node);
  if (node.index() == 0 || held.type == none<ValueTypeId>) return Type::any_type;
  const Type type = xpath_type(held.type);
  return type == Type::empty ? Type::any_type : type;
}

bool TestRunner::is_nilled(Item node) {
  return node.index() != 0 && held_of(node).value == HeldNode::Value::nil;
}

// ---- Messages ----

void TestRunner::describe_operand(const Operand& operand, const ValueContext& context,
                                  Message& out) {
  const xpath::Value value = evaluate(expressions_[operand.entry], focus_);
  const std::span<const Item> found = items_of(value);
  if (operand.is_counted != 0 && !found.empty() && found[0].is_node()) {
    found.size() == 1 ? out << " is present" : out << " occurs " << found.size() << " times";
    return;
  }
  const xpath::Value atoms = atomize(value);
  const std::span<const Item> items = items_of(atoms);
  out << (found.empty()       ? " is absent"
          : items.empty()     ? " has no value"
          : items.size() == 1 ? " is "
                              : " is (");
  for (std::size_t i = 0; i < std::min(items.size(), most_items_shown); ++i) {
    const Quoted text = context.quote(string_of(*this, items[i]));
    if (i != 0) out << ", ";
    is_textual(items[i].type) ? void(out << text) : write_shortened(text.text, out);
  }
  if (items.size() > most_items_shown) out << " and " << items.size() - most_items_shown << " more";
  if (items.size() > 1) out << ")";
}

void TestRunner::describe_failure(const Test& test, const ValueContext& context, Message& out) {
  out << "fails the assertion '";
  write_shortened(text_of(tests_.text, test.written), out);
  out << "'";
  if (has_error_) {
    // The evaluator's words may quote a value that has to be hidden.
    out << ", which cannot be evaluated (" << context.quote(failure().message.view()).text << " ["
        << failure().code.view() << "])";
  }
  const std::span<const Operand> operands =
      has_error_ ? std::span<const Operand>() : tests_.operands[test.operands];
  std::size_t shown = 0;
  for (const Operand& operand : operands) {
    Message value;
    // One that the test itself never came to may have an error.
    if (!attempt([&] { describe_operand(operand, context, value); })) continue;
    out << (shown++ == 0 ? ", where " : &operand == &operands.back() ? " and " : ", ");
    write_shortened(text_of(tests_.text, operand.written), out);
    out << value.view();
  }
  if (test.message.count == 0) return;
  out << ": ";
  out.append_escaped(text_of(tests_.text, test.message));
}

}  // namespace hedge::assertions
