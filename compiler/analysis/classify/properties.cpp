// Tests: test/analysis/inspect.test, test/unit/analysis.
#include "compiler/analysis/classify/properties.h"

#include <algorithm>

#include "compiler/analysis/classify/closures.h"
#include "compiler/analysis/classify/frontier.h"
#include "compiler/analysis/documents/derived_grammars.h"
#include "compiler/analysis/inclusion/diff.h"
#include "compiler/analysis/sample/sample.h"
#include "compiler/grammar/pattern_walks.h"

namespace hedge::compiler {
namespace {

// Most languages that are not closed show it near the root, so a small closure is tried first.
constexpr std::size_t closure_sizes[] = {100, 10'000};
constexpr std::size_t search_budget = 2'000'000;
constexpr const char* over_budget = "deciding it would exceed the budget";

Property is_empty(SchemaView schema) {
  Sampler sampler(schema, 0, 1);
  const Cost least = sampler.least_cost();
  if (least == impossible) return {true, "no document is valid"};
  if (least >= doubtful) return {std::nullopt, "it needs a value that may not exist"};
  if (least < largest_document ? sampler.smallest().has_value() : !sampler.has_identity_rules()) {
    return {false, "some document is valid"};
  }
  return {std::nullopt, "no document was found that keeps to the IDs, keys and assertions"};
}

std::string quoted_name(const Grammar& grammar, const Definition& definition) {
  return "'" + short_name(grammar.name_classes[definition.names].flips[0], grammar) + "'";
}

Property is_finite(const Grammar& elements) {
  OccurrenceCounter children(elements, PatternKind::element, none<NameId>);
  for (const Definition& definition : elements.definitions) {
    if (children(definition.content).max == unbounded) {
      return {false, quoted_name(elements, definition) + " may have any number of children"};
    }
    if (!elements.name_classes[definition.names].is_finite(elements.names)) {
      return {false, "a wildcard allows infinitely many names"};
    }
  }
  const IndexVector<DefinitionId, bool> is_bounded = find_bounded(elements);
  for (const DefinitionId id : is_bounded.ids()) {
    if (!is_bounded[id])
      return {false, quoted_name(elements, elements.definitions[id]) + " may be of any depth"};
  }
  return {true, "texts and attributes aside, there are finitely many documents"};
}

// In `no`, {0} is the place where the closure first allows more.
Property is_closed(const Grammar& skeleton, LanguageClass within, const char* yes, const char* no) {
  const Sources no_files;
  for (const std::size_t size : closure_sizes) {
    const Closure closure = close(skeleton, within, size);
    const Inclusion inclusion =
        decide_inclusion({closure.grammar, no_files}, {skeleton, no_files},
                         {.budget = search_budget, .wants_smallest = false});
    if (inclusion.verdict == Inclusion::Verdict::fails) {
      return {false, format(no, inclusion.witness_path), inclusion.witness};
    }
    if (inclusion.verdict == Inclusion::Verdict::unknown) break;
    if (closure.is_complete) return {true, yes};
  }
  return {std::nullopt, over_budget};
}

Property is_universal(const Grammar& elements) {
  if (elements.definitions.empty()) return {false, "no document is valid"};
  return is_closed(elements, LanguageClass::universal,
                   is_ranked(elements)
                       ? "every tree of its symbols is valid, each with the ranks that it has"
                       : "every tree of its element names is valid",
                   "some tree of its elements is invalid at {0}");
}

Property is_top_down_deterministic(const Grammar& elements) {
  Property property = is_closed(
      elements, LanguageClass::top_down, "each child can be checked without a look at its siblings",
      "at {0}, children that are each allowed in their position are not allowed together");
  if (!property.holds && !is_ranked(elements))
    property.explanation = "the notion is one of ranked trees";
  return property;
}

Property is_frontier_testable(const Grammar& elements) {
  using enum FrontierTest::Outcome;
  const auto [outcome, is_curried] = test_frontier(elements);
  if (outcome == too_large) return {std::nullopt, over_budget};
  const std::string trees = is_curried ? "in the curried trees, " : "";
  if (outcome == testable)
    return {true, trees + "the set of subtrees up to some depth decides what is valid"};
  const char* edit = outcome == symmetry ? "renaming its parent or swapping it with its sibling"
                     : outcome == idempotence ? "doubling it"
                     : outcome == rotation    ? "reordering the trees that hang beside it"
                                              : "repeating a part of its sibling beside it";
  return {
      false,
      format("{0}however deep a subtree is, {1} can change the verdict, though not the frontier",
             trees, edit)};
}

void find_useless(Grammar grammar, Properties& properties) {
  TextSolver texts(grammar.values);
  replace_leaves(grammar, [&](const Pattern& leaf) {
    const bool is_empty =
        leaf.value != none<ValueTypeId> && texts.smallest(leaf.value).cost == impossible;
    return is_empty ? not_allowed_pattern : grammar.patterns.rebuild(leaf, {});
  });
  const Usefulness useful = find_useful(grammar);
  for (const DefinitionId id : grammar.definitions.ids()) {
    if (useful.reachable[id] || grammar.definitions[id].is_undeclared) continue;
    (useful.productive[id] ? properties.unreachable : properties.unsatisfiable).push_back(id);
  }
}

}  // namespace

Properties find_properties(SchemaView schema) {
  const Grammar grammar = with_declared_roots(schema.grammar);
  const Grammar elements = skeleton(grammar, Parts::elements);
  const Grammar structure = skeleton(grammar, Parts::structure);
  Properties properties;
  properties.empty = is_empty(schema);
  properties.finite = is_finite(elements);
  properties.universal = is_universal(elements);
  properties.local =
      is_closed(structure, LanguageClass::local,
                "an element's name decides its content, so a DTD could say the structure",
                "what is allowed at {0} depends on more than names, so no DTD can say it");
  properties.single_type = is_closed(
      structure, LanguageClass::single_type,
      "the path to an element decides its content, so an XSD could say the structure",
      "what is allowed at {0} depends on more than the path to it, so no XSD type can say it");
  properties.top_down_deterministic = is_top_down_deterministic(elements);
  properties.frontier_testable = is_frontier_testable(elements);
  find_useless(grammar, properties);
  return properties;
}

}  // namespace hedge::compiler
