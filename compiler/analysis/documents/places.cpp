#include "compiler/analysis/documents/places.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "compiler/analysis/documents/derived_grammars.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

// In a tree automaton, one content can have exponentially many sets of counterparts.
constexpr std::size_t most_counterpart_sets = 12;

Opening document_opening(PatternId start) {
  return {none<DefinitionId>, foreign_name, {start, Spacing::any}};
}

bool is_own_only_counterpart(const Opening& opening) {
  return opening.counterparts.size() == 1 &&
         opening.counterparts[0].definition == opening.definition;
}

}  // namespace

// Dijkstra's algorithm, on the reach of a place and then on the size of the smallest document.
class PlaceFinder {
 public:
  PlaceFinder(Places& places, const Universe& universe, const PlaceOptions& options)
      : places_(places),
        generator_(places.generator_),
        grammar_(generator_.grammar()),
        universe_(universe),
        options_(options) {}

  void run(Opening start) {
    compares_ = !start.counterparts.empty();
    add_work(Place{none<PlaceId>, nullptr, std::move(start), 0}, 0);
    while (!work_.empty() && steps_ <= options_.budget) {
      auto next = work_.extract(work_.begin());
      auto& [key, place] = next.mapped();
      if (place_of_[key] == none<PlaceId>) place_of_[key] = visit(std::move(place));
    }
    places_.is_complete_ &= work_.empty();
    for (const std::vector<KeyLink>& links : links_) {
      std::vector<Link> found;
      for (const auto& [key, name, reach] : links) {
        if (place_of_[key] != none<PlaceId>) found.push_back({place_of_[key], name, reach});
      }
      places_.links_.add(std::move(found));
    }
  }

 private:
  using Rank = std::pair<Reach, Cost>;
  // Openings with one key have one place. That gets its id only when its turn comes.
  using Key = std::tuple<DefinitionId, PatternId, NameId, NameId, bool, std::vector<Counterpart>>;
  enum class KeyId : std::uint32_t {};
  struct KeyLink {
    KeyId key;
    NameId name;
    Reach reach;
  };
  // The best way so far to a child with its counterparts.
  struct Offer {
    Rank rank = {Reach::xsi_type, impossible};
    std::vector<KeyLink> links = {};
  };

  KeyId add_work(Place place, Cost total) {
    const Opening& own = place.opening;
    // Each name that only the other schema declares is a change of its own.
    const bool is_named = own.had_counterparts() && !grammar_.names.is_wildcard(own.name) &&
                          grammar_.definitions[own.definition].is_undeclared;
    const KeyId key = keys_.intern({own.definition, own.model.content, own.model.xsi_type,
                                    is_named ? own.name : none<NameId>, own.had_counterparts(),
                                    own.counterparts});
    place_of_.resize(keys_.size(), none<PlaceId>);
    const Rank rank(place.reach, total);
    if (place_of_[key] == none<PlaceId>) work_.emplace(rank, std::pair(key, std::move(place)));
    return key;
  }

  PlaceId visit(Place place) {
    const PatternId content = place.opening.model.content;
    const std::vector<PatternId> counterparts = contents_of(place.opening.counterparts);
    place.pair = pairs_.intern({content, counterparts});
    const PlaceId id = places_.places_.add(std::move(place));
    if (pairs_.size() == links_.size()) return id;
    links_.add({});
    if (compares_ && (counterparts.empty() || counterparts == std::vector{content})) return id;
    if (counterparts.size() > 1 && ++counterpart_sets_[content] > most_counterpart_sets) {
      places_.is_complete_ = false;
    } else {
      enter(id, counterparts);
    }
    return id;
  }

  void enter(PlaceId parent, const std::vector<PatternId>& counterparts) {
    const Place place = places_[parent];
    const PatternId content = place.opening.model.content;
    const Cost around =
        plus(place.outside, parent == Places::document ? 0 : place.opening.cost(grammar_.names));
    const std::vector<DefinitionId> children = children_of(grammar_.patterns, counterparts);
    const NameIndex index(grammar_, children);
    steps_ += children.size();
    for (const Route& route : generator_.routes(content)) {
      const DefinitionId child = grammar_.patterns[route.end()].definition;
      if (child == none<DefinitionId>) continue;
      const Cost whole = plus(plus(around, generator_.cost(content)), route.extra);
      const Cost outside = whole - std::min(whole, generator_.cost(route.end()));
      const Reach reach = reach_of(route, parent);
      const Place next{parent, &route, {}, outside, both(place.reach, reach)};
      for (const KeyLink& link : offer(next, child, index)) {
        links_[place.pair].push_back({link.key, link.name, both(link.reach, reach)});
        ++steps_;
      }
    }
  }

  const std::vector<KeyLink>& offer(const Place& way, DefinitionId child, const NameIndex& index) {
    const std::vector<DefinitionId> candidates =
        index.candidates(grammar_.definitions[child].names);
    steps_ += 1 + candidates.size() / 4;
    Offer& best = offers_[{child, candidates}];
    const Rank rank(way.reach, way.outside);
    if (best.rank <= rank) return best.links;
    best = {rank};
    const Definition& definition = grammar_.definitions[child];
    const Universe universe{universe_.xsi_types && !shares_types(definition, candidates, rank),
                            universe_.markup};
    for (Opening& opening : openings_of(grammar_, universe, child, candidates, &generator_)) {
      ++steps_;
      const Cost total = plus(plus(way.outside, opening.cost(grammar_.names)),
                              generator_.cost(opening.model.content));
      if (total == impossible || is_own_only_counterpart(opening)) continue;
      const bool is_abstract =
          definition.content == not_allowed_pattern && !definition.is_undeclared;
      const bool is_retyped = compares_ && opening.model.xsi_type != none<NameId> && !is_abstract;
      const Reach reach = is_retyped ? Reach::xsi_type : Reach::main;
      const NameId name = opening.name;
      Place place{way.parent, way.route, std::move(opening), way.outside, both(way.reach, reach)};
      best.links.push_back({add_work(std::move(place), total), name, reach});
    }
    return best.links;
  }

  // Whether an element that is no harder to reach has the same choice of types in both schemas.
  // Thousands of elements may each allow hundreds of types.
  bool shares_types(const Definition& own, const std::vector<DefinitionId>& candidates, Rank rank) {
    const NameClass& names = grammar_.name_classes[own.names];
    // What lies below an assertion must be told from what does not.
    if (!compares_ || !grammar_.assertions.empty() || own.selector == none<SelectorId> ||
        own.is_undeclared || names.flips.size() != 1 ||
        generator_.cost(own.content) == impossible) {
      return false;
    }
    std::vector<std::pair<SelectorId, bool>> selectors{{own.selector, false}};
    for (const DefinitionId id : candidates) {
      const Definition& other = grammar_.definitions[id];
      if (!has_name(grammar_, other.names, names.flips[0])) continue;
      if (other.alternative != none<AlternativeId>) return false;
      if (other.selector == none<SelectorId> || other.content == not_allowed_pattern) return false;
      selectors.emplace_back(other.selector, other.is_undeclared);
    }
    const auto [entry, added] = typed_offers_.try_emplace(std::move(selectors), rank);
    if (!added && entry->second <= rank) return true;
    entry->second = rank;
    return false;
  }

  // A wildcard is a choice of the declared elements and of one definition for all other names.
  Reach reach_of(const Route& route, PlaceId parent) {
    if (options_.main_roots.empty()) return Reach::main;
    const DefinitionId child = grammar_.patterns[route.end()].definition;
    if (parent == Places::document) {
      return sorted_contains(options_.main_roots, child) ? Reach::main : Reach::other_root;
    }
    if (grammar_.definitions[child].is_undeclared) return Reach::wildcard;
    if (route.steps.size() < 2) return Reach::main;
    const PatternId choice = route.steps[route.steps.size() - 2];
    const auto [entry, added] = wildcards_in_.try_emplace(choice);
    if (added) entry->second = undeclared_operands(grammar_, choice);
    const NameId name = grammar_.name_classes[grammar_.definitions[child].names].flips[0];
    const auto leaves_it_out = [&](DefinitionId rest) {
      return sorted_contains(grammar_.name_classes[grammar_.definitions[rest].names].flips, name);
    };
    return std::ranges::any_of(entry->second, leaves_it_out) ? Reach::wildcard : Reach::main;
  }

  Places& places_;
  Generator& generator_;
  const Grammar& grammar_;
  const Universe& universe_;
  const PlaceOptions& options_;
  bool compares_ = false;
  std::size_t steps_ = 0;
  std::multimap<Rank, std::pair<KeyId, Place>> work_;
  Interner<KeyId, Key> keys_;
  IndexVector<KeyId, PlaceId> place_of_;
  Interner<PairId, std::pair<PatternId, std::vector<PatternId>>> pairs_;
  IndexVector<PairId, std::vector<KeyLink>> links_;
  std::map<PatternId, std::size_t> counterpart_sets_;
  std::map<std::pair<DefinitionId, std::vector<DefinitionId>>, Offer> offers_;
  std::map<std::vector<std::pair<SelectorId, bool>>, Rank> typed_offers_;
  std::map<PatternId, std::vector<DefinitionId>> wildcards_in_;  // by choice
};

Reach both(Reach a, Reach b) {
  const auto [easier, harder] = std::minmax(a, b);
  return easier == Reach::other_root && harder == Reach::wildcard ? Reach::other_root_and_wildcard
                                                                  : harder;
}

std::vector<PatternId> contents_of(const std::vector<Counterpart>& counterparts) {
  std::vector<PatternId> contents;
  contents.reserve(counterparts.size());
  for (const Counterpart& counterpart : counterparts) contents.push_back(counterpart.content);
  sort_unique(contents);
  return contents;
}

Places::Places(Generator& generator, PatternId start) : generator_(generator) {
  PlaceFinder(*this, {}, {}).run(document_opening(start));
}

Places::Places(Generator& generator, PatternId start, PatternId counterpart_start,
               const Universe& universe, const PlaceOptions& options)
    : generator_(generator) {
  Opening opening = document_opening(start);
  opening.counterparts = {{none<DefinitionId>, counterpart_start, Spacing::any}};
  PlaceFinder(*this, universe, options).run(std::move(opening));
}

std::string Places::step(PlaceId id, NameId name) const {
  const NameId type = places_[id].opening.model.xsi_type;
  const std::string element = "/" + short_name(name, generator_.grammar());
  if (type == none<NameId>) return element;
  return element + "[@xsi:type='" + short_name(type, generator_.grammar()) + "']";
}

std::string Places::path(PlaceId id) const {
  std::string path;
  for (; id != document; id = places_[id].parent)
    path.insert(0, step(id, places_[id].opening.name));
  return path.empty() ? "/" : path;
}

Node Places::surround(PlaceId id, Node element, Growth* growth) const {
  if (id == document) return std::move(element.children.front());
  for (; places_[id].parent != document; id = places_[id].parent) {
    Node parent = start_element(places_[places_[id].parent].opening);
    element.optional = false;
    generator_.fill(parent, {.route = places_[id].route->steps, .child = &element}, growth);
    element = std::move(parent);
  }
  return element;
}

}  // namespace hedge::compiler
