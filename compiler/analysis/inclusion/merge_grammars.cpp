// Both grammars are copied into one. Partition refinement then finds the definitions whose rules
// are equal when each child stands for its block, and each block becomes one definition.
#include "compiler/analysis/inclusion/merge_grammars.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "compiler/analysis/documents/derived_grammars.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/partition.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

using UriMap = std::map<std::string, std::string>;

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

// Rules that say the same are one, whatever their names and messages.
struct SharedRules {
  using Test = std::pair<std::string, UriMap>;  // with its bindings

  std::map<std::vector<std::uint32_t>, ConstraintId> constraints;
  std::map<Test, AssertionId> assertions;
  std::map<std::vector<Test>, AlternativeId> alternatives;  // the first of each table
};

class Copier {
 public:
  Copier(const Grammar& from, Grammar& to, UriMap renamed, SharedRules& shared)
      : from_(from),
        to_(to),
        renamed_(std::move(renamed)),
        shared_(shared),
        patterns_(from.patterns, to.patterns,
                  [this](const Pattern& leaf) { return copy_leaf(leaf); }),
        first_definition_(to.definitions.size()),
        constraints_(from.constraints.size(), none<ConstraintId>) {}

  MergedSide run(IndexVector<DefinitionId, NameId>& type_names) {
    side_.was_literal = from_.naming != to_.naming;
    if (side_.was_literal) find_prefixes();
    for (const auto& [from, to] : renamed_) side_.writing.renamed[to] = from;
    const auto first_selector = static_cast<std::uint32_t>(to_.selectors.size());
    for (std::vector<NamedContent> selector : from_.selectors) {
      for (NamedContent& named : selector) {
        const bool is_own = !is_built_in(named.type_name);
        named.type_name = name(named.type_name);
        named.content = patterns_(named.content);
        copy_tests(named.assertions, named.inheritable);
        const Pattern& content = to_.patterns[named.content];
        if (is_own && content.kind == PatternKind::value)
          side_.simple_types[content.value].insert(named.type_name);
      }
      std::ranges::sort(selector);
      to_.selectors.add(std::move(selector));
    }
    for (Definition definition : from_.definitions) {
      type_names.add(name(type_name_of(definition)));
      definition.names = name_class(definition.names, true);
      definition.content = patterns_(definition.content);
      if (definition.selector != none<SelectorId>) {
        definition.selector = SelectorId{first_selector + index_of(definition.selector)};
      }
      for (ConstraintId& id : definition.constraints) id = constraint(id);
      sort_unique(definition.constraints);
      copy_tests(definition.assertions, definition.inheritable);
      definition.alternative = alternative(definition.alternative);
      side_.definitions.push_back(to_.definitions.add(std::move(definition)));
    }
    if (to_.global_attributes.empty()) {
      for (const tables::GlobalAttribute& hint : from_.global_attributes) {
        to_.global_attributes.push_back({name(hint.name), value(hint.type)});
      }
    }
    side_.start = patterns_(from_.start);
    for (const DefinitionId root : find_main_roots(from_)) {
      side_.main_roots.push_back(DefinitionId{first_definition_ + index_of(root)});
    }
    return std::move(side_);
  }

 private:
  bool is_built_in(NameId type) const {
    return from_.names.uri(from_.names.space(type)) == "http://www.w3.org/2001/XMLSchema";
  }

  // XSD lists the declared type first among those that xsi:type can name.
  NameId type_name_of(const Definition& definition) const {
    if (definition.selector == none<SelectorId> || from_.selectors[definition.selector].empty())
      return none<NameId>;
    const NamedContent& first = from_.selectors[definition.selector][0];
    return first.content == definition.content && !is_built_in(first.type_name) ? first.type_name
                                                                                : none<NameId>;
  }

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
      if (!prefix.empty()) side_.writing.prefixes[uri] = prefix;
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

  // A prefix that the test does not use makes no difference to it, unless it makes QNames.
  Literal copy_test(Literal test) const {
    std::erase_if(test.bindings, [&](const auto& binding) {
      const bool is_prefix = binding.first.find(':') == std::string::npos;
      if (is_prefix && test.text.find("QName") != std::string::npos) return false;
      return !binding.first.empty() && test.text.find(binding.first + ":") == std::string::npos;
    });
    for (auto& [prefix, uri] : test.bindings) {
      if (const auto entry = renamed_.find(uri); entry != renamed_.end()) uri = entry->second;
    }
    return test;
  }

  void copy_tests(std::vector<AssertionId>& assertions, std::vector<NameId>& inheritable) {
    for (AssertionId& id : assertions) {
      const Assertion copy{copy_test(from_.assertions[id].test), from_.assertions[id].message};
      const auto [entry, added] =
          shared_.assertions.try_emplace({copy.test.text, copy.test.bindings});
      if (added) entry->second = to_.assertions.add(copy);
      id = entry->second;
    }
    for (NameId& id : inheritable) id = name(id);
    sort_unique(assertions);
    sort_unique(inheritable);
  }

  AlternativeId alternative(AlternativeId id) {
    if (id == none<AlternativeId>) return id;
    const AlternativeId first = from_.alternatives[id].first;
    const auto [known, is_new] = first_alternatives_.try_emplace(first);
    if (is_new) known->second = copy_alternatives(first);
    return AlternativeId{index_of(known->second) + (index_of(id) - index_of(first))};
  }

  AlternativeId copy_alternatives(AlternativeId first) {
    std::vector<Literal> tests;
    std::vector<SharedRules::Test> key;
    for (std::uint32_t i = index_of(first); from_.alternatives[AlternativeId{i}].test; ++i) {
      tests.push_back(copy_test(*from_.alternatives[AlternativeId{i}].test));
      key.emplace_back(tests.back().text, tests.back().bindings);
    }
    const auto copy = static_cast<AlternativeId>(to_.alternatives.size());
    const auto [entry, added] = shared_.alternatives.try_emplace(std::move(key), copy);
    if (!added) return entry->second;
    for (Literal& test : tests) to_.alternatives.add({copy, std::move(test)});
    to_.alternatives.add({copy, std::nullopt});
    return copy;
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
    const auto [entry, added] = shared_.constraints.try_emplace(std::move(key));
    if (added) entry->second = to_.constraints.add(std::move(copy));
    return constraints_[id] = entry->second;
  }

  const Grammar& from_;
  Grammar& to_;
  UriMap renamed_;
  SharedRules& shared_;
  std::map<ValueTypeId, ValueTypeId> values_;
  PatternMap patterns_;
  std::uint32_t first_definition_;
  IndexVector<ConstraintId, ConstraintId> constraints_;
  std::map<std::vector<std::uint32_t>, std::uint32_t> twins_;
  std::map<AlternativeId, AlternativeId> first_alternatives_;
  UriMap bound_;  // by prefix
  MergedSide side_{not_allowed_pattern};
};

// Describes a grammar for partition refinement. The members are its definitions, then its
// selectors, and then its patterns.
class GrammarGraph {
 public:
  explicit GrammarGraph(const Grammar& grammar)
      : grammar_(grammar),
        first_selector_(grammar.definitions.size()),
        first_pattern_(first_selector_ + grammar.selectors.size()) {}

  Partition partition() {
    return coarsest_partition(first_pattern_ + grammar_.patterns.size(),
                              [&](std::uint32_t member, Signature& signature) {
                                if (member < first_selector_)
                                  return describe(DefinitionId{member}, signature);
                                if (member < first_pattern_)
                                  return describe(SelectorId{member - first_selector_}, signature);
                                describe(PatternId{member - first_pattern_}, signature);
                              });
  }

 private:
  enum class Member : std::uint8_t { definition, selector, pattern };

  std::uint32_t member(PatternId id) const { return first_pattern_ + index_of(id); }

  void describe(DefinitionId id, Signature& signature) const {
    const Definition& definition = grammar_.definitions[id];
    signature.add(Member::definition, definition.names, definition.spacing,
                  definition.is_undeclared, signature.block_of(member(definition.content)));
    signature.add(definition.selector == none<SelectorId>
                      ? no_index
                      : signature.block_of(first_selector_ + index_of(definition.selector)));
    signature.add(definition.alternative);
    describe_tests(definition, signature);
    for (const ConstraintId constraint : definition.constraints) signature.add(constraint);
  }

  template <class Content>
  static void describe_tests(const Content& content, Signature& signature) {
    signature.add(content.assertions.size(), content.inheritable.size());
    for (const AssertionId id : content.assertions) signature.add(id);
    for (const NameId id : content.inheritable) signature.add(id);
  }

  void describe(SelectorId id, Signature& signature) const {
    signature.add(Member::selector);
    for (const NamedContent& named : grammar_.selectors[id]) {
      signature.add(named.type_name, signature.block_of(member(named.content)));
      describe_tests(named, signature);
    }
  }

  void describe(PatternId id, Signature& signature) const {
    const Pattern& pattern = grammar_.patterns[id];
    signature.add(Member::pattern, pattern.kind);
    if (pattern.kind == PatternKind::element) {
      return signature.add(signature.block_of(pattern.definition));
    }
    // Patterns are interned, so no other leaf is equal to this one.
    if (pattern.operands.empty()) return signature.add(id);
    signature.add(pattern.min, pattern.min >> 32, pattern.max, pattern.max >> 32);
    std::vector<std::uint32_t> operands;
    operands.reserve(pattern.operands.size());
    for (const PatternId operand : pattern.operands) {
      operands.push_back(signature.block_of(member(operand)));
    }
    if (pattern.kind == PatternKind::choice) sort_unique(operands);
    if (pattern.kind == PatternKind::interleave) std::ranges::sort(operands);
    for (const std::uint32_t operand : operands) signature.add(operand);
  }

  const Grammar& grammar_;
  std::uint32_t first_selector_;
  std::uint32_t first_pattern_;
};

void merge_equal_definitions(MergedGrammars& merged) {
  Grammar& grammar = merged.grammar;
  const Partition partition = GrammarGraph(grammar).partition();
  const Patterns old_patterns = std::exchange(grammar.patterns, {});
  PatternMap copy(old_patterns, grammar.patterns, [&](const Pattern& leaf) {
    return leaf.kind == PatternKind::element
               ? grammar.patterns.element(partition.block_of(leaf.definition))
               : grammar.patterns.rebuild(leaf, {});
  });
  Interner<SelectorId, std::vector<NamedContent>> selectors;
  IndexVector<SelectorId, SelectorId> new_selector;
  for (std::vector<NamedContent>& selector : std::exchange(grammar.selectors, {})) {
    for (NamedContent& named : selector) named.content = copy(named.content);
    new_selector.add(selectors.intern(std::move(selector)));
  }
  for (const SelectorId id : selectors.ids()) grammar.selectors.add(selectors[id]);
  auto old_definitions = std::exchange(grammar.definitions, {});
  const auto old_type_names = std::exchange(merged.type_names, {});
  for (const std::uint32_t member : partition.first_members) {
    if (member >= old_definitions.size()) break;
    merged.type_names.add(old_type_names[DefinitionId{member}]);
    Definition& definition = old_definitions[DefinitionId{member}];
    definition.content = copy(definition.content);
    if (definition.selector != none<SelectorId>)
      definition.selector = new_selector[definition.selector];
    grammar.definitions.add(std::move(definition));
  }
  for (MergedSide& side : merged.sides) {
    side.start = copy(side.start);
    for (std::vector<DefinitionId>* ids : {&side.definitions, &side.main_roots}) {
      for (DefinitionId& id : *ids) id = partition.block_of(id);
      sort_unique(*ids);
    }
  }
}

}  // namespace

MergedGrammars merge_grammars(const Grammar& first, const Grammar& second, const UriMap& renamed) {
  MergedGrammars merged;
  merged.grammar.naming = first.naming == second.naming ? first.naming : Naming::expanded;
  SharedRules shared;
  merged.sides[0] =
      Copier(reduce(first), merged.grammar, as_permutation(renamed), shared).run(merged.type_names);
  merged.sides[1] = Copier(reduce(second), merged.grammar, {}, shared).run(merged.type_names);
  merge_equal_definitions(merged);
  merged.grammar.start =
      merged.grammar.patterns.choice({merged.sides[0].start, merged.sides[1].start});
  // A definition without names, which no element has, gives each start a type in the automata.
  for (const MergedSide& side : merged.sides) {
    merged.grammar.definitions.add(
        {"document", merged.grammar.name_classes.intern({}), side.start});
  }
  if (!merged.grammar.selectors.empty()) {
    for (const char* name : {"type", "nil"}) merged.grammar.names.intern(xsi_uri, name);
  }
  return merged;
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
