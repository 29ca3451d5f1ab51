#include "compiler/analysis/inclusion/change_list.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <set>

#include "compiler/analysis/changes/namespace_moves.h"
#include "compiler/analysis/inclusion/search.h"
#include "compiler/support/setting.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

using Topic = ContentChange::Topic;

constexpr std::size_t most_changes_listed = 20'000;
// Of one content. Each example may be as large as the content, so the rest go without.
constexpr std::size_t most_examples = 8;
constexpr std::size_t most_random_examples = 16;
constexpr std::size_t places_in_all = 100'000;
constexpr std::size_t fewest_places = 20;  // that one change may list
// Parts of the budget: for the search of one content, and for all of those.
constexpr std::size_t content_share = 1000;
constexpr std::size_t contents_share = 40;

std::string namespace_phrase(const std::string& uri) {
  return uri.empty() ? "no namespace" : "the namespace '" + uri + "'";
}

bool is_unusual(const Node& child) { return child.markup.any() || child.xsi_type != none<NameId>; }

}  // namespace

ChangeList::ChangeList(ComparedSchemas& schemas, std::size_t own, const Places& places,
                       Witnesses& witnesses, bool lists_all)
    : schemas_(schemas),
      grammar_(schemas.merged.grammar),
      own_(schemas.merged.sides[own]),
      other_(schemas.merged.sides[1 - own]),
      places_(places),
      witnesses_(witnesses),
      sense_(own == 0 ? Sense::loss : Sense::gain),
      lists_all_(lists_all),
      by_names_(grammar_, schemas.texts, schemas.options.universe,
                StructuralInclusion::Depth::local),
      moves_(find_namespace_moves(grammar_, own_.definitions, other_.definitions)),
      search_steps_left_(schemas.options.budget / contents_share) {
  for (const PlaceId id : places.ids()) {
    is_explained_.add(id != Places::document && is_explained_[places[id].parent]);
    is_complete_ = entries_.size() < most_changes_listed;
    if (!is_complete_) break;
    if (!is_explained_[id] && !has_enough(places[id])) visit(id);
  }
}

bool ChangeList::has_enough(const Place& place) const {
  if (lists_all_ || !witnesses_.found()) return false;
  return !schemas_.options.wants_smallest || place.outside >= witnesses_.cost();
}

void ChangeList::visit(PlaceId id) {
  const Place& place = places_[id];
  if (place.opening.counterparts.empty()) return add_lost_opening(id);
  if (is_newly_declared(place.opening)) return add_new_declaration(id);
  PairResult& result = results_[place.pair];
  if (!std::exchange(result.is_compared, true)) {
    result.reach = place.reach;
    return compare_contents(id);
  }
  if (place.reach != result.reach) return;
  for (const auto& [entry, attribute] : result.entries) {
    entries_[entry].sites.push_back({id, attribute});
  }
}

// That a name is not allowed at all is a change in the parent's content.
void ChangeList::add_lost_opening(PlaceId id) {
  const Place& place = places_[id];
  const Opening& opening = place.opening;
  if (!opening.had_counterparts()) return;
  // Only an undeclared element may have xsi:nil for no effect.
  const bool is_now_checked = opening.is_marked() && is_newly_declared(opening);
  LostOpening words = is_now_checked ? describe_new_declaration(opening, grammar_)
                                     : describe_lost_opening(sense_, opening, grammar_);
  const bool is_about_type = words.subject.empty() && opening.model.xsi_type != none<NameId>;
  ContentChange change{Topic::children, std::move(words.subject), std::move(words.predicate),
                       is_about_type ? opening.model.xsi_type : opening.name};
  change.is_implied = is_now_checked && sense_ == Sense::gain;
  change.is_too_large = schemas_.generator().cost(opening.model.content) >= witnesses_.largest();
  if (!change.is_too_large)
    schemas_.generator().fill(change.example.emplace(start_element(opening)));
  add(change, place.reach, id,
      change.subject.empty() ? Site{id, ""} : Site{place.parent, "", "the global elements"});
}

bool ChangeList::is_newly_declared(const Opening& opening) const {
  return opening.had_counterparts() && grammar_.definitions[opening.definition].is_undeclared &&
         !grammar_.definitions[opening.namesake].is_undeclared &&
         !grammar_.names.is_wildcard(opening.name);
}

// An undeclared element could hold anything, and how the declared one differs from that is no news.
void ChangeList::add_new_declaration(PlaceId id) {
  const Place& place = places_[id];
  const Opening& opening = place.opening;
  is_explained_[id] = true;
  if (opening.model.xsi_type != none<NameId> && witnesses_.found()) return;
  // Those with the same contents differ in the same way, so one example serves for them all.
  const auto [known, is_first] = new_declarations_.try_emplace(place.pair, false);
  std::vector<ContentChange> found;
  if (is_first) found = content_changes(id, 1);
  known->second |= !found.empty();
  if (!known->second) return;
  ContentChange change =
      found.empty() ? ContentChange{Topic::children, "", ""} : std::move(found[0]);
  change.topic = Topic::children;
  change.name = opening.name;
  change.own_type = change.other_type = none<ValueTypeId>;
  change.is_implied = sense_ == Sense::gain;
  const LostOpening words = describe_new_declaration(opening, grammar_);
  change.subject = words.subject;
  change.predicate = words.predicate;
  add(change, place.reach, id, {place.parent, "", "the global elements"});
}

std::vector<ContentChange> ChangeList::content_changes(PlaceId id, std::size_t most_changes) {
  const Place& place = places_[id];
  const Cost largest = witnesses_.largest();
  return find_content_changes(
      schemas_.generator(), place.opening, contents_of(place.opening.counterparts),
      {sense_, most_changes, most_examples, largest - std::min(largest, place.outside)});
}

void ChangeList::compare_contents(PlaceId id) {
  const Opening& opening = places_[id].opening;
  const auto lines_up = [&](const Counterpart& other) { return by_names_(opening.model, other); };
  if (std::ranges::any_of(opening.counterparts, lines_up)) return;
  differing_.push_back(id);
  std::vector<ContentChange> changes =
      content_changes(id, lists_all_ ? most_changes_listed : most_examples);
  for (ContentChange& change : changes) {
    // One type may serve many attributes, so their names go with the places.
    const std::string attribute =
        change.topic == Topic::values ? std::exchange(change.subject, "") : "";
    const EntryId entry = add(change, reach_of(change, id), id, {id, attribute});
    results_[places_[id].pair].entries.emplace_back(entry, attribute);
  }
  if (id != Places::document &&
      std::ranges::count(changes, Topic::children, &ContentChange::topic) == 0) {
    add_combination(id, !changes.empty());
  }
}

// Names, counts and values may each be as before, and yet not go together.
void ChangeList::add_combination(PlaceId id, bool children_only) {
  const Opening& opening = places_[id].opening;
  if (search_steps_left_ == 0) return;
  const SearchOptions options{
      .universe = schemas_.options.universe,
      .budget = schemas_.options.budget / content_share,
      .accepts_all = [](const ContentModel&, const Counterpart&) { return true; },
      .descends = false,
      .children_only = children_only,
      .largest = witnesses_.largest()};
  SearchResult found = search(schemas_.threads(), schemas_.generator(), opening, options);
  search_steps_left_ -= std::min(search_steps_left_, found.work);
  // A child that is unusual by itself has a place of its own.
  if (found.cost >= options.largest || std::ranges::any_of(found.element.children, is_unusual) ||
      found.cost >= plus(schemas_.generator().cost(opening.model.content), unusual_markup_cost)) {
    return;
  }
  ContentChange change{Topic::children, "",
                       describe_combination(sense_, found.element, grammar_, !children_only)};
  change.example = std::move(found.element);
  results_[places_[id].pair].entries.emplace_back(add(change, places_[id].reach, id, {id, ""}), "");
}

Reach ChangeList::reach_of(const ContentChange& change, PlaceId id) const {
  if (change.child == none<DefinitionId> || id != Places::document) return places_[id].reach;
  if (grammar_.definitions[change.child].is_undeclared) return Reach::xsi_type;
  return sorted_contains(own_.main_roots, change.child) ? Reach::main : Reach::other_root;
}

std::optional<std::string> ChangeList::namespace_change(const ContentChange& change) const {
  const Names& names = grammar_.names;
  if (change.name == none<NameId> || change.name == foreign_name) return std::nullopt;
  for (const auto& [own, other] : moves_) {
    const NamespaceId space = names.space(change.name);
    if (space != own && space != other) continue;
    if (space == no_namespace) {
      const std::string& home = names.uri(space == own ? other : own);
      const bool has_twin = !names.is_wildcard(names.find(home, names.local(change.name)));
      if (change.topic != Topic::children || !has_twin) continue;
    }
    return format("the names in {0} have moved to {1}; {2} {3}={4} compares what else has changed",
                  namespace_phrase(names.uri(own)), namespace_phrase(names.uri(other)),
                  setting("map_namespace"), names.uri(own), names.uri(other));
  }
  return std::nullopt;
}

ChangeList::EntryId ChangeList::add(const ContentChange& change, Reach reach, PlaceId example_place,
                                    Site site) {
  Entry fresh{{.subject = change.subject, .predicate = change.predicate, .reach = reach}};
  fresh.is_implied = change.is_implied;
  if (const std::optional<std::string> move = namespace_change(change)) {
    fresh.change = {.subject = "", .predicate = *move, .reach = Reach::main};
    fresh.is_implied = sense_ == Sense::gain;
    fresh.is_namespace_move = true;
    site = {site.place, "", "the namespaces"};
  } else {
    fresh.own_type = change.own_type;
    fresh.other_type = change.other_type;
  }
  const auto [known, added] =
      ids_.try_emplace({fresh.change.subject, fresh.change.predicate, fresh.own_type,
                        fresh.other_type, fresh.change.reach});
  if (added) known->second = entries_.add(std::move(fresh));
  Entry& entry = entries_[known->second];
  if (added || !entry.is_namespace_move) entry.sites.push_back(std::move(site));
  entry.is_implied &= change.is_implied || entry.is_namespace_move;
  const bool is_smaller = change.example && plus(places_[example_place].outside,
                                                 cost_of(*change.example)) < witnesses_.cost();
  if (entry.evidence == Evidence::confirmed && !is_smaller) return known->second;
  if (!change.example || places_[example_place].outside >= witnesses_.largest()) {
    entry.evidence =
        std::max(entry.evidence, change.is_too_large ? Evidence::too_large : Evidence::patterns);
  } else if (confirm(change, example_place)) {
    entry.evidence = Evidence::confirmed;
  }
  return known->second;
}

// The smallest example may break an assertion that a random one keeps.
bool ChangeList::confirm(const ContentChange& change, PlaceId id) {
  if (witnesses_.confirm_at(places_, id, *change.example)) return true;
  if (grammar_.assertions.empty() || change.goal.route.empty()) return false;
  for (std::size_t i = 0; i < most_random_examples && witnesses_.largest() > 0; ++i) {
    std::vector<bool> used(grammar_.patterns.size());
    Growth growth{witnesses_.random(), used, element_cost * (i % 4)};
    Node element = start_element(places_[id].opening);
    schemas_.generator().fill(element, change.goal, &growth);
    if (witnesses_.confirm_at(places_, id, element)) return true;
  }
  return false;
}

bool ChangeList::has_huge_change() const {
  return llvm::any_of(entries_,
                      [](const Entry& entry) { return entry.evidence == Evidence::too_large; });
}

bool ChangeList::is_listed(const Entry& entry) const {
  return witnesses_.found() && entry.evidence != Evidence::missing;
}

// The type if the element has kept it, and otherwise the element.
std::string ChangeList::owner_of(PlaceId id) const {
  if (id == Places::document) return "the roots";
  const Opening& opening = places_[id].opening;
  const Definition& definition = grammar_.definitions[opening.definition];
  const IndexVector<DefinitionId, NameId>& type_names = schemas_.merged.type_names;
  NameId type = opening.model.xsi_type;
  if (type == none<NameId> && opening.had_counterparts() &&
      type_names[opening.definition] == type_names[opening.namesake]) {
    type = type_names[opening.definition];
  }
  if (type != none<NameId>) return "type " + short_name(type, grammar_);
  if (grammar_.names.is_wildcard(opening.name)) return "a wildcard";
  const std::string name = short_name(opening.name, grammar_);
  const bool has_own_label =
      definition.selector == none<SelectorId> && !name.ends_with(definition.label);
  return has_own_label ? "definition " + definition.label : "element " + name;
}

std::vector<std::string> ChangeList::owners_of(const Entry& entry) const {
  std::vector<std::string> owners;
  const auto own = own_.simple_types.find(entry.own_type);
  const auto other = other_.simple_types.find(entry.other_type);
  if (own != own_.simple_types.end() && other != other_.simple_types.end()) {
    for (const NameId name : own->second) {
      if (other->second.contains(name)) owners.push_back("type " + short_name(name, grammar_));
    }
  }
  if (!owners.empty()) return owners;
  std::set<std::string> seen;
  for (const Site& site : entry.sites) {
    std::string owner = site.owner.empty() ? owner_of(site.place) : site.owner;
    if (seen.insert(owner).second) owners.push_back(std::move(owner));
  }
  return owners;
}

void ChangeList::add_places(const Entry& entry, const PlacePaths& paths, Change& change) const {
  const std::size_t most = std::max(fewest_places, places_in_all / entries_.size());
  std::vector<std::pair<PlacePaths::Id, const Site*>> found;
  for (const Site& site : entry.sites) {
    const std::vector<PlacePaths::Id>& ids = paths.to(site.place);
    change.has_more_places |= paths.has_more(site.place) || ids.size() > most;
    for (std::size_t i = 0; i < std::min(ids.size(), most); ++i) found.emplace_back(ids[i], &site);
  }
  std::ranges::sort(found);
  std::set<std::pair<std::string, std::string>> seen;
  for (const auto& [id, site] : found) {
    if (change.places.size() == most) {
      change.has_more_places = true;
      return;
    }
    ChangePlace place{paths.text(id), site->attribute};
    if (seen.emplace(place.path, place.attribute).second) change.places.push_back(std::move(place));
  }
}

std::vector<Change> ChangeList::changes() const {
  if (!witnesses_.found()) return {};
  std::optional<PlacePaths> paths;
  if (lists_all_) paths.emplace(places_);
  std::vector<Change> changes;
  for (const Entry& entry : entries_) {
    if (!is_listed(entry) || entry.is_implied) continue;
    Change change = entry.change;
    // The types that xsi:type can name inherit the changes of their bases, and every wildcard sees
    // the same global elements.
    const bool may_repeat = change.reach == Reach::xsi_type || !entry.sites[0].owner.empty();
    const auto first_alike = ids_.lower_bound(
        {change.subject, change.predicate, entry.own_type, entry.other_type, Reach::main});
    if (may_repeat && std::get<Reach>(first_alike->first) != change.reach) continue;
    change.owners = owners_of(entry);
    if (paths) add_places(entry, *paths, change);
    if (change.places.empty()) {
      change.places.push_back({places_.path(entry.sites[0].place), entry.sites[0].attribute});
    }
    changes.push_back(std::move(change));
  }
  return changes;
}

std::vector<Finding> ChangeList::unconfirmed() const {
  std::vector<Finding> findings;
  for (const Entry& entry : entries_) {
    if (is_listed(entry)) continue;
    const ChangePlace place{places_.path(entry.sites[0].place), entry.sites[0].attribute};
    const char* why = entry.evidence == Evidence::too_large
                          ? ", but a document that shows it is too large to write"
                          : ", but no valid document was found to show it";
    findings.push_back({place.path, entry.change.message_at(place) + why, entry.change.reach});
  }
  return findings;
}

}  // namespace hedge::compiler
