#include "compiler/analysis/documents/repair_identities.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "compiler/analysis/documents/element_index.h"
#include "compiler/analysis/values/value_texts.h"
#include "compiler/grammar/pattern_walks.h"

namespace hedge::compiler {
namespace {

using Index = ElementIndex::Index;
using Kind = IdentityConstraint::Kind;
using Tuple = std::vector<Value*>;

constexpr int most_rounds = 8;
constexpr int most_redraws = 24;
// Among more tuples than this, only equal texts are seen to be equal values.
constexpr std::size_t most_compared = 200;

class IdentityRepair {
 public:
  IdentityRepair(Node& root, Generator& generator, RandomSource& random)
      : root_(root), grammar_(generator.grammar()), texts_(generator.texts()), random_(random) {}

  // The keys that references have found no instance of, with the contents of their scopes.
  const std::set<std::pair<PatternId, ConstraintId>>& lacking() const { return lacking_; }

  void run() {
    unfold(root_, false);
    for (int round = 0; round < most_rounds; ++round) {
      has_changed_ = false;
      elements_.emplace(root_, grammar_.names);
      if (grammar_.naming == Naming::literal) repair_literal_names();
      repair_ids();
      for_constraints([&](Index scope, ConstraintId id) {
        const Kind kind = grammar_.constraints[id].kind;
        if (kind == Kind::key || kind == Kind::unique) repair_key(scope, grammar_.constraints[id]);
      });
      for_constraints([&](Index scope, ConstraintId id) {
        if (grammar_.constraints[id].kind == Kind::key_reference)
          repair_references(scope, grammar_.constraints[id]);
      });
      sweep(root_);
      if (!has_changed_) return;
    }
  }

 private:
  Roles roles(const Value& value) const { return roles_of(grammar_.values, value.type); }

  // Copies that may have to differ become elements of their own. True if the element has an ID.
  bool unfold(Node& node, bool in_scope) {
    if (node.is_text()) return false;
    in_scope |= !grammar_.definitions[node.definition].constraints.empty();
    bool has_id =
        std::ranges::any_of(values_in(node), [&](Value* value) { return roles(*value).id; });
    std::vector<Node> children;
    for (Node& child : node.children) {
      const bool child_has_id = unfold(child, in_scope);
      has_id |= child_has_id;
      if (child.copies > 1 && (child_has_id || in_scope)) {
        const std::uint64_t copies = std::exchange(child.copies, 1);
        children.insert(children.end(), copies - 1, child);
      }
      children.push_back(std::move(child));
    }
    node.children = std::move(children);
    return has_id;
  }

  static void sweep(Node& node) {
    std::erase_if(node.children, [](const Node& child) { return child.copies == 0; });
    std::erase_if(node.attributes,
                  [](const Attribute& attribute) { return attribute.name == none<NameId>; });
    for (Node& child : node.children) sweep(child);
  }

  // Marks the value's attribute, or else the nearest element that can go, for the sweep.
  void drop(Index index, const Value* value = nullptr) {
    for (Attribute& attribute : (*elements_)[index].attributes) {
      if (&attribute.value != value || !attribute.optional) continue;
      attribute.name = none<NameId>;
      has_changed_ = true;
      return;
    }
    for (; elements_->parent(index) != none<Index>; index = elements_->parent(index)) {
      if (!(*elements_)[index].optional) continue;
      (*elements_)[index].copies = 0;
      has_changed_ = true;
      return;
    }
  }

  // Adds an attribute that the content mentions and the element lacks. Values held by pointer
  // elsewhere do not survive that.
  Attribute* add_attribute(Node& element,
                           const std::function<bool(NameId, const Pattern&)>& wanted) {
    for (const PatternId leaf :
         leaves_of(grammar_.patterns, element.content, PatternKind::attribute)) {
      const Pattern& pattern = grammar_.patterns[leaf];
      const NameId name = grammar_.name_classes[pattern.names].flips.front();
      if (grammar_.names.is_wildcard(name) || !wanted(name, pattern) ||
          std::ranges::count(element.attributes, name, &Attribute::name) != 0) {
        continue;
      }
      has_changed_ = true;
      return &element.attributes.emplace_back(
          Attribute{name, {pattern.value, texts_.smallest(pattern.value).literal}});
    }
    return nullptr;
  }

  std::string prefix_of(NameId name) const {
    return name == none<NameId> || name == foreign_name
               ? ""
               : grammar_.names.uri(grammar_.names.space(name));
  }

  bool declare(Index index, const std::string& prefix) {
    if (prefix.empty() || prefix == "xml" || prefix == "xmlns") return true;
    const NameId declaration = grammar_.names.find("xmlns", prefix);
    for (Index at = index; at != none<Index>; at = elements_->parent(at)) {
      if (std::ranges::count((*elements_)[at].attributes, declaration, &Attribute::name) != 0)
        return true;
    }
    for (Index at = index; at != none<Index>; at = elements_->parent(at)) {
      if (add_attribute((*elements_)[at],
                        [&](NameId name, const Pattern&) { return name == declaration; }))
        return true;
    }
    return false;
  }

  void repair_literal_names() {
    const NameId xmlns = grammar_.names.find("", "xmlns");
    for (const Index index : elements_->ids()) {
      Node& element = (*elements_)[index];
      if (!declare(index, prefix_of(element.name))) drop(index);
      for (std::size_t i = 0; i < element.attributes.size(); ++i) {
        const bool is_declared = declare(index, prefix_of(element.attributes[i].name));
        Attribute& attribute = element.attributes[i];
        // A DTD's entities are the only ones, and there need not be any.
        if (!is_declared || roles(attribute.value).entity) drop(index, &attribute.value);
        if (attribute.name == none<NameId>) continue;
        if (attribute.name != xmlns && prefix_of(attribute.name) != "xmlns") continue;
        const Literal uri{"urn:example:" + grammar_.names.local(attribute.name)};
        if (texts_.accepts(attribute.value.type, uri)) attribute.value.literal = uri;
      }
    }
  }

  // Another text of the value's type: a numbered one if it takes that, or else a random one.
  void redraw(Value& value) {
    has_changed_ = true;
    const std::string number = std::to_string(++counter_);
    for (const Literal& numbered : {Literal{"id" + number}, Literal{number}}) {
      if (!texts_.accepts(value.type, numbered)) continue;
      value.literal = numbered;
      return;
    }
    if (auto literal = random_text(grammar_.values, {&value.type, 1}, random_.next()))
      value.literal = *literal;
  }

  static std::vector<std::string> tokens_of(const Value& value) {
    llvm::SmallVector<llvm::StringRef> tokens;
    llvm::SplitString(value.literal.text, tokens);
    return {tokens.begin(), tokens.end()};
  }

  void repair_ids() {
    std::set<std::string> ids;
    const auto is_known = [&](const std::string& token) { return ids.contains(token); };
    for (const Index index : elements_->ids()) {
      for (Value* value : values_in((*elements_)[index])) {
        if (!roles(*value).id) continue;
        for (int i = 0; i < most_redraws && std::ranges::any_of(tokens_of(*value), is_known); ++i)
          redraw(*value);
        if (std::ranges::any_of(tokens_of(*value), is_known)) drop(index, value);
        for (const std::string& token : tokens_of(*value)) ids.insert(token);
      }
    }
    const std::vector<std::string> targets(ids.begin(), ids.end());
    for (const Index index : elements_->ids()) {
      for (Value* value : values_in((*elements_)[index])) {
        if (!roles(*value).reference || std::ranges::all_of(tokens_of(*value), is_known)) continue;
        if (point_at(*value, targets)) continue;
        if (targets.empty() && add_id()) return;
        drop(index, value);
      }
    }
  }

  bool point_at(Value& reference, const std::vector<std::string>& targets) {
    for (int i = 0; i < most_redraws && !targets.empty(); ++i) {
      std::vector<std::string> tokens = tokens_of(reference);
      for (std::string& token : tokens) token = random_.pick(targets);
      const Literal literal{llvm::join(tokens, " ")};
      if (!texts_.accepts(reference.type, literal)) continue;
      reference.literal = literal;
      return true;
    }
    return false;
  }

  bool add_id() {
    const auto is_id = [&](NameId, const Pattern& leaf) {
      return roles_of(grammar_.values, leaf.value).id;
    };
    for (const Index index : elements_->ids()) {
      if ((*elements_)[index].copies == 1 && add_attribute((*elements_)[index], is_id) != nullptr)
        return true;
    }
    return false;
  }

  void for_constraints(const std::function<void(Index, ConstraintId)>& visit) {
    for (const Index index : elements_->ids()) {
      for (const ConstraintId id : grammar_.definitions[(*elements_)[index].definition].constraints)
        visit(index, id);
    }
  }

  // No field may have two values, and those of a key must have one.
  void repair_fields(Index index, const IdentityConstraint& constraint) {
    for (const IdentityField& field : constraint.fields) {
      const std::size_t count = elements_->field(index, field).size();
      if (count > 1 || (count == 0 && constraint.kind == Kind::key && !add_field(index, field)))
        drop(index);
    }
  }

  bool add_field(Index index, const IdentityField& field) {
    return std::ranges::any_of(field.paths, [&](const IdentityPath& path) {
      const std::vector<Index> holders = elements_->select(index, {&path, 1});
      return !holders.empty() &&
             add_attribute((*elements_)[holders[0]],
                           [&](NameId name, const Pattern&) { return name == path.attribute; });
    });
  }

  bool same_values(const Tuple& a, const Tuple& b) const {
    return std::ranges::equal(a, b, [&](const Value* x, const Value* y) {
      return grammar_.values.same_value(x->type, x->literal, y->type, y->literal);
    });
  }

  void repair_key(Index scope, const IdentityConstraint& key) {
    std::set<std::string> texts;
    std::vector<Tuple> tuples;
    const auto text_of = [](const Tuple& tuple) {
      std::string text;
      for (const Value* value : tuple) text += value->literal.text + '\0';
      return text;
    };
    const auto is_taken = [&](const Tuple& tuple) {
      return texts.contains(text_of(tuple)) ||
             (tuples.size() < most_compared && std::ranges::any_of(tuples, [&](const Tuple& other) {
                return same_values(tuple, other);
              }));
    };
    const std::vector<Index> selected = elements_->select(scope, key.selector);
    // Fields are added first, as that moves the values which the tuples point to.
    for (const Index index : selected) repair_fields(index, key);
    for (const Index index : selected) {
      const Tuple tuple = elements_->tuple(index, key);
      if (tuple.empty()) continue;
      for (int i = 0; i < most_redraws && is_taken(tuple); ++i) redraw(*random_.pick(tuple));
      if (is_taken(tuple)) drop(index, key.kind == Kind::unique ? tuple[0] : nullptr);
      texts.insert(text_of(tuple));
      tuples.push_back(tuple);
    }
  }

  void repair_references(Index scope, const IdentityConstraint& reference) {
    const std::vector<Index> selected = elements_->select(scope, reference.selector);
    if (selected.empty()) return;
    const IdentityConstraint& key = grammar_.constraints[reference.refers_to];
    std::vector<Tuple> keys;
    for_constraints([&](Index at, ConstraintId id) {
      if (id != reference.refers_to || !elements_->is_within(at, scope)) return;
      for (const Index index : elements_->select(at, key.selector))
        keys.push_back(elements_->tuple(index, key));
    });
    std::erase(keys, Tuple{});
    for (const Index index : selected) {
      repair_fields(index, reference);
      const Tuple tuple = elements_->tuple(index, reference);
      if (tuple.empty() ||
          std::ranges::any_of(keys, [&](const Tuple& k) { return same_values(tuple, k); }))
        continue;
      if (keys.empty()) lacking_.emplace((*elements_)[scope].content, reference.refers_to);
      if (!copy_key(tuple, keys)) drop(index, tuple[0]);
    }
  }

  bool copy_key(const Tuple& tuple, const std::vector<Tuple>& keys) {
    for (int i = 0; i < most_redraws && !keys.empty(); ++i) {
      const Tuple& key = random_.pick(keys);
      const auto fits = [&](const Value* to, const Value* from) {
        return texts_.accepts(to->type, from->literal);
      };
      if (!std::ranges::equal(tuple, key, fits)) continue;
      for (std::size_t field = 0; field < tuple.size(); ++field)
        tuple[field]->literal = key[field]->literal;
      has_changed_ = true;
      return true;
    }
    return false;
  }

  Node& root_;
  const Grammar& grammar_;
  TextSolver& texts_;
  RandomSource& random_;
  std::optional<ElementIndex> elements_;
  std::set<std::pair<PatternId, ConstraintId>> lacking_;
  bool has_changed_ = false;
  std::uint64_t counter_ = 0;
};

}  // namespace

void repair_identities(Node& root, Generator& generator, RandomSource& random) {
  IdentityRepair(root, generator, random).run();
}

// Each round but the last adds a requirement, and a grammar has only so many.
Node build_and_repair(const std::function<Node()>& build, Generator& generator,
                      RandomSource& random) {
  while (true) {
    Node root = build();
    IdentityRepair repair(root, generator, random);
    repair.run();
    bool requires_more = false;
    for (const auto& [content, key] : repair.lacking()) {
      requires_more |= std::ranges::any_of(
          generator.grammar().constraints[key].selector,
          [&](const IdentityPath& path) { return generator.require(content, path); });
    }
    if (requires_more) continue;
    generator.drop_requirements();
    return root;
  }
}

}  // namespace hedge::compiler
