// The places where an element can stand in a document, each with the smallest document around it.
// Beside a second schema, a place also has its rivals: all the definitions of that schema which an
// element there could be matched with, going by the names of its ancestors.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "compiler/analysis/documents/readings.h"

namespace hedge::compiler {

enum class PlaceId : std::uint32_t {};

struct Place {
  PlaceId parent;
  const Route* route;  // through the parent's content
  Reading reading;
  Cost outside;  // of the document without this element
};

class Places {
 public:
  // The first place is the document, whose content is the root.
  static constexpr PlaceId document{0};

  // Every place of one schema.
  Places(Generator& generator, PatternId start);
  // The places at which two schemas in one grammar may differ. It goes on neither below an element
  // whose only rival is its own definition, nor below one without a rival.
  Places(Generator& generator, PatternId start, PatternId rival_start, const Universe& universe);

  const Place& operator[](PlaceId id) const { return places_[id]; }
  IdRange<PlaceId> ids() const { return places_.ids(); }  // the smallest documents first
  // False if some definition met too many sets of rivals to list them all.
  bool is_complete() const { return is_complete_; }

  std::string path(PlaceId id) const;
  // The root of a document that has this element at the place.
  Node surround(PlaceId id, Node element, Growth* growth = nullptr) const;

 private:
  void explore(Reading start, const Universe& universe, bool compares);

  Generator& generator_;
  IndexVector<PlaceId, Place> places_;
  bool is_complete_ = true;
};

std::vector<PatternId> contents_of(const std::vector<Rival>& rivals);

}  // namespace hedge::compiler
