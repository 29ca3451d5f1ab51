#include "compiler/analysis/inclusion/changes.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <set>

#include "compiler/analysis/values/value_texts.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/setting.h"
#include "compiler/values/literals.h"

namespace hedge::compiler {
namespace {

constexpr std::size_t most_routes_tried = 64;
constexpr std::size_t most_children_named = 12;

std::uint64_t count_in(const Node& element, PatternKind kind, NameId name) {
  if (kind == PatternKind::attribute)
    return std::ranges::count(element.attributes, name, &Attribute::name);
  std::uint64_t count = 0;
  for (const Node& child : element.children) count += child.name == name ? child.copies : 0;
  return count;
}

std::string how_often(std::uint64_t count) {
  return count == 1 ? "once" : count == 2 ? "twice" : std::to_string(count) + " times";
}

class Comparison {
 public:
  Comparison(Generator& generator, const Opening& opening,
             const std::vector<PatternId>& counterparts)
      : generator_(generator),
        grammar_(generator.grammar()),
        texts_(generator.texts()),
        opening_(opening),
        content_(opening.model.content),
        routes_(generator.routes(content_)),
        counterparts_(counterparts),
        counterpart_leaves_(leaves_of(grammar_.patterns, counterparts)) {}

  std::vector<PossibleChange> run(std::size_t enough) {
    for (const PatternKind kind : {PatternKind::attribute, PatternKind::element}) {
      const std::vector<NameId> names = names_in(kind);
      for (const NameId name : names) {
        if (possible_changes_.size() >= enough) break;
        compare_counts(kind, name, names);
        if (kind == PatternKind::attribute) compare_attribute_values(name);
      }
    }
    compare_texts();
    return std::move(possible_changes_);
  }

 private:
  const Pattern& end_of(const Route& route) const { return grammar_.patterns[route.end()]; }

  std::vector<NameId> names_in(PatternKind kind) const {
    std::vector<PatternId> leaves = leaves_of(grammar_.patterns, content_, kind);
    leaves.insert(leaves.end(), counterpart_leaves_.begin(), counterpart_leaves_.end());
    std::vector<NameClassId> classes;
    for (const PatternId leaf : leaves) {
      if (grammar_.patterns[leaf].kind == kind) classes.push_back(names_of_leaf(grammar_, leaf));
    }
    return representative_names(grammar_, classes);
  }

  bool ends_in(const Route& route, PatternKind kind, NameId name) const {
    return end_of(route).kind == kind &&
           has_name(grammar_, names_of_leaf(grammar_, route.end()), name);
  }

  std::optional<Node> build(const Route& route, Goal goal = {}) {
    const Cost repeated = times(generator_.cost(route.end()), goal.times - 1);
    if (plus(plus(generator_.cost(content_), route.extra), repeated) >= largest_document)
      return std::nullopt;
    Node element = start_element(opening_);
    goal.route = route.steps;
    generator_.fill(element, goal);
    return element;
  }

  // With its namespace if another name has the same local part.
  std::string subject(PatternKind kind, NameId name, const std::vector<NameId>& names) const {
    const std::string text = short_name(name, grammar_);
    const char* what = kind == PatternKind::attribute ? "attribute" : "element";
    if (grammar_.names.is_wildcard(name)) return format("any other {0} ({1})", what, text);
    const bool is_ambiguous = std::ranges::any_of(
        names, [&](NameId other) { return other != name && short_name(other, grammar_) == text; });
    const std::string quoted = "'" + (is_ambiguous ? grammar_.names.describe(name) : text) + "'";
    if (opening_.definition == none<DefinitionId>) return "the root " + quoted;
    return kind == PatternKind::attribute ? "attribute " + quoted : quoted;
  }

  void compare_counts(PatternKind kind, NameId name, const std::vector<NameId>& names) {
    OccurrenceCounter counter(grammar_, kind, name);
    const OccurrenceCounter::Range before = counter(content_);
    const OccurrenceCounter::Range now = counter.of_any(counterparts_);
    const bool is_child = kind == PatternKind::element;
    // That the root must now be this one says no more than that the others are gone.
    if (now.min > before.min && opening_.definition != none<DefinitionId>) {
      const std::string what =
          now.min == 1 ? "is now required"
                       : format("must now occur at least {0} (minOccurs rose from {1} to {2})",
                                how_often(now.min), before.min, now.min);
      add_too_few(kind, name, now.min, subject(kind, name, names) + " " + what);
    }
    if (now.max >= before.max || (!is_child && now.max != 0)) return;
    const std::string was = before.max == unbounded ? "unbounded" : std::to_string(before.max);
    const std::string what =
        now.max == 0 ? "is no longer allowed"
                     : format("may now occur at most {0} (maxOccurs fell from {1} to {2})",
                              how_often(now.max), was, now.max);
    add_too_many(kind, name, now.max, subject(kind, name, names), what);
  }

  void add_too_few(PatternKind kind, NameId name, std::uint64_t least, std::string message) {
    for (const Route& route :
         std::span(routes_).first(std::min(routes_.size(), most_routes_tried))) {
      std::optional<Node> element = build(route);
      if (element && count_in(*element, kind, name) >= least) continue;
      return possible_changes_.push_back(
          {std::move(message), std::move(element), kind == PatternKind::element});
    }
  }

  void add_too_many(PatternKind kind, NameId name, std::uint64_t most, const std::string& who,
                    const std::string& what) {
    for (const Route& route : routes_) {
      if (!ends_in(route, kind, name)) continue;
      // A wildcard is a choice of all the declared elements, and speaks for them.
      const std::pair choice(
          route.steps[route.steps.size() - std::min<std::size_t>(route.steps.size(), 2)], what);
      if (said_of_wildcard_.contains(choice)) return;
      std::optional<Node> element = build(route, {.times = most + 1, .name = name});
      if (element && count_in(*element, kind, name) <= most) continue;
      const DefinitionId child = end_of(route).definition;
      const bool is_undeclared =
          child != none<DefinitionId> && grammar_.definitions[child].is_undeclared;
      if (is_undeclared && opening_.definition == none<DefinitionId>) {
        return possible_changes_.push_back(
            {std::string("an undeclared root can no longer take its type from xsi:type") +
                 by_xsi_type(),
             std::move(element), true});
      }
      if (is_undeclared) said_of_wildcard_.insert(choice);
      return possible_changes_.push_back(
          {who + " " + what, std::move(element), kind == PatternKind::element});
    }
  }

  std::string describe_values(ValueTypeId before, const std::vector<ValueTypeId>& now,
                              const Literal& example) {
    const std::string change =
        now.size() == 1 ? describe_change(grammar_.values, before, now[0]) : "";
    return change.empty() ? format("the value {0} is no longer allowed", in_quotes(example.text))
                          : change;
  }

  void compare_attribute_values(NameId name) {
    std::vector<ValueTypeId> now;
    for (const PatternId leaf : counterpart_leaves_) {
      const Pattern& pattern = grammar_.patterns[leaf];
      if (pattern.kind == PatternKind::attribute && has_name(grammar_, pattern.names, name) &&
          std::ranges::count(now, pattern.value) == 0) {
        now.push_back(pattern.value);
      }
    }
    if (now.empty()) return;
    for (const Route& route : routes_) {
      if (!ends_in(route, PatternKind::attribute, name)) continue;
      const FoundText& found = texts_.find({end_of(route).value}, now);
      if (!found.exists()) continue;
      possible_changes_.push_back({subject(PatternKind::attribute, name, {}) + ": " +
                                       describe_values(end_of(route).value, now, found.literal),
                                   build(route, {.name = name, .literal = &found.literal})});
    }
  }

  void compare_texts() {
    if (std::ranges::count(counterpart_leaves_, text_pattern) +
            std::ranges::count(counterpart_leaves_, some_text_pattern) !=
        0)
      return;
    std::vector<ValueTypeId> now;
    for (const PatternId leaf : counterpart_leaves_) {
      if (grammar_.patterns[leaf].kind == PatternKind::value)
        now.push_back(grammar_.patterns[leaf].value);
    }
    ValueTypes& values = texts_.values();
    std::vector<ValueTypeId> allowed = now;
    allowed.push_back(values.blank_text());
    for (const Route& route : routes_) {
      if (route.end() != text_pattern && end_of(route).kind != PatternKind::value) continue;
      const ValueTypeId before =
          route.end() == text_pattern ? values.any_text() : end_of(route).value;
      const FoundText* found = &texts_.find({before}, allowed);
      if (!found->exists() && !now.empty() && !may_be_blank()) found = &texts_.find({before}, now);
      if (!found->exists()) continue;
      const bool is_gone = std::ranges::all_of(
          now, [&](ValueTypeId type) { return texts_.includes(values.blank_text(), type); });
      possible_changes_.push_back(
          {is_gone ? "text is no longer allowed" : describe_values(before, now, found->literal),
           build(route, {.literal = &found->literal})});
    }
  }

  // Whether some counterpart can do without a value and without children.
  bool may_be_blank() const {
    return OccurrenceCounter(grammar_, PatternKind::value, none<NameId>)
                   .of_any(counterparts_)
                   .min == 0 &&
           OccurrenceCounter(grammar_, PatternKind::element, none<NameId>)
                   .of_any(counterparts_)
                   .min == 0;
  }

  Generator& generator_;
  const Grammar& grammar_;
  TextSolver& texts_;
  const Opening& opening_;
  PatternId content_;
  const std::vector<Route>& routes_;
  const std::vector<PatternId>& counterparts_;
  std::vector<PatternId> counterpart_leaves_;
  std::set<std::pair<PatternId, std::string>> said_of_wildcard_;
  std::vector<PossibleChange> possible_changes_;
};

}  // namespace

std::vector<PossibleChange> find_possible_changes(Generator& generator, const Opening& opening,
                                                  const std::vector<PatternId>& counterparts,
                                                  std::size_t enough) {
  return Comparison(generator, opening, counterparts).run(enough);
}

std::string by_xsi_type() {
  return "; only documents that have it break, and " + setting("ignore_xsi_type") +
         " leaves them out";
}

std::string describe_oddity(const Opening& opening, const Grammar& grammar) {
  const std::string by_markup = "; " + setting("content_only") + " leaves such documents out";
  if (opening.markup.comment)
    return std::string("comments and white space are no longer allowed in it") + by_markup;
  if (opening.markup.cdata)
    return std::string("CDATA sections are no longer allowed between its children") + by_markup;
  if (opening.attributes.empty() && grammar.definitions[opening.definition].is_undeclared &&
      !grammar.names.is_wildcard(opening.name)) {
    return format("'{0}' is now declared, so xsi:type can no longer give it just any type{1}",
                  short_name(opening.name, grammar), by_xsi_type());
  }
  if (opening.attributes.empty()) {
    return format("xsi:type can no longer name the type '{0}'{1}",
                  short_name(opening.model.xsi_type, grammar), by_xsi_type());
  }
  const std::string name = short_name(opening.attributes[0].name, grammar);
  return name == "xsi:type" ? std::string("xsi:type must now name a type") + by_xsi_type()
                            : format("{0} is no longer allowed{1}", name, by_markup);
}

std::string describe_combination(const Node& element, const Grammar& grammar) {
  std::vector<std::string> attributes;
  const std::vector<PatternId> leaves =
      leaves_of(grammar.patterns, element.content, PatternKind::attribute);
  for (const Attribute& attribute : element.attributes) {
    // One that is always there, and always alike, is not what matters.
    const auto mentions = [&](PatternId leaf) {
      return has_name(grammar, grammar.patterns[leaf].names, attribute.name);
    };
    const bool is_required =
        OccurrenceCounter(grammar, PatternKind::attribute, attribute.name)(element.content).min > 0;
    if (is_required && std::ranges::count_if(leaves, mentions) == 1) continue;
    attributes.push_back(short_name(attribute.name, grammar) + "=" +
                         in_quotes(attribute.value.literal.text));
  }
  std::vector<std::string> children;
  std::string content = "empty content";
  for (const Node& child : element.children) {
    if (child.is_text() && element.children.size() == 1) {
      if (!child.text.literal.text.empty())
        content = "the text " + in_quotes(child.text.literal.text);
    } else if (children.size() <= most_children_named) {
      children.push_back(children.size() == most_children_named ? "..."
                         : child.is_text()                      ? "text"
                                                                : short_name(child.name, grammar));
    }
  }
  if (!children.empty()) content = "the sequence (" + llvm::join(children, ", ") + ")";
  return content + " is no longer allowed" +
         (attributes.empty() ? "" : " with " + llvm::join(attributes, " "));
}

}  // namespace hedge::compiler
