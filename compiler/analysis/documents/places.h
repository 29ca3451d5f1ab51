// The places where an element can stand in a document, each with the smallest document around it.
// In a comparison of two schemas, a place also has its *counterparts*: the definitions of the other
// schema that could apply to an element there, going by the names of its ancestors.
//
// Many paths may lead to one place. What lies below it depends only on its *pair*: its content
// together with the contents of its counterparts. So each pair is entered once.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "compiler/analysis/documents/openings.h"

namespace hedge::compiler {

enum class PlaceId : std::uint32_t {};
enum class PairId : std::uint32_t {};

// What a document needs in order to come to a place, from the most common to the least.
enum class Reach : std::uint8_t {
  main,
  other_root,
  wildcard,  // of XSD, that checks its elements
  other_root_and_wildcard,
  xsi_type,  // on an element that could do without it
};

// Of a path whose two parts have these.
Reach both(Reach a, Reach b);

struct Place {
  PlaceId parent;
  const Route* route;  // through the parent's content
  Opening opening;
  Cost outside;  // of the document without this element
  Reach reach = Reach::main;
  PairId pair = none<PairId>;
};

// One step down from a pair.
struct Link {
  PlaceId place;
  NameId name;
  Reach reach;  // of this step alone
};

struct PlaceOptions {
  std::span<const DefinitionId> main_roots = {};  // sorted; without any, all places count as main
  std::size_t budget = SIZE_MAX;
};

class Places {
 public:
  // The first place is the document, whose content is the root.
  static constexpr PlaceId document{0};

  // Every place of one schema.
  Places(Generator& generator, PatternId start);
  // The places at which two schemas in one grammar may differ. The walk stops at an element whose
  // only counterpart is its own definition, and at one that has no counterpart. Elements that have
  // the same choice of types share the places that xsi:type leads to.
  Places(Generator& generator, PatternId start, PatternId counterpart_start,
         const Universe& universe, const PlaceOptions& options = {});

  const Place& operator[](PlaceId id) const { return places_[id]; }
  // By their reach, and then the smallest documents first.
  IdRange<PlaceId> ids() const { return places_.ids(); }
  IdRange<PairId> pairs() const { return links_.ids(); }
  const std::vector<Link>& links(PairId id) const { return links_[id]; }
  // False if the budget ran out, or some content had too many sets of counterparts to list them.
  bool is_complete() const { return is_complete_; }

  std::string path(PlaceId id) const;
  // The last step of a path, for an element of this name at the place.
  std::string step(PlaceId id, NameId name) const;
  // The root of a document that has this element at the place.
  Node surround(PlaceId id, Node element, Growth* growth = nullptr) const;

 private:
  friend class PlaceFinder;

  Generator& generator_;
  IndexVector<PlaceId, Place> places_;
  IndexVector<PairId, std::vector<Link>> links_;
  bool is_complete_ = true;
};

std::vector<PatternId> contents_of(const std::vector<Counterpart>& counterparts);

}  // namespace hedge::compiler
