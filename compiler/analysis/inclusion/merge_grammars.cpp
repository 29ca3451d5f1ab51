// Both grammars are copied into one, and then partition refinement finds the coarsest classes of
// definitions whose rules are equal when each child stands for its class.
// Cost: a pass over the grammar for each level at which two definitions first differ.
#include "compiler/analysis/inclusion/merge_grammars.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

using UriMap = std::map<std::string, std::string>;

// A long chain of definitions would take a pass for each link. Merging only saves work, so it may
// be given up.
constexpr std::size_t most_passes = 100;

// Closes each chain of renamings into a cycle, so that no two namespaces become one.
UriMap as_permutation(const UriMap& renamed) {
  UriMap inverse;
  for (const auto& [from, to] : renamed) inverse[to] = from;
  UriMap permutation = renamed;
  for (auto [to, from] : inverse) {
    if (renamed.contains(to)) continue;
    while (inverse.contains(from)) from = inverse[from];
    permutation[to] = from;
  }
  return permutation;
}

// Constraints that say the same are one, whatever their names.
using ConstraintIds = std::map<std::vector<std::uint32_t>, ConstraintId>;

class Copier {
 public:
  Copier(const Grammar& from, Grammar& to, UriMap renamed, ConstraintIds& constraints)
      : from_(from),
        to_(to),
        renamed_(std::move(renamed)),
        shared_constraints_(constraints),
        patterns_(from.patterns, to.patterns,
                  [this](const Pattern& leaf) { return copy_leaf(leaf); }),
        first_definition_(to.definitions.size()),
        constraints_(from.constraints.size(), none<ConstraintId>) {}

  JointSide run() {
    side_.was_literal = from_.naming != to_.naming;
    if (side_.was_literal) find_prefixes();
    for (const auto& [from, to] : renamed_) side_.spelling.renamed[to] = from;
    const auto first_selector = static_cast<std::uint32_t>(to_.selectors.size());
    for (std::vector<NamedContent> selector : from_.selectors) {
      for (NamedContent& named : selector)
        named = {name(named.type_name), patterns_(named.content)};
      std::ranges::sort(selector);
      to_.selectors.add(std::move(selector));
    }
    for (Definition definition : from_.definitions) {
      definition.names = name_class(definition.names, true);
      definition.content = patterns_(definition.content);
      if (definition.selector != none<SelectorId>) {
        definition.selector = SelectorId{first_selector + index_of(definition.selector)};
      }
      for (ConstraintId& id : definition.constraints) id = constraint(id);
      sort_unique(definition.constraints);
      side_.definitions.push_back(to_.definitions.add(std::move(definition)));
    }
    if (to_.global_attributes.empty()) {
      for (const tables::GlobalAttribute& hint : from_.global_attributes) {
        to_.global_attributes.push_back({name(hint.name), value(hint.type)});
      }
    }
    side_.start = patterns_(from_.start);
    return std::move(side_);
  }

 private:
  // The prefix that a DTD's attribute declares, which is empty for the default namespace.
  std::optional<std::string> declared_prefix(const Pattern& attribute) const {
    const NameId id = from_.name_classes[attribute.names].flips.front();
    if (from_.names.is_wildcard(id)) return std::nullopt;
    const std::string& prefix = from_.names.uri(from_.names.space(id));
    if (prefix == "xmlns") return from_.names.local(id);
    if (prefix.empty() && from_.names.local(id) == "xmlns") return "";
    return std::nullopt;
  }

  void find_prefixes() {
    for (const PatternId id : from_.patterns.ids()) {
      const Pattern& pattern = from_.patterns[id];
      if (pattern.kind != PatternKind::attribute) continue;
      const std::optional<std::string> prefix = declared_prefix(pattern);
      side_.has_prefixes |= prefix.has_value();
      if (prefix && pattern.default_value) bound_.try_emplace(*prefix, *pattern.default_value);
    }
    bound_["xml"] = xml_uri;
  }

  NameId name(NameId id, bool is_element = false) {
    if (id == foreign_name || id == none<NameId>) return id;
    std::string uri = from_.names.uri(from_.names.space(id));
    const std::string prefix = uri;
    if (side_.was_literal && (is_element || !prefix.empty())) {
      side_.has_prefixes |= !prefix.empty() && prefix != "xml";
      uri = bound_.try_emplace(prefix, prefix.empty() ? "" : "urn:example:" + prefix).first->second;
      if (!prefix.empty()) side_.spelling.prefixes[uri] = prefix;
    }
    if (const auto entry = renamed_.find(uri); entry != renamed_.end()) {
      // An attribute without a prefix belongs to its element, wherever that moves.
      if (is_element || (!uri.empty() && !entry->second.empty())) uri = entry->second;
    }
    return to_.names.intern(uri, from_.names.local(id));
  }

  NameClassId name_class(NameClassId id, bool is_element) {
    NameClass names = from_.name_classes[id];
    for (NameId& flip : names.flips) flip = name(flip, is_element);
    sort_unique(names.flips);
    return to_.name_classes.intern(std::move(names));
  }

  ValueTypeId value(ValueTypeId id) {
    const auto [entry, added] = values_.try_emplace(id);
    if (added) entry->second = to_.values.copy(from_.values, id, renamed_);
    return entry->second;
  }

  PatternId copy_leaf(const Pattern& leaf) {
    switch (leaf.kind) {
      case PatternKind::element:
        return to_.patterns.element(DefinitionId{first_definition_ + index_of(leaf.definition)});
      case PatternKind::value: return to_.patterns.value(value(leaf.value));
      case PatternKind::attribute:
        if (side_.was_literal && declared_prefix(leaf)) return empty_pattern;
        return to_.patterns.attribute(name_class(leaf.names, false), value(leaf.value),
                                      leaf.default_value);
      default: return to_.patterns.rebuild(leaf, {});
    }
  }

  void copy_paths(std::vector<IdentityPath>& paths, std::vector<std::uint32_t>& key) {
    key.push_back(paths.size());
    for (IdentityPath& path : paths) {
      path.attribute = name(path.attribute);
      key.insert(key.end(), {path.any_depth, index_of(path.attribute),
                             static_cast<std::uint32_t>(path.steps.size())});
      for (NameId& step : path.steps) key.push_back(index_of(step = name(step, true)));
    }
  }

  ConstraintId constraint(ConstraintId id) {
    if (constraints_[id] != none<ConstraintId>) return constraints_[id];
    IdentityConstraint copy = from_.constraints[id];
    if (copy.refers_to != none<ConstraintId>) copy.refers_to = constraint(copy.refers_to);
    std::vector<std::uint32_t> key{static_cast<std::uint32_t>(copy.kind), index_of(copy.refers_to)};
    copy_paths(copy.selector, key);
    for (IdentityField& field : copy.fields) copy_paths(field.paths, key);
    // Two keys of one schema stay apart, as a reference means just one of them.
    const std::uint32_t twin = twins_[key]++;
    key.push_back(twin);
    const auto [entry, added] = shared_constraints_.try_emplace(std::move(key));
    if (added) entry->second = to_.constraints.add(std::move(copy));
    return constraints_[id] = entry->second;
  }

  const Grammar& from_;
  Grammar& to_;
  UriMap renamed_;
  ConstraintIds& shared_constraints_;
  std::map<ValueTypeId, ValueTypeId> values_;
  PatternMap patterns_;
  std::uint32_t first_definition_;
  IndexVector<ConstraintId, ConstraintId> constraints_;
  std::map<std::vector<std::uint32_t>, std::uint32_t> twins_;
  UriMap bound_;  // by prefix
  JointSide side_{not_allowed_pattern};
};

using Classes = IndexVector<DefinitionId, DefinitionId>;

// The grammar's rules with each child replaced by its class, and the classes that these tell apart.
struct Quotient {
  Patterns patterns;
  Interner<SelectorId, std::vector<NamedContent>> selectors;
  IndexVector<DefinitionId, Definition> definitions;
  Classes finer;
  std::array<PatternId, 2> starts;

  Quotient(const Joint& joint, const Classes& classes) {
    const Grammar& grammar = joint.grammar;
    PatternMap copy(grammar.patterns, patterns, [&](const Pattern& leaf) {
      return leaf.kind == PatternKind::element ? patterns.element(classes[leaf.definition])
                                               : patterns.rebuild(leaf, {});
    });
    IndexVector<SelectorId, SelectorId> selector_of;
    for (std::vector<NamedContent> selector : grammar.selectors) {
      for (NamedContent& named : selector) named.content = copy(named.content);
      selector_of.add(selectors.intern(std::move(selector)));
    }
    Interner<DefinitionId, std::tuple<DefinitionId, PatternId, NameClassId, Spacing, SelectorId,
                                      bool, std::vector<ConstraintId>>>
        rules;
    for (const DefinitionId id : grammar.definitions.ids()) {
      const Definition& own = grammar.definitions[id];
      const PatternId content = copy(own.content);
      const SelectorId selector =
          own.selector == none<SelectorId> ? own.selector : selector_of[own.selector];
      finer.add(rules.intern({classes[id], content, own.names, own.spacing, selector,
                              own.is_undeclared, own.constraints}));
      if (rules.size() == definitions.size()) continue;
      Definition& first = definitions[definitions.add(own)];
      first.content = content;
      first.selector = selector;
    }
    starts = {copy(joint.sides[0].start), copy(joint.sides[1].start)};
  }
};

void merge_equal_definitions(Joint& joint) {
  Grammar& grammar = joint.grammar;
  Classes classes(grammar.definitions.size(), DefinitionId{0});
  for (std::size_t pass = 0; pass < most_passes; ++pass) {
    Quotient quotient(joint, classes);
    if (quotient.finer != classes) {
      classes = std::move(quotient.finer);
      continue;
    }
    grammar.patterns = std::move(quotient.patterns);
    grammar.definitions = std::move(quotient.definitions);
    grammar.selectors = {};
    for (const SelectorId id : quotient.selectors.ids())
      grammar.selectors.add(quotient.selectors[id]);
    for (const std::size_t side : {0, 1}) {
      joint.sides[side].start = quotient.starts[side];
      for (DefinitionId& id : joint.sides[side].definitions) id = classes[id];
      sort_unique(joint.sides[side].definitions);
    }
    return;
  }
}

}  // namespace

Joint join(const Grammar& first, const Grammar& second, const UriMap& renamed) {
  Joint joint;
  joint.grammar.naming = first.naming == second.naming ? first.naming : Naming::expanded;
  ConstraintIds constraints;
  joint.sides[0] = Copier(reduce(first), joint.grammar, as_permutation(renamed), constraints).run();
  joint.sides[1] = Copier(reduce(second), joint.grammar, {}, constraints).run();
  merge_equal_definitions(joint);
  joint.grammar.start = joint.grammar.patterns.choice({joint.sides[0].start, joint.sides[1].start});
  // A definition without names, which no element has, gives each start a type in the automata.
  for (const JointSide& side : joint.sides) {
    joint.grammar.definitions.add({"document", joint.grammar.name_classes.intern({}), side.start});
  }
  if (!joint.grammar.selectors.empty()) {
    for (const char* name : {"type", "nil"}) joint.grammar.names.intern(xsi_uri, name);
  }
  return joint;
}

std::map<std::string, std::string> entities_in(const std::string& dtd) {
  std::map<std::string, std::string> entities;
  for (const llvm::StringRef line : llvm::split(dtd, '\n')) {
    llvm::StringRef rest = line;
    if (rest.consume_front("<!ENTITY ")) entities.try_emplace(rest.split(' ').first.str(), line);
  }
  return entities;
}

}  // namespace hedge::compiler
