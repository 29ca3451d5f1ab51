#include "compiler/analysis/inclusion/identity_inclusion.h"

#include <algorithm>
#include <map>
#include <set>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

using Kind = IdentityConstraint::Kind;

// What a set of definitions asks beyond its automaton.
struct IdentityRules {
  Roles roles;
  std::set<ConstraintId> constraints;
  std::set<ConstraintId> referred_to;

  IdentityRules(const Grammar& grammar, std::span<const DefinitionId> definitions,
                const Universe& universe) {
    std::vector<PatternId> contents;
    std::set<SelectorId> selectors;
    for (const DefinitionId id : definitions) {
      const Definition& definition = grammar.definitions[id];
      constraints.insert(definition.constraints.begin(), definition.constraints.end());
      contents.push_back(definition.content);
      if (!universe.xsi_types || !selectors.insert(definition.selector).second) continue;
      for (const ContentModel& model : models_of(grammar, id)) contents.push_back(model.content);
    }
    for (const ConstraintId id : constraints) referred_to.insert(grammar.constraints[id].refers_to);
    for (const PatternId leaf : leaves_of(grammar.patterns, contents)) {
      if (grammar.patterns[leaf].value == none<ValueTypeId>) continue;
      const Roles own = roles_of(grammar.values, grammar.patterns[leaf].value);
      roles.id |= own.id;
      roles.reference |= own.reference;
      roles.entity |= own.entity;
    }
  }

  bool any() const { return roles.id || roles.reference || roles.entity || !constraints.empty(); }
};

const char* word_for(Kind kind) {
  return kind == Kind::key             ? "key"
         : kind == Kind::key_reference ? "key reference"
         : kind == Kind::unique        ? "uniqueness constraint"
                                       : "mark";
}

class IdentityComparison {
 public:
  IdentityComparison(const Grammar& grammar, const Places& places, IdentityRules counterparts)
      : grammar_(grammar), places_(places), counterparts_(std::move(counterparts)) {}

  Doubts run() {
    if (!counterparts_.any()) return {};
    if (!places_.is_complete())
      return {{}, {{"/", "the schemas are too unlike to compare their IDs and keys"}}};
    for (const PlaceId id : places_.ids()) {
      if (id == Places::document) continue;
      place_ = id;
      for (const Counterpart& counterpart : opening().counterparts) {
        compare_constraints(grammar_.definitions[counterpart.definition].constraints);
        if (counterpart.content != opening().model.content) compare_contents(counterpart.content);
      }
    }
    sort_unique(doubts_.on_constraints);
    sort_unique(doubts_.on_values);
    return std::move(doubts_);
  }

 private:
  const Opening& opening() const { return places_[place_].opening; }
  void doubt(std::string message) {
    doubts_.on_values.push_back({places_.path(place_), std::move(message)});
  }
  void doubt_constraint(std::string message) {
    doubts_.on_constraints.push_back({places_.path(place_), std::move(message)});
  }

  void compare_constraints(const std::vector<ConstraintId>& now) {
    const std::vector<ConstraintId>& before =
        grammar_.definitions[opening().definition].constraints;
    const auto is_skipped = [&](ConstraintId id) {
      return grammar_.constraints[id].kind == Kind::skipped;
    };
    if (!counterparts_.constraints.empty() &&
        std::ranges::any_of(before, is_skipped) != std::ranges::any_of(now, is_skipped)) {
      doubt("a wildcard hides it from the keys of one schema only");
    }
    for (const ConstraintId id : now) {
      if (sorted_contains(before, id) || is_skipped(id)) continue;
      const IdentityConstraint& constraint = grammar_.constraints[id];
      doubt_constraint(format("the {0} '{1}' is in one schema only, or has changed",
                              word_for(constraint.kind), constraint.name));
    }
    for (const ConstraintId id : before) {
      if (sorted_contains(now, id) || !counterparts_.referred_to.contains(id)) continue;
      doubt_constraint(format("the key '{0}' has moved, and there are references to it",
                              grammar_.constraints[id].name));
    }
  }

  // Those for attributes and text.
  const std::vector<PatternId>& value_leaves(PatternId content) {
    const auto [entry, added] = value_leaves_.try_emplace(content);
    if (!added) return entry->second;
    entry->second = leaves_of(grammar_.patterns, {&content, 1});
    std::erase_if(entry->second, [&](PatternId leaf) {
      return grammar_.patterns[leaf].kind == PatternKind::element;
    });
    return entry->second;
  }

  void compare_contents(PatternId counterpart) {
    for (const PatternId leaf : value_leaves(counterpart)) {
      const Pattern& now = grammar_.patterns[leaf];
      bool is_new = true;
      for (const PatternId own : value_leaves(opening().model.content)) {
        if (own != leaf && !may_overlap(grammar_.patterns[own], now)) continue;
        is_new = false;
        if (own != leaf) compare_values(grammar_.patterns[own], now);
      }
      // A default may appear where there was no attribute at all.
      if (is_new && now.default_value &&
          (is_field(now) || grammar_.values.record(now.value).holds_ids)) {
        doubt(subject(now) +
              " has a default in one schema only, which a key or a reference may depend on");
      }
    }
  }

  // Whether two leaves may match the same attribute or the same text.
  bool may_overlap(const Pattern& a, const Pattern& b) const {
    const auto is_text = [](const Pattern& p) {
      return p.kind == PatternKind::text || p.kind == PatternKind::some_text ||
             p.kind == PatternKind::value;
    };
    if (a.kind != PatternKind::attribute || b.kind != a.kind) return is_text(a) && is_text(b);
    const NameClass& names = grammar_.name_classes[a.names];
    if (names.flips.size() == 1 && names.is_finite(grammar_.names))
      return has_name(grammar_, b.names, names.flips[0]);
    return !intersect(names, grammar_.name_classes[b.names], grammar_.names).empty();
  }

  std::string subject(const Pattern& leaf) const {
    if (leaf.kind != PatternKind::attribute) return "its text";
    return "attribute '" + short_name(grammar_.name_classes[leaf.names].flips[0], grammar_) + "'";
  }

  bool is_field(const Pattern& leaf) const {
    const auto may_select = [&](const IdentityPath& path) {
      if (leaf.kind == PatternKind::attribute) {
        return path.attribute != none<NameId> &&
               !intersect(NameClass::of(path.attribute), grammar_.name_classes[leaf.names],
                          grammar_.names)
                    .empty();
      }
      return path.attribute == none<NameId> && may_end_here(path);
    };
    return std::ranges::any_of(counterparts_.constraints, [&](ConstraintId id) {
      const IdentityConstraint& constraint = grammar_.constraints[id];
      const bool is_selected =
          std::ranges::any_of(constraint.selector, [&](auto& path) { return may_end_here(path); });
      return std::ranges::any_of(constraint.fields, [&](const IdentityField& field) {
        return std::ranges::any_of(field.paths, [&](const IdentityPath& path) {
          return (is_selected || path.any_depth || !path.steps.empty()) && may_end_here(path) &&
                 may_select(path);
        });
      });
    });
  }

  // A place stands for all the names of its definition.
  bool may_end_here(const IdentityPath& path) const {
    const NameClass& names =
        grammar_.name_classes[grammar_.definitions[opening().definition].names];
    return path.steps.empty() ||
           !intersect(NameClass::of(path.steps.back()), names, grammar_.names).empty();
  }

  void compare_values(const Pattern& own, const Pattern& counterpart) {
    const ValueTypes& values = grammar_.values;
    const bool is_typed = own.value != none<ValueTypeId> && counterpart.value != none<ValueTypeId>;
    const bool has_same_default = own.default_value == counterpart.default_value;
    if (is_typed && has_same_default &&
        (own.value == counterpart.value || values.surely_disjoint(own.value, counterpart.value)))
      return;
    const auto roles = [&](const Pattern& leaf) {
      return leaf.value == none<ValueTypeId> ? Roles{.plain = true} : roles_of(values, leaf.value);
    };
    const Roles before = roles(own);
    const Roles now = roles(counterpart);
    const bool is_alike = before.id == now.id && before.reference == now.reference &&
                          !before.plain && !now.plain && now.id != now.reference &&
                          has_same_default;
    if (!is_alike && (now.id || now.reference || (before.id && counterparts_.roles.reference))) {
      doubt(subject(counterpart) +
            " is an ID or a reference in one schema only, or in another way");
    } else if (now.entity && !before.entity) {
      doubt(subject(counterpart) + " names an entity in one schema only");
    } else if (is_field(counterpart) &&
               !(is_typed && has_same_default &&
                 key_signature(values, own.value) == key_signature(values, counterpart.value))) {
      doubt(subject(counterpart) +
            " may be part of a key, and its values are compared differently");
    }
  }

  const Grammar& grammar_;
  const Places& places_;
  IdentityRules counterparts_;
  PlaceId place_ = Places::document;
  std::map<PatternId, std::vector<PatternId>> value_leaves_;
  Doubts doubts_;
};

}  // namespace

bool has_identity_rules(const Grammar& grammar, std::span<const DefinitionId> definitions,
                        const Universe& universe) {
  return IdentityRules(grammar, definitions, universe).any();
}

std::vector<Finding> Doubts::all() const {
  std::vector<Finding> all = on_constraints;
  all.insert(all.end(), on_values.begin(), on_values.end());
  return all;
}

Doubts compare_identity_rules(const Grammar& grammar, const Places& places,
                              std::span<const DefinitionId> counterpart_definitions,
                              const Universe& universe) {
  return IdentityComparison(grammar, places,
                            IdentityRules(grammar, counterpart_definitions, universe))
      .run();
}

}  // namespace hedge::compiler
