#include "compiler/analysis/inclusion/identity_inclusion.h"

#include <algorithm>
#include <map>
#include <set>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"
#include "compiler/values/literals.h"

namespace hedge::compiler {
namespace {

using Kind = IdentityConstraint::Kind;

// What a set of definitions asks beyond its automaton.
struct IdentityRules {
  Roles roles;
  std::set<ConstraintId> constraints;
  std::set<ConstraintId> referred_to;
  bool has_assertions = false;
  bool has_alternatives = false;

  IdentityRules(const Grammar& grammar, std::span<const DefinitionId> definitions,
                const Universe& universe) {
    std::vector<PatternId> contents;
    std::set<SelectorId> selectors;
    for (const DefinitionId id : definitions) {
      const Definition& definition = grammar.definitions[id];
      constraints.insert(definition.constraints.begin(), definition.constraints.end());
      contents.push_back(definition.content);
      has_assertions |= !definition.assertions.empty();
      has_alternatives |= definition.alternative != none<AlternativeId>;
      if (!universe.xsi_types || definition.selector == none<SelectorId> ||
          !selectors.insert(definition.selector).second)
        continue;
      for (const NamedContent& named : grammar.selectors[definition.selector]) {
        contents.push_back(named.content);
        has_assertions |= !named.assertions.empty();
      }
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

  bool any() const {
    return roles.id || roles.reference || roles.entity || !constraints.empty() || has_assertions ||
           has_alternatives;
  }
};

// The leaves of a content that match its attributes and its text.
struct ValueLeaves {
  std::multimap<NameId, Pattern> named = {};  // attributes with one name
  std::vector<Pattern> others = {};
};

const char* word_for(Kind kind) {
  return kind == Kind::key             ? "key"
         : kind == Kind::key_reference ? "key reference"
         : kind == Kind::unique        ? "uniqueness constraint"
                                       : "mark";
}

class IdentityComparison {
 public:
  IdentityComparison(Generator& generator, const Places& places, IdentityRules counterparts)
      : grammar_(generator.grammar()),
        texts_(generator.texts()),
        places_(places),
        counterparts_(std::move(counterparts)) {}

  Doubts run() {
    if (!counterparts_.any()) return {};
    if (!places_.is_complete())
      return {{}, {{"/", "the schemas are too unlike to compare their IDs, keys and assertions"}}};
    find_asserted_pairs();
    for (const PlaceId id : places_.ids()) {
      if (id == Places::document) continue;
      place_ = id;
      for (const Counterpart& counterpart : opening().counterparts) {
        compare_constraints(grammar_.definitions[counterpart.definition].constraints);
        compare_tests(counterpart.definition);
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
    doubts_.on_values.push_back({places_.path(place_), std::move(message), places_[place_].reach});
  }
  void doubt_constraint(std::string message) {
    doubts_.on_constraints.push_back(
        {places_.path(place_), std::move(message), places_[place_].reach});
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

  // The assertions and the inheritable attributes that an element has with this xsi:type.
  NamedContent tests_of(DefinitionId id, NameId xsi_type) const {
    const Definition& definition = grammar_.definitions[id];
    if (xsi_type == none<NameId> || definition.selector == none<SelectorId>) {
      return {xsi_type, definition.content, definition.assertions, definition.inheritable};
    }
    return *std::ranges::lower_bound(grammar_.selectors[definition.selector], xsi_type, {},
                                     &NamedContent::type_name);
  }

  // An assertion sees the typed values of its element and of all below it.
  void find_asserted_pairs() {
    if (!counterparts_.has_assertions) return;
    std::vector<PairId> work;
    for (const PlaceId id : places_.ids()) {
      const Opening& own = places_[id].opening;
      for (const Counterpart& counterpart : own.counterparts) {
        if (id != Places::document && counterpart.content != own.model.content &&
            !tests_of(counterpart.definition, own.model.xsi_type).assertions.empty()) {
          work.push_back(places_[id].pair);
        }
      }
    }
    while (!work.empty()) {
      const PairId pair = work.back();
      work.pop_back();
      if (!asserted_.insert(pair).second) continue;
      for (const Link& link : places_.links(pair)) work.push_back(places_[link.place].pair);
    }
  }

  bool is_asserted() const { return asserted_.contains(places_[place_].pair); }
  // Of an attribute's default, which may be inherited.
  bool is_seen_by_test() const { return is_asserted() || counterparts_.has_alternatives; }

  void compare_tests(DefinitionId counterpart) {
    if (!counterparts_.has_assertions && !counterparts_.has_alternatives) return;
    const NamedContent before = tests_of(opening().definition, opening().model.xsi_type);
    const NamedContent now = tests_of(counterpart, opening().model.xsi_type);
    for (const AssertionId id : now.assertions) {
      if (sorted_contains(before.assertions, id)) continue;
      doubt_constraint(format("the assertion {0} is in one schema only, or has changed",
                              in_quotes(grammar_.assertions[id].test.text)));
    }
    const AlternativeId own = grammar_.definitions[opening().definition].alternative;
    const AlternativeId other = grammar_.definitions[counterpart].alternative;
    if (other != none<AlternativeId> && other != own) {
      // An element can be held to the tests of one table only.
      own == none<AlternativeId>
          ? doubt_constraint("XPath tests choose its type in one schema only")
          : doubt("the XPath tests that choose its type have changed");
    }
    if (counterparts_.has_alternatives && before.inheritable != now.inheritable) {
      doubt("its inheritable attributes have changed, which the tests of alternatives may see");
    }
  }

  const ValueLeaves& value_leaves(PatternId content) {
    const auto [entry, added] = value_leaves_.try_emplace(content);
    ValueLeaves& leaves = entry->second;
    if (!added) return leaves;
    for (const PatternId id : leaves_of(grammar_.patterns, {&content, 1})) {
      const Pattern& leaf = grammar_.patterns[id];
      if (leaf.kind == PatternKind::element || id == empty_pattern || id == not_allowed_pattern)
        continue;
      const NameClass* names =
          leaf.kind == PatternKind::attribute ? &grammar_.name_classes[leaf.names] : nullptr;
      if (names != nullptr && names->flips.size() == 1 && names->is_finite(grammar_.names)) {
        leaves.named.emplace(names->flips[0], leaf);
      } else {
        leaves.others.push_back(leaf);
      }
    }
    // An element without a value may be blank, which the other schema may read as a value.
    if (OccurrenceCounter(grammar_, PatternKind::value, none<NameId>)(content).min == 0) {
      leaves.others.push_back({PatternKind::empty});
    }
    return leaves;
  }

  void compare_contents(PatternId counterpart) {
    const ValueLeaves& own = value_leaves(opening().model.content);
    const ValueLeaves& theirs = value_leaves(counterpart);
    const auto is_mixed = [](const ValueLeaves& leaves) {
      return std::ranges::count(leaves.others, PatternKind::text, &Pattern::kind) != 0;
    };
    if (is_asserted() && is_mixed(own) != is_mixed(theirs)) {
      doubt("an assertion may see its white space in one schema only");
    }
    for (const auto& [name, now] : theirs.named) {
      auto [same, end] = own.named.equal_range(name);
      bool is_new = same == end;
      for (; same != end; ++same) compare_values(same->second, now);
      for (const Pattern& before : own.others) is_new &= !compare_if_overlapping(before, now);
      // A default may appear where there was no attribute at all.
      const Roles roles = roles_of(grammar_.values, now.value);
      if (is_new && now.default_value &&
          (is_field(now) || is_seen_by_test() || roles.id || roles.reference || roles.entity)) {
        doubt(
            subject(now) +
            " has a default in one schema only, which a key, a reference or a test may depend on");
      }
    }
    for (const Pattern& now : theirs.others) {
      for (const Pattern& before : own.others) compare_if_overlapping(before, now);
      if (now.kind != PatternKind::attribute) continue;
      for (const auto& [name, before] : own.named) compare_if_overlapping(before, now);
    }
  }

  bool compare_if_overlapping(const Pattern& own, const Pattern& counterpart) {
    const bool overlaps = may_overlap(own, counterpart);
    if (overlaps) compare_values(own, counterpart);
    return overlaps;
  }

  // Whether two leaves may match the same attribute or the same text.
  bool may_overlap(const Pattern& a, const Pattern& b) {
    if ((a.kind == PatternKind::attribute) != (b.kind == PatternKind::attribute)) return false;
    if (a.kind != PatternKind::attribute) {
      const ValueTypeId type = a.kind == PatternKind::empty   ? b.value
                               : b.kind == PatternKind::empty ? a.value
                                                              : none<ValueTypeId>;
      return type == none<ValueTypeId> ||
             texts_.find({type, texts_.values().blank_text()}, {}).cost != impossible;
    }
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

  // A place stands for all the names of its definition, and with an xsi:type for other elements
  // too.
  bool may_end_here(const IdentityPath& path) const {
    if (opening().model.xsi_type != none<NameId>) return true;
    const NameClass& names =
        grammar_.name_classes[grammar_.definitions[opening().definition].names];
    return path.steps.empty() ||
           !intersect(NameClass::of(path.steps.back()), names, grammar_.names).empty();
  }

  void compare_values(const Pattern& own, const Pattern& counterpart) {
    const ValueTypes& values = grammar_.values;
    const bool is_typed = own.value != none<ValueTypeId> && counterpart.value != none<ValueTypeId>;
    const bool has_same_default = own.default_value == counterpart.default_value;
    if (has_same_default && (own.value == counterpart.value ||
                             (is_typed && values.surely_disjoint(own.value, counterpart.value))))
      return;
    const auto roles = [&](const Pattern& leaf) {
      return leaf.value == none<ValueTypeId> ? Roles{.plain = true} : roles_of(values, leaf.value);
    };
    const Roles before = roles(own);
    const Roles now = roles(counterpart);
    const bool has_same_role =
        before.id == now.id && before.reference == now.reference && !before.plain && !now.plain &&
        now.id != now.reference &&
        (!now.id || values.record(own.value).version <= values.record(counterpart.value).version);
    const bool matters = now.id || now.reference || (before.id && counterparts_.roles.reference);
    if (matters && !has_same_role) {
      doubt(subject(counterpart) +
            " is an ID or a reference in one schema only, or in another way");
    } else if (now.entity && !names_entities_alike(own, counterpart)) {
      doubt(subject(counterpart) + " names an entity in one schema only");
    } else if ((matters || now.entity) && !keeps_defaults(own, counterpart)) {
      doubt(subject(counterpart) +
            " is an ID, a reference or an entity name whose default has changed");
    } else if (is_field(counterpart) &&
               !(is_typed && has_same_default &&
                 key_signature(values, own.value) == key_signature(values, counterpart.value))) {
      doubt(subject(counterpart) +
            " may be part of a key, and its values are compared differently");
    } else if (!has_same_default
                   ? is_seen_by_test()
                   : is_asserted() &&
                         !(is_typed && typed_value_signature(values, own.value) ==
                                           typed_value_signature(values, counterpart.value))) {
      doubt(subject(counterpart) +
            " may be seen by an XPath test, and its type or its default has changed");
    }
  }

  // In a union, which texts are names of entities depends on the other members too.
  bool names_entities_alike(const Pattern& own, const Pattern& counterpart) const {
    if (own.value == counterpart.value) return true;
    if (own.value == none<ValueTypeId>) return false;
    const Roles before = roles_of(grammar_.values, own.value);
    return before.entity && !before.other_than_entity;
  }

  // An empty text is read as its type's default, and a missing attribute as its own.
  bool keeps_defaults(const Pattern& own, const Pattern& counterpart) const {
    if (own.default_value != counterpart.default_value) return false;
    // Only XSD 1.1 checks that a default names an entity.
    const ValueTypes& values = grammar_.values;
    if (roles_of(values, own.value).entity &&
        values.record(own.value).version < values.record(counterpart.value).version &&
        (own.default_value || !defaults_of(values, own.value).empty())) {
      return false;
    }
    const std::set<std::string> before = defaults_of(grammar_.values, own.value);
    return before == defaults_of(grammar_.values, counterpart.value) ||
           (before.empty() && !texts_.accepts(own.value, {""}));
  }

  const Grammar& grammar_;
  TextSolver& texts_;
  const Places& places_;
  IdentityRules counterparts_;
  PlaceId place_ = Places::document;
  std::map<PatternId, ValueLeaves> value_leaves_;
  std::set<PairId> asserted_;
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

Doubts compare_identity_rules(Generator& generator, const Places& places,
                              std::span<const DefinitionId> counterpart_definitions,
                              const Universe& universe) {
  return IdentityComparison(generator, places,
                            IdentityRules(generator.grammar(), counterpart_definitions, universe))
      .run();
}

}  // namespace hedge::compiler
