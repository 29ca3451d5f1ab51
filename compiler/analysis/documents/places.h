// The places where an element can stand in a document, each with the smallest document around it.
// In a comparison of two schemas, a place also has its *counterparts*: the definitions of the other
// schema that could apply to an element there, going by the names of its ancestors.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "compiler/analysis/documents/openings.h"

namespace hedge::compiler {

enum class PlaceId : std::uint32_t {};

struct Place {
  PlaceId parent;
  const Route* route;  // through the parent's content
  Opening opening;
  Cost outside;  // of the document without this element
};

class Places {
 public:
  // The first place is the document, whose content is the root.
  static constexpr PlaceId document{0};

  // Every place of one schema.
  Places(Generator& generator, PatternId start);
  // The places at which two schemas in one grammar may differ. The walk stops at an element whose
  // only counterpart is its own definition, and at one that has no counterpart.
  Places(Generator& generator, PatternId start, PatternId counterpart_start,
         const Universe& universe);

  const Place& operator[](PlaceId id) const { return places_[id]; }
  IdRange<PlaceId> ids() const { return places_.ids(); }  // the smallest documents first
  // False if some content had too many different sets of counterparts to list them all.
  bool is_complete() const { return is_complete_; }

  std::string path(PlaceId id) const;
  // The root of a document that has this element at the place.
  Node surround(PlaceId id, Node element, Growth* growth = nullptr) const;

 private:
  void explore(Opening start, const Universe& universe, bool compares);

  Generator& generator_;
  IndexVector<PlaceId, Place> places_;
  bool is_complete_ = true;
};

std::vector<PatternId> contents_of(const std::vector<Counterpart>& counterparts);

}  // namespace hedge::compiler
