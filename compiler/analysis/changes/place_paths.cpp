#include "compiler/analysis/changes/place_paths.h"

#include <algorithm>

namespace hedge::compiler {
namespace {

constexpr std::size_t paths_in_all = 300'000;
constexpr std::size_t most_unrollings = 1000;

}  // namespace

PlacePaths::PlacePaths(const Places& places) : places_(places) {
  for (const PlaceId id : places.ids()) {
    by_place_.add({});
    has_more_.add(false);
    if (index_of(places[id].pair) == pair_reach_.size()) pair_reach_.add(places[id].reach);
  }
  const auto is_followed = [&](PairId pair, const Link& link) {
    return both(pair_reach_[pair], link.reach) == places[link.place].reach;
  };
  std::size_t links = 1;
  for (const PairId pair : places.pairs()) {
    for (const Link& link : places.links(pair)) links += is_followed(pair, link) ? 1 : 0;
  }
  const std::size_t unrollings = std::clamp<std::size_t>(paths_in_all / links, 1, most_unrollings);
  IndexVector<PairId, std::size_t> unrolled(pair_reach_.size());
  std::vector<PairId> cut_short;
  paths_.add({none<Id>, Places::document, none<NameId>});
  for (std::uint32_t next = 0; next < paths_.size(); ++next) {
    const Id id{next};
    const Path path = paths_[id];
    const PairId pair = places[path.place].pair;
    by_place_[path.place].push_back(id);
    if (places[path.place].reach != pair_reach_[pair] || places.links(pair).empty()) continue;
    if (unrolled[pair] == unrollings || (unrolled[pair] > 0 && passes_through(path.parent, pair))) {
      cut_short.push_back(pair);
      continue;
    }
    ++unrolled[pair];
    for (const Link& link : places.links(pair)) {
      if (is_followed(pair, link)) paths_.add({id, link.place, link.name});
    }
  }
  mark_below(std::move(cut_short));
}

bool PlacePaths::passes_through(Id id, PairId pair) const {
  while (id != none<Id> && places_[paths_[id].place].pair != pair) id = paths_[id].parent;
  return id != none<Id>;
}

void PlacePaths::mark_below(std::vector<PairId> cut_short) {
  IndexVector<PairId, bool> is_marked(pair_reach_.size());
  while (!cut_short.empty()) {
    const PairId pair = cut_short.back();
    cut_short.pop_back();
    if (is_marked[pair]) continue;
    is_marked[pair] = true;
    for (const Link& link : places_.links(pair)) {
      const Place& place = places_[link.place];
      if (both(pair_reach_[pair], link.reach) != place.reach) continue;
      has_more_[link.place] = true;
      if (place.reach == pair_reach_[place.pair]) cut_short.push_back(place.pair);
    }
  }
}

std::string PlacePaths::text(Id id) const {
  std::string text;
  for (; paths_[id].parent != none<Id>; id = paths_[id].parent) {
    text.insert(0, places_.step(paths_[id].place, paths_[id].name));
  }
  return text.empty() ? "/" : text;
}

}  // namespace hedge::compiler
