// The paths that lead to each place. There may be exponentially many, or with recursion infinitely
// many, so each pair of contents is unrolled only so often, the shortest paths first. Every child
// of every pair gets at least one path. A path that is harder to reach than its place is left out.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "compiler/analysis/documents/places.h"

namespace hedge::compiler {

class PlacePaths {
 public:
  enum class Id : std::uint32_t {};  // shorter paths have lower ids

  explicit PlacePaths(const Places& places);

  const std::vector<Id>& to(PlaceId place) const { return by_place_[place]; }
  // Whether more paths lead there than are listed.
  bool has_more(PlaceId place) const { return has_more_[place]; }
  std::string text(Id id) const;

 private:
  struct Path {
    Id parent;
    PlaceId place;
    NameId name;
  };

  bool passes_through(Id id, PairId pair) const;
  void mark_below(std::vector<PairId> cut_short);

  const Places& places_;
  IndexVector<Id, Path> paths_;
  IndexVector<PlaceId, std::vector<Id>> by_place_;
  IndexVector<PlaceId, bool> has_more_;
  IndexVector<PairId, Reach> pair_reach_;  // of its first place
};

}  // namespace hedge::compiler
