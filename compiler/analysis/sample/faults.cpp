#include "compiler/analysis/sample/faults.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "compiler/analysis/documents/element_index.h"
#include "compiler/analysis/values/value_texts.h"
#include "compiler/values/literals.h"

namespace hedge::compiler {
namespace {

using Index = ElementIndex::Index;
using Description = std::optional<std::string>;

class Editor {
 public:
  Editor(Node& root, const Grammar& grammar, RandomSource& random)
      : elements_(root, grammar.names), grammar_(grammar), random_(random) {}

  Description remove_attribute() {
    const Index index = pick([](const Node& node) {
      return std::ranges::count(node.attributes, false, &Attribute::optional) != 0;
    });
    if (index == none<Index>) return std::nullopt;
    std::vector<Attribute>& attributes = elements_[index].attributes;
    const auto gone =
        attributes.begin() + pick_in(attributes, [](const Attribute& a) { return !a.optional; });
    const NameId name = gone->name;
    attributes.erase(gone);
    return format("{0} lacks its attribute '{1}'", path(index), name_of(name));
  }

  Description add_attribute() {
    const Index index = pick([](const Node&) { return true; });
    elements_[index].attributes.push_back(
        {grammar_.names.others(no_namespace), {.literal = {"stray"}}});
    return path(index) + " has an attribute that it may not have";
  }

  Description spoil_attribute() {
    const Index index = pick([](const Node& node) { return !node.attributes.empty(); });
    if (index == none<Index>) return std::nullopt;
    Attribute& attribute = random_.pick(elements_[index].attributes);
    return spoil(attribute.value, path(index) + "/@" + name_of(attribute.name));
  }

  Description spoil_text() {
    const Index index = pick(
        [](const Node& node) { return node.children.size() == 1 && node.children[0].is_text(); });
    return index == none<Index> ? std::nullopt
                                : spoil(elements_[index].children[0].text, path(index));
  }

  Description remove_child() {
    const auto is_needed = [](const Node& child) { return !child.is_text() && !child.optional; };
    const Index index =
        pick([&](const Node& node) { return std::ranges::any_of(node.children, is_needed); });
    if (index == none<Index>) return std::nullopt;
    const std::string where = path(index);
    std::vector<Node>& children = elements_[index].children;
    const auto gone = children.begin() + pick_in(children, is_needed);
    const NameId name = gone->name;
    if (--gone->copies == 0) children.erase(gone);
    return format("{0} lacks a child '{1}'", where, name_of(name));
  }

  Description repeat_child() {
    const Index index = pick_child();
    if (index == none<Index>) return std::nullopt;
    const std::string where = path(index);
    ++elements_[index].copies;
    return where + " is repeated";
  }

  Description swap_children() {
    const auto differ = [](const Node& a, const Node& b) {
      return !a.is_text() && !b.is_text() && a.name != b.name;
    };
    const Index index = pick([&](const Node& node) {
      return std::ranges::adjacent_find(node.children, differ) != node.children.end();
    });
    if (index == none<Index>) return std::nullopt;
    std::vector<Node>& children = elements_[index].children;
    const std::span<Node> firsts(children.data(), children.size() - 1);
    const auto first = children.begin() + pick_in(firsts, [&](const Node& child) {
                         return differ(child, *std::next(&child));
                       });
    const std::string text = format("in {0}, '{1}' comes before '{2}'", path(index),
                                    name_of(first[1].name), name_of(first->name));
    std::iter_swap(first, first + 1);
    return text;
  }

  Description add_child() {
    const Index index = pick([](const Node&) { return true; });
    const std::string where = path(index);
    std::vector<Node>& children = elements_[index].children;
    children.insert(
        children.begin() + static_cast<std::ptrdiff_t>(random_.below(children.size() + 1)),
        Node{.name = unknown_name_beside(elements_[index].name)});
    return where + " has a child that it may not have";
  }

  Description add_text() {
    const Index index =
        pick([](const Node& node) { return std::ranges::none_of(node.children, &Node::is_text); });
    if (index == none<Index>) return std::nullopt;
    const std::string where = path(index);
    elements_[index].children.push_back({.text = {.literal = {"stray"}}});
    return where + " has text that it may not have";
  }

  Description rename_element() {
    const Index index = pick([](const Node&) { return true; });
    const std::string where = path(index);
    elements_[index].name = unknown_name_beside(elements_[index].name);
    return where + " has been given a name that the schema does not know";
  }

  Description spoil_id() {
    std::vector<std::pair<Index, Value*>> ids;
    std::vector<std::pair<Index, Value*>> references;
    for (const Index index : elements_.ids()) {
      for (Value* value : values_in(elements_[index])) {
        const Roles roles = roles_of(grammar_.values, value->type);
        if (roles.id || roles.reference) (roles.id ? ids : references).emplace_back(index, value);
      }
    }
    if (!references.empty() && (ids.size() < 2 || random_.one_in(2))) {
      const auto [index, value] = random_.pick(references);
      value->literal = {"no-such-id"};
      return path(index) + " refers to an ID that no element has";
    }
    if (ids.size() < 2) return std::nullopt;
    ids.back().second->literal = ids.front().second->literal;
    return format("{0} has the same ID as {1}", path(ids.back().first), path(ids.front().first));
  }

  Description spoil_key() {
    for (const Index scope : elements_.ids()) {
      for (const ConstraintId id : grammar_.definitions[elements_[scope].definition].constraints) {
        const IdentityConstraint& constraint = grammar_.constraints[id];
        const std::vector<Index> selected = elements_.select(scope, constraint.selector);
        if (selected.empty() || random_.one_in(3)) continue;
        const std::vector<Value*> first = elements_.tuple(selected.front(), constraint);
        const std::vector<Value*> last = elements_.tuple(selected.back(), constraint);
        if (first.empty() || last.empty()) continue;
        if (constraint.kind == IdentityConstraint::Kind::key_reference) {
          const std::optional<Literal> other =
              random_text(grammar_.values, {&last[0]->type, 1}, random_.next());
          if (other) last[0]->literal = *other;
          return format("{0} refers to no key, against '{1}'", path(selected.back()),
                        constraint.name);
        }
        if (selected.size() < 2) continue;
        for (std::size_t i = 0; i < first.size(); ++i) last[i]->literal = first[i]->literal;
        return format("{0} repeats the key of {1}, against '{2}'", path(selected.back()),
                      path(selected.front()), constraint.name);
      }
    }
    return std::nullopt;
  }

 private:
  std::string name_of(NameId name) const { return short_name(name, grammar_); }

  NameId unknown_name_beside(NameId name) const {
    return name == foreign_name ? name : grammar_.names.others(grammar_.names.space(name));
  }

  std::string path(Index index) const {
    const Node& node = elements_[index];
    const Index parent = elements_.parent(index);
    if (parent == none<Index>) return "/" + name_of(node.name);
    std::uint64_t position = 1;
    for (const Node* sibling = elements_[parent].children.data(); sibling != &node; ++sibling) {
      if (sibling->name == node.name) position += sibling->copies;
    }
    return path(parent) + "/" + name_of(node.name) +
           (position == 1 ? "" : format("[{0}]", position));
  }

  // An edit inside an element with copies would be made in each of them.
  bool is_single(Index index) const {
    return index == none<Index> ||
           (elements_[index].copies == 1 && is_single(elements_.parent(index)));
  }

  template <class Predicate>
  Index pick(Predicate fits) {
    std::vector<Index> found;
    for (const Index index : elements_.ids()) {
      if (fits(elements_[index]) && is_single(index)) found.push_back(index);
    }
    return found.empty() ? none<Index> : random_.pick(found);
  }

  Index pick_child() {
    return pick([&](const Node& node) { return &node != &elements_[Index{0}]; });
  }

  // The position of an item that fits. There must be one.
  template <class Range, class Predicate>
  std::ptrdiff_t pick_in(const Range& items, Predicate fits) {
    std::vector<std::ptrdiff_t> found;
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (fits(items[i])) found.push_back(static_cast<std::ptrdiff_t>(i));
    }
    return random_.pick(found);
  }

  Description spoil(Value& value, const std::string& where) {
    if (value.type == none<ValueTypeId>) return std::nullopt;
    const std::optional<Literal> wrong = invalid_text(grammar_.values, value.type, random_.next());
    if (!wrong) return std::nullopt;
    value.literal = *wrong;
    return format("in {0}, {1} {2}", where, in_quotes(wrong->text),
                  grammar_.values.why_invalid(value.type, *wrong).value_or("is wrong"));
  }

  ElementIndex elements_;
  const Grammar& grammar_;
  RandomSource& random_;
};

constexpr Description (Editor::* edits[])() = {
    &Editor::remove_child,  &Editor::spoil_text,      &Editor::remove_attribute,
    &Editor::swap_children, &Editor::spoil_attribute, &Editor::repeat_child,
    &Editor::spoil_id,      &Editor::add_attribute,   &Editor::spoil_key,
    &Editor::add_child,     &Editor::add_text,        &Editor::rename_element,
};
static_assert(std::size(edits) == fault_kind_count);

}  // namespace

std::optional<std::string> make_fault(Node& root, std::size_t kind, const Grammar& grammar,
                                      RandomSource& random) {
  return (Editor(root, grammar, random).*edits[kind])();
}

}  // namespace hedge::compiler
