#include "compiler/analysis/documents/places.h"

#include <map>
#include <set>
#include <tuple>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

// The sets of rivals are a subset construction, which for a tree automaton need not stay small.
constexpr std::size_t most_rival_sets = 12;

Reading document_reading(PatternId start) {
  return {none<DefinitionId>, foreign_name, {start, Spacing::any}};
}

bool is_own_only_rival(const Reading& reading) {
  return reading.rivals.size() == 1 && reading.rivals[0].definition == reading.definition;
}

}  // namespace

std::vector<PatternId> contents_of(const std::vector<Rival>& rivals) {
  std::vector<PatternId> contents;
  contents.reserve(rivals.size());
  for (const Rival& rival : rivals) contents.push_back(rival.content);
  sort_unique(contents);
  return contents;
}

Places::Places(Generator& generator, PatternId start) : generator_(generator) {
  explore(document_reading(start), {}, false);
}

Places::Places(Generator& generator, PatternId start, PatternId rival_start,
               const Universe& universe)
    : generator_(generator) {
  Reading reading = document_reading(start);
  reading.rivals = {{none<DefinitionId>, rival_start, Spacing::any}};
  explore(std::move(reading), universe, true);
}

// Dijkstra's algorithm, on the size of the smallest document through a place.
void Places::explore(Reading start, const Universe& universe, bool compares) {
  const Grammar& grammar = generator_.grammar();
  std::multimap<Cost, Place> work;
  work.emplace(0, Place{none<PlaceId>, nullptr, std::move(start), 0});
  std::set<std::tuple<DefinitionId, PatternId, NameId, bool, std::vector<Rival>>> seen;
  std::map<PatternId, std::set<std::vector<PatternId>>> entered;
  std::map<PatternId, std::size_t> rival_sets;
  // A place has its cheapest parent, so a later and dearer way to the same rivals is not read
  // again.
  std::map<std::pair<DefinitionId, std::vector<DefinitionId>>, Cost> offered;
  while (!work.empty()) {
    Place next = std::move(work.extract(work.begin()).mapped());
    const Reading& own = next.reading;
    if (!seen.emplace(own.definition, own.shape.content, own.shape.xsi_type, own.had_rivals,
                      own.rivals)
             .second)
      continue;
    const std::vector<PatternId> rivals = contents_of(own.rivals);
    const PatternId content = own.shape.content;
    const Cost around =
        plus(next.outside, next.parent == none<PlaceId> ? 0 : own.cost(grammar.names));
    const PlaceId parent = places_.add(std::move(next));
    if (compares && (rivals.empty() || rivals == std::vector{content})) continue;
    if (rivals.size() > 1 && !entered[content].contains(rivals) &&
        ++rival_sets[content] > most_rival_sets) {
      is_complete_ = false;
      continue;
    }
    if (!entered[content].insert(rivals).second) continue;
    const NameIndex index(grammar, children_of(grammar.patterns, rivals));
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
      for (Reading& reading : readings_of(grammar, universe, child, candidates)) {
        const Cost total = plus(plus(outside, reading.cost(grammar.names)),
                                generator_.cost(reading.shape.content));
        if (total == impossible || is_own_only_rival(reading)) continue;
        work.emplace(total, Place{parent, &route, std::move(reading), outside});
      }
    }
  }
}

std::string Places::path(PlaceId id) const {
  std::string path;
  for (; id != document; id = places_[id].parent) {
    const Reading& reading = places_[id].reading;
    std::string step = "/" + short_name(reading.name, generator_.grammar());
    if (reading.shape.xsi_type != none<NameId>) {
      step += "[@xsi:type='" + short_name(reading.shape.xsi_type, generator_.grammar()) + "']";
    }
    path.insert(0, step);
  }
  return path.empty() ? "/" : path;
}

Node Places::surround(PlaceId id, Node element, Growth* growth) const {
  if (id == document) return std::move(element.children.front());
  for (; places_[id].parent != document; id = places_[id].parent) {
    Node parent = start_element(places_[places_[id].parent].reading);
    element.optional = false;
    generator_.fill(parent, {.route = places_[id].route->steps, .child = &element}, growth);
    element = std::move(parent);
  }
  return element;
}

}  // namespace hedge::compiler
