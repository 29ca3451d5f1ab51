// Lists what one schema allows and the other does not, as release notes would: each cause once,
// with the types that it belongs to and all the places that it affects. The first changes of each
// content are tried on the validators, which also gives the first witnesses.
#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "compiler/analysis/changes/content_changes.h"
#include "compiler/analysis/changes/place_paths.h"
#include "compiler/analysis/inclusion/structural_inclusion.h"
#include "compiler/analysis/inclusion/witnesses.h"

namespace hedge::compiler {

class ChangeList {
 public:
  // Without `lists_all`, it stops when it has a witness that is good enough.
  ChangeList(ComparedSchemas& schemas, std::size_t own, const Places& places, Witnesses& witnesses,
             bool lists_all);

  // The first place of each pair whose patterns do not line up.
  const std::vector<PlaceId>& differing() const { return differing_; }
  bool has_huge_change() const;  // one whose documents are too large to write
  bool is_complete() const { return is_complete_ && places_.is_complete(); }

  // Call these when the search for a witness is over.
  std::vector<Change> changes() const;
  std::vector<Finding> unconfirmed() const;

 private:
  enum class Evidence : std::uint8_t {
    missing,    // its example was no witness
    too_large,  // to have an example
    patterns,   // its example was not tried
    confirmed,
  };
  enum class EntryId : std::uint32_t {};
  struct Site {
    PlaceId place;
    std::string attribute;
    std::string owner = {};  // if it is not the place's
  };
  struct Entry {
    Change change;  // without its places
    Evidence evidence = Evidence::missing;
    ValueTypeId own_type = none<ValueTypeId>;
    ValueTypeId other_type = none<ValueTypeId>;
    bool is_implied = false;  // by a change in the other direction
    bool is_namespace_move = false;
    std::vector<Site> sites = {};
  };
  struct PairResult {
    bool is_compared = false;
    Reach reach = Reach::main;
    std::vector<std::pair<EntryId, std::string>> entries = {};  // with their attributes
  };

  bool has_enough(const Place& place) const;
  void visit(PlaceId id);
  void add_lost_opening(PlaceId id);
  bool is_newly_declared(const Opening& opening) const;
  void add_new_declaration(PlaceId id);
  void compare_contents(PlaceId id);
  void add_combination(PlaceId id, bool children_only);
  std::vector<ContentChange> content_changes(PlaceId id, std::size_t most_changes);
  EntryId add(const ContentChange& change, Reach reach, PlaceId example_place, Site site);
  bool confirm(const ContentChange& change, PlaceId id);
  Reach reach_of(const ContentChange& change, PlaceId id) const;
  std::optional<std::string> namespace_change(const ContentChange& change) const;
  bool is_listed(const Entry& entry) const;
  void add_places(const Entry& entry, const PlacePaths& paths, Change& change) const;
  std::string owner_of(PlaceId id) const;
  std::vector<std::string> owners_of(const Entry& entry) const;

  ComparedSchemas& schemas_;
  const Grammar& grammar_;
  const MergedSide& own_;
  const MergedSide& other_;
  const Places& places_;
  Witnesses& witnesses_;
  Sense sense_;
  bool lists_all_;
  StructuralInclusion by_names_;
  std::map<NamespaceId, NamespaceId> moves_;  // from the own schema's to the other's
  std::size_t search_steps_left_;
  bool is_complete_ = true;
  IndexVector<EntryId, Entry> entries_;
  std::map<std::tuple<std::string, std::string, ValueTypeId, ValueTypeId, Reach>, EntryId> ids_;
  std::map<PairId, PairResult> results_;
  std::map<PairId, bool> new_declarations_;  // whether they reject anything
  IndexVector<PlaceId, bool> is_explained_;  // by a change at the place or above it
  std::vector<PlaceId> differing_;
};

}  // namespace hedge::compiler
