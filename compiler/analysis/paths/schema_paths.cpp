#include "compiler/analysis/paths/schema_paths.h"

#include <llvm/ADT/StringRef.h>

#include <algorithm>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

constexpr std::string_view schema_instance_uri = "http://www.w3.org/2001/XMLSchema-instance";

template <class Item>
std::vector<Item> united(std::vector<Item> first, const std::vector<Item>& second) {
  first.insert(first.end(), second.begin(), second.end());
  sort_unique(first);
  return first;
}

}  // namespace

// The vertices are the document, and then the definitions, the patterns and the selectors.
SchemaPaths::SchemaPaths(const Grammar& grammar, Wildcards wildcards)
    : grammar_(reduce(grammar)), wildcards_(wildcards) {
  const std::size_t first_selector = 1 + grammar_.definitions.size() + grammar_.patterns.size();
  const auto selector_vertex = [&](SelectorId id) {
    return static_cast<Vertex>(first_selector + index_of(id));
  };
  parts_.resize(first_selector + grammar_.selectors.size());
  wholes_.resize(parts_.size());
  for ([[maybe_unused]] const NamespaceId space : grammar_.names.namespaces()) {
    has_declared_elements_.add(false);
  }
  connect(Vertex{0}, vertex_of(grammar_.start));
  for (const DefinitionId id : grammar_.definitions.ids()) {
    const Definition& definition = grammar_.definitions[id];
    const Vertex element{1 + index_of(id)};
    connect(element, vertex_of(definition.content));
    if (definition.selector != none<SelectorId>) {
      connect(element, selector_vertex(definition.selector));
    }
    const NameClass& names = grammar_.name_classes[definition.names];
    if (!names.is_finite(grammar_.names)) continue;
    for (const NameId name : names.flips) has_declared_elements_[grammar_.names.space(name)] = true;
  }
  for (const PatternId id : grammar_.patterns.ids()) {
    const Pattern& pattern = grammar_.patterns[id];
    for (const PatternId operand : pattern.operands) connect(vertex_of(id), vertex_of(operand));
    if (pattern.kind == PatternKind::element) {
      connect(vertex_of(id), Vertex{1 + index_of(pattern.definition)});
    }
  }
  for (const SelectorId id : grammar_.selectors.ids()) {
    for (const NamedContent& named : grammar_.selectors[id]) {
      connect(selector_vertex(id), vertex_of(named.content));
    }
  }
  sets_.intern({});
  sets_.intern({{Vertex{0}}});
}

void SchemaPaths::connect(Vertex whole, Vertex part) {
  parts_[whole].push_back(part);
  wholes_[part].push_back(whole);
}

SchemaPaths::Vertex SchemaPaths::vertex_of(PatternId id) const {
  return static_cast<Vertex>(1 + grammar_.definitions.size() + index_of(id));
}

bool SchemaPaths::is_element(Vertex vertex) const {
  return index_of(vertex) <= grammar_.definitions.size();
}

const Definition& SchemaPaths::definition_of(Vertex vertex) const {
  return grammar_.definitions[DefinitionId{index_of(vertex) - 1}];
}

// The elements that the edges lead to: the nearest ones, or with `goes_on` all.
std::vector<SchemaPaths::Vertex> SchemaPaths::walk(const std::vector<Vertex>& from,
                                                   const Edges& edges, bool goes_on) const {
  IndexVector<Vertex, bool> is_seen(edges.size());
  std::vector<Vertex> found;
  for (std::vector<Vertex> work = from; !work.empty();) {
    const Vertex vertex = work.back();
    work.pop_back();
    for (const Vertex next : edges[vertex]) {
      if (is_seen[next]) continue;
      is_seen[next] = true;
      if (is_element(next)) found.push_back(next);
      if (goes_on || !is_element(next)) work.push_back(next);
    }
  }
  std::ranges::sort(found);
  return found;
}

// Any element may hold white space or a comment, so each counts as having text.
SchemaPaths::NodeSet SchemaPaths::compute_axis(const NodeSet& from, PathAxis axis) {
  const std::vector<Vertex> holders = united(from.attributes_of, from.texts_of);
  switch (axis) {
    case PathAxis::child: return {walk(from.elements, parts_, false), {}, from.elements};
    case PathAxis::descendant: {
      const std::vector<Vertex> below = walk(from.elements, parts_, true);
      return {below, {}, united(below, from.elements)};
    }
    case PathAxis::parent: return {united(walk(from.elements, wholes_, false), holders)};
    case PathAxis::ancestor:
      return {united(walk(united(from.elements, holders), wholes_, true), holders)};
    case PathAxis::attribute: {
      NodeSet attributes{{}, from.elements};
      std::erase(attributes.attributes_of, Vertex{0});
      return attributes;
    }
    default: return from;
  }
}

NodeSetId SchemaPaths::along(NodeSetId from, PathAxis axis) {
  if (from == nothing) return nothing;
  if (const auto known = axes_.find({from, axis}); known != axes_.end()) return known->second;
  const NodeSetId result =
      axis == PathAxis::descendant_or_self ? unite(from, along(from, PathAxis::descendant))
      : axis == PathAxis::ancestor_or_self ? unite(from, along(from, PathAxis::ancestor))
      : axis == PathAxis::sibling          ? along(along(from, PathAxis::parent), PathAxis::child)
      : axis == PathAxis::anywhere         ? along(document, PathAxis::descendant)
                                           : sets_.intern(compute_axis(sets_[from], axis));
  return axes_[{from, axis}] = result;
}

NodeSetId SchemaPaths::anywhere() {
  const NodeSetId tree = along(document, PathAxis::descendant_or_self);
  return unite(tree, along(tree, PathAxis::attribute));
}

NodeSetId SchemaPaths::unite(NodeSetId a, NodeSetId b) {
  return sets_.intern({united(sets_[a].elements, sets_[b].elements),
                       united(sets_[a].attributes_of, sets_[b].attributes_of),
                       united(sets_[a].texts_of, sets_[b].texts_of)});
}

// A wildcard among them stands for all its names, whatever exceptions it has.
const std::vector<NameId>& SchemaPaths::attribute_names(Vertex element) {
  const Definition& definition = definition_of(element);
  const auto [entry, added] =
      attribute_names_.try_emplace({definition.content, definition.selector});
  std::vector<NameId>& names = entry->second;
  if (!added) return names;
  std::vector<PatternId> contents{definition.content};
  if (definition.selector != none<SelectorId>) {
    names.push_back(grammar_.names.others(grammar_.names.intern_namespace(schema_instance_uri)));
    for (const NamedContent& named : grammar_.selectors[definition.selector]) {
      contents.push_back(named.content);
    }
  }
  std::erase_if(contents, [&](PatternId id) { return !grammar_.patterns.has_attributes(id); });
  for (const PatternId leaf : leaves_of(grammar_.patterns, contents)) {
    const Pattern& pattern = grammar_.patterns[leaf];
    if (pattern.kind != PatternKind::attribute) continue;
    for (const NameId name : grammar_.name_classes[pattern.names].flips) {
      if (has_name(grammar_, pattern.names, name)) names.push_back(name);
    }
  }
  sort_unique(names);
  return names;
}

// A DTD knows only prefixes, so any of its names may be in any namespace.
bool SchemaPaths::matches(NameId name, const PathTest& test) const {
  const Names& names = grammar_.names;
  if (name == foreign_name) return true;
  if (test.local && !names.is_wildcard(name) && *test.local != names.local(name)) return false;
  return !test.uri || grammar_.naming == Naming::literal ||
         *test.uri == names.uri(names.space(name));
}

bool SchemaPaths::element_matches(Vertex element, const PathTest& test) const {
  if (element == Vertex{0}) return false;
  const Names& names = grammar_.names;
  const NameClass& own = grammar_.name_classes[definition_of(element).names];
  if (!test.uri || !test.local || grammar_.naming == Naming::literal) {
    return std::ranges::any_of(
        own.flips, [&](NameId name) { return matches(name, test) && own.contains(name, names); });
  }
  const NameId name = names.find(*test.uri, *test.local);
  if (!own.contains(name, names)) return false;
  const bool is_listed = !names.is_wildcard(name) && sorted_contains(own.flips, name);
  // The namespace of xsi: may have been added since the constructor looked.
  const bool is_declared_space = name != foreign_name &&
                                 index_of(names.space(name)) < has_declared_elements_.size() &&
                                 has_declared_elements_[names.space(name)];
  return is_listed || wildcards_ == Wildcards::all || !is_declared_space;
}

NodeSetId SchemaPaths::step(NodeSetId from, PathAxis axis, const PathTest& test) {
  const NodeSetId reached = along(from, axis);
  if (test.kind == PathTest::Kind::any) return reached;
  const NodeSet& all = sets_[reached];
  NodeSet kept;
  if (test.kind == PathTest::Kind::text) {
    kept.texts_of = all.texts_of;
  } else if (test.kind == PathTest::Kind::element) {
    for (const Vertex element : all.elements) {
      if (element_matches(element, test)) kept.elements.push_back(element);
    }
  } else {
    const auto is_wanted = [&](NameId name) { return matches(name, test); };
    for (const Vertex element : all.attributes_of) {
      if (std::ranges::any_of(attribute_names(element), is_wanted)) {
        kept.attributes_of.push_back(element);
      }
    }
  }
  return sets_.intern(std::move(kept));
}

std::optional<std::string> SchemaPaths::suggest(NodeSetId from, PathAxis axis,
                                                const PathTest& test) {
  if (!test.local) return std::nullopt;
  const NodeSet& reached = sets_[along(from, axis)];
  std::vector<NameId> candidates;
  if (test.kind == PathTest::Kind::attribute) {
    for (const Vertex element : reached.attributes_of) {
      append_all(candidates, attribute_names(element));
    }
  } else {
    for (const Vertex element : reached.elements) {
      if (element == Vertex{0}) continue;
      const NameClass& own = grammar_.name_classes[definition_of(element).names];
      if (own.is_finite(grammar_.names)) append_all(candidates, own.flips);
    }
  }
  sort_unique(candidates);
  // A wrong namespace counts as less than one wrong letter, and a third of the letters may be
  // wrong.
  const Names& names = grammar_.names;
  const auto most_edits = static_cast<unsigned>(std::max<std::size_t>(test.local->size() / 3, 1));
  unsigned least = 2 * (most_edits + 1);
  std::optional<std::string> best;
  for (const NameId name : candidates) {
    if (names.is_wildcard(name)) continue;
    const bool has_other_uri = !matches(name, {test.kind, test.uri});
    const unsigned distance =
        2 * llvm::StringRef(*test.local)
                .edit_distance_insensitive(names.local(name), true, most_edits) +
        (has_other_uri ? 1 : 0);
    if (distance >= least) continue;
    least = distance;
    best = (has_other_uri ? "{" + names.uri(names.space(name)) + "}" : "") + names.local(name);
  }
  return best;
}

}  // namespace hedge::compiler
