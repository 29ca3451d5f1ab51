#include "compiler/analysis/changes/content_changes.h"

#include <algorithm>
#include <map>
#include <set>

#include "compiler/analysis/changes/occurrences.h"
#include "compiler/analysis/values/value_texts.h"
#include "compiler/support/sorted.h"
#include "compiler/values/literals.h"

namespace hedge::compiler {
namespace {

using Topic = ContentChange::Topic;

constexpr std::size_t most_routes_tried = 64;
constexpr std::size_t most_swaps_tried = 16;

std::uint64_t count_in(const Node& element, PatternKind kind, NameId name) {
  if (kind == PatternKind::attribute)
    return std::ranges::count(element.attributes, name, &Attribute::name);
  std::uint64_t count = 0;
  for (const Node& child : element.children) count += child.name == name ? child.copies : 0;
  return count;
}

// The elements or the attributes of both sides, by name.
struct NamedParts {
  PatternKind kind;
  std::vector<NameId> names = {};
  std::map<NameId, std::vector<const Route*>> own = {};  // the cheapest first
  std::map<std::string, std::size_t> short_names = {};   // how many names have each
};

class ContentComparison {
 public:
  ContentComparison(Generator& generator, const Opening& opening,
                    const std::vector<PatternId>& counterparts, const ContentChangeOptions& options)
      : generator_(generator),
        grammar_(generator.grammar()),
        texts_(generator.texts()),
        opening_(opening),
        options_(options),
        content_(opening.model.content),
        routes_(generator.routes(content_)),
        counterparts_(counterparts),
        counterpart_leaves_(leaves_of(grammar_.patterns, counterparts)),
        nil_(grammar_.names.find(xsi_uri, "nil")) {}

  std::vector<ContentChange> run() {
    const NamedParts attributes = parts_of(PatternKind::attribute);
    compare_counts(attributes);
    compare_attribute_values(attributes);
    const NamedParts children = parts_of(PatternKind::element);
    compare_counts(children);
    if (counterparts_.size() == 1) compare_order(children);
    compare_texts();
    return std::move(changes_);
  }

 private:
  const Pattern& end_of(const Route& route) const { return grammar_.patterns[route.end()]; }
  bool is_document() const { return opening_.definition == none<DefinitionId>; }
  bool is_loss() const { return options_.sense == Sense::loss; }
  bool has_enough() const { return changes_.size() >= options_.most_changes; }
  bool wants_example() const { return changes_.size() < options_.most_examples; }

  NamedParts parts_of(PatternKind kind) const {
    std::vector<PatternId> leaves = leaves_of(grammar_.patterns, content_, kind);
    append_all(leaves, counterpart_leaves_);
    std::vector<NameClassId> classes;
    for (const PatternId leaf : leaves) {
      if (grammar_.patterns[leaf].kind == kind) classes.push_back(names_of_leaf(grammar_, leaf));
    }
    NamedParts parts{kind, representative_names(grammar_, classes)};
    for (const NameId name : parts.names) ++parts.short_names[short_name(name, grammar_)];
    for (const Route& route : routes_) {
      if (end_of(route).kind != kind) continue;
      for (const NameId name :
           names_within(grammar_, names_of_leaf(grammar_, route.end()), parts.names)) {
        parts.own[name].push_back(&route);
      }
    }
    return parts;
  }

  // With its namespace if another name has the same local part.
  std::string subject(const NamedParts& parts, NameId name) const {
    const std::string text = short_name(name, grammar_);
    const bool is_attribute = parts.kind == PatternKind::attribute;
    if (grammar_.names.is_wildcard(name)) {
      return format("any other {0} ({1})", is_attribute ? "attribute" : "element", text);
    }
    const bool is_ambiguous = parts.short_names.at(text) > 1;
    const std::string quoted = "'" + (is_ambiguous ? grammar_.names.describe(name) : text) + "'";
    return (is_document() ? "the root " : is_attribute ? "attribute " : "") + quoted;
  }

  ContentChange change_of(const NamedParts& parts, NameId name, std::string predicate) const {
    return {parts.kind == PatternKind::element ? Topic::children : Topic::attributes,
            subject(parts, name), std::move(predicate), name};
  }

  void build_example(ContentChange& change, const Route& route, Goal goal = {}) {
    if (!wants_example()) return;
    const Cost repeated = times(generator_.cost(route.end()), goal.times - 1);
    change.example.reset();
    change.is_too_large =
        plus(plus(generator_.cost(content_), route.extra), repeated) >= options_.largest_example;
    if (change.is_too_large) return;
    goal.route = route.steps;
    change.goal = goal;
    generator_.fill(change.example.emplace(start_element(opening_)), goal);
  }

  // A nil element has no content, which would hide what the others must hold.
  bool makes_nil(PatternId id) const {
    const Pattern& leaf = grammar_.patterns[id];
    return leaf.kind == PatternKind::attribute && !grammar_.names.is_wildcard(nil_) &&
           grammar_.name_classes[leaf.names] == NameClass::of(nil_) &&
           !texts_.accepts(leaf.value, {"false"});
  }

  bool is_nil(const Node& element) const {
    return std::ranges::any_of(element.attributes, [&](const Attribute& attribute) {
      return attribute.name == nil_ && !grammar_.names.is_wildcard(nil_) &&
             (attribute.value.literal.text == "true" || attribute.value.literal.text == "1");
    });
  }

  void compare_counts(const NamedParts& parts) {
    const Occurrences own(grammar_, parts.kind, parts.names, {&content_, 1}, [&](PatternId id) {
      return makes_nil(id) || generator_.cost(id) == impossible;
    });
    const Occurrences others(grammar_, parts.kind, parts.names, counterparts_,
                             [&](PatternId id) { return makes_nil(id); });
    if (own.matches_nothing() || (others.matches_nothing() && !is_document())) return;
    for (const NameId name : parts.names) {
      if (has_enough()) return;
      const Occurrences::Range mine = own[name];
      const Occurrences::Range theirs = others[name];
      // That the root must now be this one says no more than that the others are gone.
      if (theirs.min > mine.min && !is_document()) {
        ContentChange change =
            change_of(parts, name, describe_minimum(options_.sense, mine.min, theirs.min));
        change.is_implied = !is_loss() && mine.max == 0;
        add_too_few(std::move(change), parts.kind, theirs.min);
      }
      if (theirs.max < mine.max && (parts.kind == PatternKind::element || theirs.max == 0)) {
        ContentChange change =
            change_of(parts, name, describe_maximum(options_.sense, mine.max, theirs.max));
        change.is_implied = !is_loss() && theirs.max == 0 && mine.min > 0 && !is_document();
        add_too_many(std::move(change), parts, theirs.max);
      }
    }
  }

  void add_too_few(ContentChange change, PatternKind kind, std::uint64_t least) {
    for (const Route& route :
         std::span(routes_).first(std::min(routes_.size(), most_routes_tried))) {
      build_example(change, route);
      const std::optional<Node>& example = change.example;
      if (example && (count_in(*example, kind, change.name) >= least || is_nil(*example))) continue;
      return changes_.push_back(std::move(change));
    }
  }

  void add_too_many(ContentChange change, const NamedParts& parts, std::uint64_t most) {
    const auto routes = parts.own.find(change.name);
    if (routes == parts.own.end()) return;
    for (const Route* route : routes->second) {
      // A wildcard is a choice of all the declared elements, and speaks for them.
      const std::size_t depth = route->steps.size();
      const std::pair choice(route->steps[depth - std::min<std::size_t>(depth, 2)],
                             change.predicate);
      if (said_of_wildcard_.contains(choice) && !is_document()) return;
      build_example(change, *route, {.times = most + 1, .name = change.name});
      if (change.example && count_in(*change.example, parts.kind, change.name) <= most) continue;
      change.child = end_of(*route).definition;
      if (change.child != none<DefinitionId> && grammar_.definitions[change.child].is_undeclared &&
          !said_of_wildcard_.insert(choice).second) {
        return;
      }
      return changes_.push_back(std::move(change));
    }
  }

  // The children with one name each, in the order in which they are written.
  std::vector<NameId> written_order(PatternId content) const {
    std::vector<NameId> names;
    for (const PatternId leaf : leaves_of(grammar_.patterns, content, PatternKind::element)) {
      const NameClass& own = grammar_.name_classes[names_of_leaf(grammar_, leaf)];
      if (own.flips.size() == 1 && own.is_finite(grammar_.names)) names.push_back(own.flips[0]);
    }
    return names;
  }

  // Looks at the neighbours that the counterpart writes the other way round.
  void compare_order(const NamedParts& children) {
    std::map<NameId, std::size_t> positions;
    for (const NameId name : written_order(counterparts_[0])) {
      positions.try_emplace(name, positions.size());
    }
    std::vector<NameId> shared = written_order(content_);
    std::erase_if(shared, [&](NameId name) {
      return !positions.contains(name) || !children.own.contains(name);
    });
    for (std::size_t i = 1, tries = 0; i < shared.size() && tries < most_swaps_tried; ++i) {
      const NameId first = shared[i - 1];
      const NameId second = shared[i];
      if (has_enough() || positions[first] <= positions[second]) continue;
      ++tries;
      if (may_precede(grammar_, content_, first, second) &&
          !may_precede(grammar_, counterparts_[0], first, second) &&
          may_precede(grammar_, counterparts_[0], second, first)) {
        add_swap(children, first, second);
      }
    }
  }

  void add_swap(const NamedParts& children, NameId first, NameId second) {
    ContentChange change =
        is_loss() ? change_of(children, second, "must now come before " + subject(children, first))
                  : change_of(children, first, "may now come before " + subject(children, second));
    generator_.require(content_, {.steps = {second}});
    build_example(change, *children.own.at(first)[0], {.name = first});
    generator_.drop_requirements();
    if (change.example) {
      const std::vector<Node>& nodes = change.example->children;
      const auto earlier = std::ranges::find(nodes, first, &Node::name);
      if (std::ranges::find(earlier, nodes.end(), second, &Node::name) == nodes.end()) return;
    }
    changes_.push_back(std::move(change));
  }

  // The facets tell the story only if one type has become one other.
  ContentChange value_change(ValueTypeId type, std::vector<ValueTypeId> own,
                             std::vector<ValueTypeId> others, const Literal& example) const {
    sort_unique(own);
    sort_unique(others);
    const std::vector<ValueTypeId> all_own = own;
    std::erase_if(own, [&](ValueTypeId id) { return sorted_contains(others, id); });
    std::erase_if(others, [&](ValueTypeId id) { return sorted_contains(all_own, id); });
    ContentChange change{Topic::values, "", ""};
    if (own.size() == 1 && others.size() == 1) {
      change.own_type = type;
      change.other_type = others[0];
      change.predicate =
          is_loss() ? describe_change(grammar_.values, type, others[0], ChangeEffect::narrows)
                    : describe_change(grammar_.values, others[0], type, ChangeEffect::widens);
    }
    if (change.predicate.empty()) {
      change.predicate = format("the value {0} is {1} allowed", in_quotes(example.text),
                                adverb_for(options_.sense));
    }
    return change;
  }

  void compare_attribute_values(const NamedParts& attributes) {
    std::map<NameId, std::vector<ValueTypeId>> others;
    for (const PatternId leaf : counterpart_leaves_) {
      const Pattern& pattern = grammar_.patterns[leaf];
      if (pattern.kind != PatternKind::attribute) continue;
      for (const NameId name : names_within(grammar_, pattern.names, attributes.names)) {
        others[name].push_back(pattern.value);
      }
    }
    for (const auto& [name, routes] : attributes.own) {
      if (!others.contains(name)) continue;
      std::vector<ValueTypeId> own;
      for (const Route* route : routes) own.push_back(end_of(*route).value);
      for (const Route* route : routes) {
        if (has_enough()) return;
        const FoundText& found = texts_.find({end_of(*route).value}, others[name]);
        if (!found.exists()) continue;
        ContentChange change = value_change(end_of(*route).value, own, others[name], found.literal);
        change.subject = subject(attributes, name);
        change.name = name;
        build_example(change, *route, {.name = name, .literal = &found.literal});
        changes_.push_back(std::move(change));
      }
    }
  }

  // Whether the route takes the branch of a nil element, whose text is empty whatever its type.
  bool is_nil_text(const std::vector<PatternId>& steps) const {
    return steps.size() >= 2 &&
           grammar_.patterns[steps[steps.size() - 2]].kind == PatternKind::group &&
           std::ranges::any_of(grammar_.patterns[steps[steps.size() - 2]].operands,
                               [&](PatternId operand) { return makes_nil(operand); });
  }

  ValueTypeId text_type(const Route& route) {
    if (route.end() == text_pattern) return texts_.values().any_text();
    const bool is_value = end_of(route).kind == PatternKind::value && !is_nil_text(route.steps);
    return is_value ? end_of(route).value : none<ValueTypeId>;
  }

  void compare_texts() {
    std::vector<ValueTypeId> others;
    for (const PatternId counterpart : counterparts_) {
      for (const Route& route : generator_.routes(counterpart)) {
        if (route.end() == text_pattern || route.end() == some_text_pattern) return;
        if (text_type(route) != none<ValueTypeId>) others.push_back(text_type(route));
      }
    }
    std::vector<ValueTypeId> own;
    for (const Route& route : routes_) own.push_back(text_type(route));
    std::erase(own, none<ValueTypeId>);
    const ValueTypeId blank = texts_.values().blank_text();
    const auto is_blank = [&](ValueTypeId type) { return texts_.includes(blank, type); };
    std::vector<ValueTypeId> allowed = others;
    allowed.push_back(blank);
    for (const Route& route : routes_) {
      const ValueTypeId type = text_type(route);
      if (type == none<ValueTypeId> || has_enough()) continue;
      const FoundText* found = &texts_.find({type}, allowed);
      if (!found->exists() && !others.empty() && !may_be_blank())
        found = &texts_.find({type}, others);
      if (!found->exists()) continue;
      ContentChange change = value_change(type, own, others, found->literal);
      if (std::ranges::all_of(others, is_blank)) {
        change = {Topic::values, "", format("text is {0} allowed", adverb_for(options_.sense))};
      }
      build_example(change, route, {.literal = &found->literal});
      changes_.push_back(std::move(change));
    }
  }

  // Whether some counterpart can do without a value and without children.
  bool may_be_blank() const {
    const auto fewest = [&](PatternKind kind) {
      return OccurrenceCounter(grammar_, kind, none<NameId>).of_any(counterparts_).min;
    };
    return fewest(PatternKind::value) == 0 && fewest(PatternKind::element) == 0;
  }

  Generator& generator_;
  const Grammar& grammar_;
  TextSolver& texts_;
  const Opening& opening_;
  const ContentChangeOptions& options_;
  PatternId content_;
  const std::vector<Route>& routes_;
  const std::vector<PatternId>& counterparts_;
  std::vector<PatternId> counterpart_leaves_;
  NameId nil_;
  std::set<std::pair<PatternId, std::string>> said_of_wildcard_;
  std::vector<ContentChange> changes_;
};

}  // namespace

std::vector<ContentChange> find_content_changes(Generator& generator, const Opening& opening,
                                                const std::vector<PatternId>& counterparts,
                                                const ContentChangeOptions& options) {
  return ContentComparison(generator, opening, counterparts, options).run();
}

}  // namespace hedge::compiler
