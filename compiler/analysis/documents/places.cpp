#include "compiler/analysis/documents/places.h"

#include <map>
#include <set>
#include <tuple>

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

std::vector<PatternId> contents_of(const std::vector<Counterpart>& counterparts) {
  std::vector<PatternId> contents;
  contents.reserve(counterparts.size());
  for (const Counterpart& counterpart : counterparts) contents.push_back(counterpart.content);
  sort_unique(contents);
  return contents;
}

Places::Places(Generator& generator, PatternId start) : generator_(generator) {
  explore(document_opening(start), {}, false);
}

Places::Places(Generator& generator, PatternId start, PatternId counterpart_start,
               const Universe& universe)
    : generator_(generator) {
  Opening opening = document_opening(start);
  opening.counterparts = {{none<DefinitionId>, counterpart_start, Spacing::any}};
  explore(std::move(opening), universe, true);
}

// Dijkstra's algorithm, on the size of the smallest document through a place.
void Places::explore(Opening start, const Universe& universe, bool compares) {
  const Grammar& grammar = generator_.grammar();
  std::multimap<Cost, Place> work;
  work.emplace(0, Place{none<PlaceId>, nullptr, std::move(start), 0});
  std::set<std::tuple<DefinitionId, PatternId, NameId, bool, std::vector<Counterpart>>> seen;
  std::map<PatternId, std::set<std::vector<PatternId>>> entered;
  std::map<PatternId, std::size_t> counterpart_sets;
  // The cheapest way so far to each child with its counterparts. Dearer ways are skipped.
  std::map<std::pair<DefinitionId, std::vector<DefinitionId>>, Cost> offered;
  while (!work.empty()) {
    Place next = std::move(work.extract(work.begin()).mapped());
    const Opening& own = next.opening;
    if (!seen.emplace(own.definition, own.model.content, own.model.xsi_type, own.had_counterparts,
                      own.counterparts)
             .second)
      continue;
    const std::vector<PatternId> counterparts = contents_of(own.counterparts);
    const PatternId content = own.model.content;
    const Cost around =
        plus(next.outside, next.parent == none<PlaceId> ? 0 : own.cost(grammar.names));
    const PlaceId parent = places_.add(std::move(next));
    if (compares && (counterparts.empty() || counterparts == std::vector{content})) continue;
    if (counterparts.size() > 1 && !entered[content].contains(counterparts) &&
        ++counterpart_sets[content] > most_counterpart_sets) {
      is_complete_ = false;
      continue;
    }
    if (!entered[content].insert(counterparts).second) continue;
    const NameIndex index(grammar, children_of(grammar.patterns, counterparts));
    for (const Route& route : generator_.routes(content)) {
      const DefinitionId child = grammar.patterns[route.end()].definition;
      if (child == none<DefinitionId>) continue;
      const Cost whole = plus(plus(around, generator_.cost(content)), route.extra);
      const Cost outside = whole - std::min(whole, generator_.cost(route.end()));
      const std::vector<DefinitionId> candidates =
          index.candidates(grammar.definitions[child].names);
      const auto [offer, is_first] = offered.try_emplace({child, candidates}, outside);
      if (!is_first && offer->second <= outside) continue;
      offer->second = outside;
      for (Opening& opening : openings_of(grammar, universe, child, candidates)) {
        const Cost total = plus(plus(outside, opening.cost(grammar.names)),
                                generator_.cost(opening.model.content));
        if (total == impossible || is_own_only_counterpart(opening)) continue;
        work.emplace(total, Place{parent, &route, std::move(opening), outside});
      }
    }
  }
}

std::string Places::path(PlaceId id) const {
  std::string path;
  for (; id != document; id = places_[id].parent) {
    const Opening& opening = places_[id].opening;
    std::string step = "/" + short_name(opening.name, generator_.grammar());
    if (opening.model.xsi_type != none<NameId>) {
      step += "[@xsi:type='" + short_name(opening.model.xsi_type, generator_.grammar()) + "']";
    }
    path.insert(0, step);
  }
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
