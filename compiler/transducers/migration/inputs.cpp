#include "compiler/transducers/migration/inputs.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler::migration {
namespace {

using tree::Kind;

// Past these, a count is taken to be unbounded, and an interleave has only two orders.
constexpr std::size_t most_unrolled_vertices = 100'000;
constexpr std::size_t most_interleaved_states = 600;

std::vector<NameId> names_to_try(Names& names, const std::set<NameId>& listed,
                                 const std::set<std::string>& locals) {
  std::vector<NameId> all(listed.begin(), listed.end());
  for (const NamespaceId space : names.namespaces()) {
    all.push_back(names.others(space));
    for (const std::string& local : locals) all.push_back(names.intern(space, local));
  }
  sort_unique(all);
  std::erase(all, foreign_name);
  return all;
}

}  // namespace

// Each function adds a path from a vertex, and returns the vertex at its end.
class GraphBuilder {
 public:
  GraphBuilder(Inputs& inputs, const Inside& inside, Inputs::Commute commute,
               llvm::function_ref<bool(ChoiceId)> is_idle)
      : inputs_(inputs),
        setting_(inputs.setting_),
        patterns_(setting_.grammar.patterns),
        inside_(inside),
        commute_(commute),
        is_idle_(is_idle) {}

  ContentGraph run() {
    graph_.edges.emplace_back();
    std::vector<std::uint32_t> ends;
    for (const Alternative& one : setting_.alternatives(inside_.content, inside_.is_typed)) {
      const std::uint32_t tag = attributes(0, one.attributes);
      ends.push_back(one.value == none<ValueTypeId> ? add(gap(tag, false), one.children, false)
                                                    : value(tag, one.value));
    }
    join(ends);
    return std::move(graph_);
  }

 private:
  std::uint32_t follow(std::uint32_t from, ChoiceId choice = none<ChoiceId>) {
    const auto to = static_cast<std::uint32_t>(graph_.edges.size());
    graph_.edges.emplace_back();
    link(from, to, choice);
    return to;
  }

  void link(std::uint32_t from, std::uint32_t to, ChoiceId choice = none<ChoiceId>) {
    setting_.spend(2);
    graph_.edges[from].push_back({to, choice});
  }

  std::uint32_t join(const std::vector<std::uint32_t>& ends) {
    const auto to = static_cast<std::uint32_t>(graph_.edges.size());
    graph_.edges.emplace_back();
    for (const std::uint32_t end : ends) link(end, to);
    return to;
  }

  // Texts with a comment or an instruction between each two.
  std::uint32_t texts(std::uint32_t from, ValueTypeId type) {
    const ChoiceId text =
        type == none<ValueTypeId> ? none<ChoiceId> : inputs_.text_choice(type, inside_);
    const bool has_text = text != none<ChoiceId> && !is_idle_(text);
    if (inside_.spacing == Spacing::nothing || (!has_text && is_idle_(inputs_.markup_choice())))
      return from;
    const std::uint32_t before = follow(from);
    const std::uint32_t after = follow(before);
    if (has_text) link(before, after, text);
    link(after, before, inputs_.markup_choice());
    return after;
  }

  std::uint32_t gap(std::uint32_t from, bool is_mixed) {
    ValueTypes& values = setting_.grammar.values;
    if (is_mixed) return texts(from, values.any_text());
    const bool has_space =
        inside_.space == Inside::Space::kept || inside_.space == Inside::Space::perhaps_stripped;
    return texts(from, has_space ? values.blank_text() : none<ValueTypeId>);
  }

  std::uint32_t value(std::uint32_t from, ValueTypeId type) {
    ValueTypes& values = setting_.grammar.values;
    const std::uint32_t before = texts(from, none<ValueTypeId>);
    const std::uint32_t after = follow(before, inputs_.text_choice(type, inside_));
    const ValueTypeId unseen =
        inside_.space == Inside::Space::kept ? values.empty_text() : values.blank_text();
    if (setting_.texts.find({type, unseen}, {}).cost != impossible) link(before, after);
    return texts(after, none<ValueTypeId>);
  }

  std::vector<PatternId> node_leaves(PatternId id) const {
    std::vector<PatternId> leaves = leaves_of(patterns_, {&id, 1});
    std::erase_if(leaves, [](PatternId leaf) { return leaf <= empty_pattern; });
    return leaves;
  }

  ChoiceId choice_of(PatternId leaf) {
    if (leaf == text_pattern)
      return inputs_.text_choice(setting_.grammar.values.any_text(), inside_);
    if (leaf == some_text_pattern) return inputs_.text_choice(setting_.texts.not_blank(), inside_);
    return inputs_.choice_of(leaf);
  }

  std::uint32_t attributes(std::uint32_t from, PatternId id) {
    std::vector<std::vector<ChoiceId>> parts;
    for (const PatternId leaf : node_leaves(id)) parts.push_back({choice_of(leaf)});
    return commute_(parts) ? add(from, id, false) : in_any_order(from, id, false);
  }

  std::uint32_t add(std::uint32_t from, PatternId id, bool is_mixed) {
    const Pattern& pattern = patterns_[id];
    if (setting_.has_given_up()) return from;
    std::vector<std::uint32_t> ends;
    switch (pattern.kind) {
      case PatternKind::empty: return from;
      case PatternKind::text: return gap(from, true);
      case PatternKind::some_text: return gap(follow(gap(from, true), choice_of(id)), true);
      case PatternKind::attribute: return follow(from, choice_of(id));
      case PatternKind::element: return gap(follow(from, choice_of(id)), is_mixed);
      case PatternKind::repeat: return repeat(from, pattern, is_mixed);
      case PatternKind::interleave: return interleave(from, id, is_mixed);
      case PatternKind::group:
        for (const PatternId operand : pattern.operands) from = add(from, operand, is_mixed);
        return from;
      default: break;
    }
    // The elements of a choice share the gap after them.
    std::vector<std::uint32_t> elements;
    for (const PatternId operand : pattern.operands) {
      const bool is_element = patterns_[operand].kind == PatternKind::element;
      (is_element ? elements : ends)
          .push_back(is_element ? follow(from, choice_of(operand)) : add(from, operand, is_mixed));
    }
    if (!elements.empty()) ends.push_back(gap(join(elements), is_mixed));
    return join(ends);
  }

  std::uint32_t repeat(std::uint32_t from, const Pattern& pattern, bool is_mixed) {
    std::vector<std::uint32_t> ends;
    const std::uint64_t rounds =
        pattern.max > most_unrolled_vertices ? pattern.min - (pattern.min != 0) : pattern.max;
    std::uint64_t done = 0;
    for (; done < rounds && graph_.edges.size() < most_unrolled_vertices && setting_.spend(1);
         ++done) {
      if (done >= pattern.min) ends.push_back(from);
      from = add(from, pattern.operands[0], is_mixed);
    }
    if (done >= pattern.min) ends.push_back(from);
    if (done < pattern.max) {
      const std::uint32_t loop = follow(from);
      ends.push_back(add(loop, pattern.operands[0], is_mixed));
      link(ends.back(), loop);
    }
    return join(ends);
  }

  std::uint32_t interleave(std::uint32_t from, PatternId id, bool is_mixed) {
    std::vector<PatternId> operands = patterns_[id].operands;
    if (std::erase(operands, text_pattern) != 0)
      return add(gap(from, true), patterns_.interleave(operands), true);
    std::vector<std::vector<ChoiceId>> parts;
    for (const PatternId operand : operands) {
      std::vector<ChoiceId>& part = parts.emplace_back();
      for (const PatternId leaf : node_leaves(operand)) part.push_back(choice_of(leaf));
    }
    // What stands in the gaps must commute too, or it would keep the operands apart.
    parts.push_back({inputs_.markup_choice(),
                     inputs_.text_choice(setting_.grammar.values.blank_text(), inside_)});
    if (is_mixed) parts.back().push_back(choice_of(text_pattern));
    return commute_(parts) ? add(from, patterns_.group(operands), is_mixed)
                           : in_any_order(from, id, is_mixed);
  }

  // The vertices are the derivatives of the pattern.
  std::uint32_t in_any_order(std::uint32_t from, PatternId id, bool is_mixed) {
    const std::vector<PatternId> leaves = node_leaves(id);
    const bool are_attributes = patterns_.has_attributes(id);
    std::vector<PatternId> states{id};
    std::vector<std::tuple<std::size_t, PatternId, std::size_t>> moves;
    for (std::size_t i = 0; i < states.size() && states.size() <= most_interleaved_states; ++i) {
      for (const PatternId leaf : leaves) {
        const PatternId rest =
            are_attributes
                ? setting_.after_attribute(states[i], [&](PatternId one) { return one == leaf; })
                : setting_.derivatives.after(states[i],
                                             leaf == some_text_pattern ? text_pattern : leaf);
        if (rest == not_allowed_pattern) continue;
        moves.emplace_back(i, leaf, std::ranges::find(states, rest) - states.begin());
        if (std::get<2>(moves.back()) == states.size()) states.push_back(rest);
      }
    }
    setting_.spend(20 * moves.size());
    if (states.size() > most_interleaved_states) {
      graph_.lacks_orders = true;
      std::vector<PatternId> operands = patterns_[id].kind == PatternKind::group || !are_attributes
                                            ? patterns_[id].operands
                                            : std::vector{id};
      const std::uint32_t forwards = add(from, patterns_.group(operands), is_mixed);
      std::ranges::reverse(operands);
      return join({forwards, add(from, patterns_.group(operands), is_mixed)});
    }
    std::vector<std::uint32_t> entries;
    std::vector<std::uint32_t> exits;
    std::vector<std::uint32_t> ends;
    for (const PatternId state : states) {
      entries.push_back(state == id ? follow(from) : join({}));
      exits.push_back(are_attributes ? entries.back() : gap(entries.back(), is_mixed));
      if (patterns_.is_nullable(state)) ends.push_back(exits.back());
    }
    for (const auto& [source, leaf, target] : moves)
      link(exits[source], entries[target], choice_of(leaf));
    return join(ends);
  }

  Inputs& inputs_;
  Setting& setting_;
  Patterns& patterns_;
  const Inside& inside_;
  Inputs::Commute commute_;
  llvm::function_ref<bool(ChoiceId)> is_idle_;
  ContentGraph graph_;
};

Inputs::Inputs(Setting& setting, const Vocabulary& vocabulary,
               std::span<const xslt::SpaceRule> space_rules, bool xsi_types,
               bool may_preserve_space)
    : setting_(setting),
      element_names_(
          names_to_try(setting.grammar.names, vocabulary.elements, vocabulary.element_locals)),
      attribute_names_(
          names_to_try(setting.grammar.names, vocabulary.attributes, vocabulary.attribute_locals)),
      space_rules_(space_rules),
      xsi_types_(xsi_types),
      may_preserve_space_(may_preserve_space) {}

ContentGraph Inputs::graph_of(InsideId inside, Commute commute,
                              llvm::function_ref<bool(ChoiceId)> is_idle) {
  return GraphBuilder(*this, insides[inside], commute, is_idle).run();
}

ShapeId Inputs::document(PatternId start) {
  return shapes.intern(
      {Kind::document, insides.intern({start, Spacing::any, Inside::Space::only_markup})});
}

ShapeId Inputs::type_attribute(const Shape& element) {
  return shapes.intern({Kind::attribute, insides.intern({}), setting_.xsi_type, element.xsi_type});
}

std::vector<NameId> Inputs::names_in(NameClassId id, bool are_attributes) {
  const Grammar& grammar = setting_.grammar;
  const NameClass& names = grammar.name_classes[id];
  if (names.is_finite(grammar.names)) return names.flips;
  std::vector<NameId> found;
  llvm::copy_if(are_attributes ? attribute_names_ : element_names_, std::back_inserter(found),
                [&](NameId name) { return names.contains(name, grammar.names); });
  for (const NameId name : names.flips) {
    if (name != foreign_name && names.contains(name, grammar.names)) found.push_back(name);
  }
  sort_unique(found);
  return found;
}

Inside::Space Inputs::space_in(NameId element) const {
  const Names& names = setting_.grammar.names;
  bool strips = false;
  int best = -1;
  for (const xslt::SpaceRule& rule : space_rules_) {
    const int priority = int{rule.uri.has_value()} + int{rule.local.has_value()};
    if (rule.uri.value_or(names.uri(names.space(element))) == names.uri(names.space(element)) &&
        rule.local.value_or(names.local(element)) == names.local(element) && priority >= best) {
      best = priority;
      strips = rule.strips;
    }
  }
  return !strips               ? Inside::Space::kept
         : may_preserve_space_ ? Inside::Space::perhaps_stripped
                               : Inside::Space::stripped;
}

ChoiceId Inputs::choice_of(PatternId leaf) {
  if (const auto known = leaves_.find(leaf); known != leaves_.end()) return known->second;
  const Pattern& pattern = setting_.grammar.patterns[leaf];
  std::vector<ShapeId> found;
  if (pattern.kind == PatternKind::attribute) {
    for (const NameId name : names_in(pattern.names, true)) {
      found.push_back(shapes.intern({.kind = Kind::attribute,
                                     .inside = insides.intern({.value = pattern.value}),
                                     .name = name,
                                     .declared = pattern.value}));
    }
    return leaves_[leaf] = choices.intern(std::move(found));
  }
  const Definition& definition = setting_.grammar.definitions[pattern.definition];
  for (const NameId name : names_in(definition.names, false)) {
    const auto add = [&](PatternId content, Spacing spacing, NameId type) {
      if (content == not_allowed_pattern || !setting_.spend(50)) return;
      const InsideId inside =
          insides.intern({content, spacing, space_in(name), type != none<NameId>});
      found.push_back(shapes.intern({Kind::element, inside, name, type, pattern.definition}));
    };
    add(definition.content, definition.spacing, none<NameId>);
    if (!xsi_types_) continue;
    for (const NamedContent& typed : setting_.selectors.typed(pattern.definition))
      add(typed.content, Spacing::any, typed.type_name);
  }
  return leaves_[leaf] = choices.intern(std::move(found));
}

ChoiceId Inputs::text_choice(ValueTypeId type, const Inside& parent) {
  ValueTypes& values = setting_.grammar.values;
  const ValueTypeId unseen =
      parent.space == Inside::Space::stripped ? values.blank_text() : values.empty_text();
  return choices.intern(
      {shapes.intern({.kind = Kind::text,
                      .inside = insides.intern({.value = values.except(type, unseen)}),
                      .declared = type})});
}

ChoiceId Inputs::markup_choice() {
  const InsideId inside = insides.intern({});
  return choices.intern(
      {shapes.intern({Kind::comment, inside}), shapes.intern({Kind::instruction, inside})});
}

const std::vector<ChoiceId>& Inputs::choices_in(InsideId inside) {
  if (const auto known = choices_in_.find(inside); known != choices_in_.end()) return known->second;
  std::vector<ChoiceId> found;
  const auto commute = [&](const std::vector<std::vector<ChoiceId>>& parts) {
    for (const std::vector<ChoiceId>& part : parts) append_all(found, part);
    return true;
  };
  for (const auto& edges : graph_of(inside, commute, [](ChoiceId) { return false; }).edges) {
    for (const ContentGraph::Edge& edge : edges) found.push_back(edge.choice);
  }
  sort_unique(found);
  std::erase(found, none<ChoiceId>);
  return choices_in_[inside] = std::move(found);
}

// A plain document is a better example.
std::uint64_t Inputs::cost(ShapeId id) const {
  const Shape& shape = shapes[id];
  const Names& names = setting_.grammar.names;
  switch (shape.kind) {
    case Kind::element:
      return (names.is_wildcard(shape.name) ? 9 : 8) + (shape.xsi_type == none<NameId> ? 0 : 64);
    case Kind::attribute: return names.uri(names.space(shape.name)) == xsi_uri ? 32 : 2;
    case Kind::text:
      return setting_.grammar.values.recipe(shape.declared).kind == ValueRecipe::Kind::blank_text
                 ? 16
                 : 1;
    case Kind::comment: return 16;
    default: return 17;
  }
}

}  // namespace hedge::compiler::migration
