// Inclusion is tried from the cheapest method up. What both schemas share is merged
// (merge_grammars.h), and patterns that line up are proved included (structural_inclusion.h). Where
// they do not, the places that differ give changes and first witnesses (change_list.h). The search
// on the automata (search.h) decides what is left, and looks for a smaller witness. What is not
// regular comes last (dtd_inclusion.h, identity_inclusion.h).
//
// Merging is near linear in the schemas, and every other part has a share of the budget.
// Tests: test/analysis, test/unit/analysis.
#include "compiler/analysis/inclusion/diff.h"

#include <algorithm>
#include <map>
#include <optional>

#include "compiler/analysis/inclusion/change_list.h"
#include "compiler/analysis/inclusion/dtd_inclusion.h"
#include "compiler/analysis/inclusion/search.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/setting.h"

namespace hedge::compiler {
namespace {

using Verdict = Inclusion::Verdict;

// Parts of the budget.
constexpr std::size_t places_share = 4;
constexpr std::size_t local_share = 1000;  // for the proof of one content
constexpr std::size_t locals_share = 40;   // for all of those
constexpr std::size_t guessing_share = 100;
constexpr std::size_t shrinking_share = 100;  // for a smaller witness
constexpr std::size_t place_steps_per_pattern = 64;
constexpr std::size_t fewest_guessing_steps = 2000;
constexpr std::size_t most_guesses = 2000;
constexpr std::size_t changes_per_counterpart = 8;

class Direction {
 public:
  Direction(ComparedSchemas& schemas, std::size_t own, bool lists_all)
      : schemas_(schemas),
        grammar_(schemas.merged.grammar),
        universe_(schemas.options.universe),
        own_index_(own),
        own_(schemas.merged.sides[own]),
        other_(schemas.merged.sides[1 - own]),
        lists_all_(lists_all),
        local_work_left_(schemas.options.budget / locals_share),
        witnesses_(schemas, own) {}

  Inclusion run() {
    const bool is_included = own_.start == other_.start || compare_structure();
    compare_dtd_effects(schemas_, own_index_, witnesses_, result_);
    compare_identities();
    if (!universe_.xsi_types) check_what_is_left_out();
    result_.verdict = witnesses_.found()                      ? Verdict::fails
                      : is_included && result_.doubts.empty() ? Verdict::holds
                                                              : Verdict::unknown;
    result_.witness = witnesses_.text();
    result_.witness_path = witnesses_.path();
    // Beside a witness, a doubt matters only if it may hide a change that users would meet.
    if (witnesses_.found()) {
      std::erase_if(result_.doubts,
                    [](const Finding& doubt) { return doubt.reach != Reach::main; });
    }
    return std::move(result_);
  }

 private:
  Generator& generator() { return schemas_.generator(); }

  Opening document() const {
    return {none<DefinitionId>,
            foreign_name,
            {own_.start, Spacing::any},
            {{none<DefinitionId>, other_.start, Spacing::any}}};
  }

  const Places& places() {
    if (!places_) {
      places_.emplace(
          generator(), own_.start, other_.start, universe_,
          PlaceOptions{own_.main_roots, schemas_.share(places_share, place_steps_per_pattern)});
    }
    return *places_;
  }

  // True if the other schema's automaton is proved to accept all that the own one does.
  bool compare_structure() {
    const Opening root = document();
    StructuralInclusion by_patterns(grammar_, schemas_.texts, universe_,
                                    StructuralInclusion::Depth::whole);
    if (by_patterns(root.model, root.counterparts[0])) return true;
    const ChangeList list(schemas_, own_index_, places(), witnesses_, lists_all_);
    const bool is_settled = witnesses_.found() && !schemas_.options.wants_smallest;
    if (!is_settled && decide(list, by_patterns)) return true;
    const std::vector<Change> changes = list.changes();
    result_.changes.insert(result_.changes.begin(), changes.begin(), changes.end());
    append_all(result_.doubts, list.unconfirmed());
    if (!witnesses_.found() && result_.doubts.empty())
      result_.doubts.push_back({"/", why_undecided_});
    if (witnesses_.found() && !list.is_complete() && own_index_ == 0) {
      result_.notes.push_back("the schemas differ in too many ways to list every change");
    }
    return false;
  }

  bool decide(const ChangeList& list, StructuralInclusion& by_patterns) {
    if (witnesses_.found() || !schemas_.threads().has_registers())
      return search_documents(list, by_patterns);
    // Registers multiply the search's states, so it is spared every element that can be proved
    // alone.
    StructuralInclusion by_automata(
        grammar_, schemas_.texts, universe_, StructuralInclusion::Depth::whole,
        [&](const ContentModel& own, const Counterpart& counterpart) {
          return proves_locally({none<DefinitionId>, foreign_name, own, {counterpart}},
                                by_automata);
        });
    const Opening root = document();
    if (by_automata(root.model, root.counterparts[0])) return true;
    const std::size_t last_step =
        witnesses_.steps() + fewest_guessing_steps + schemas_.share(guessing_share, 1);
    compare_with_single_counterparts(last_step);
    if (!witnesses_.found()) guess_witness(list.differing(), last_step);
    return search_documents(list, by_automata);
  }

  bool proves_locally(const Opening& opening, StructuralInclusion& children) {
    if (local_work_left_ == 0) return false;
    const SearchOptions options{.universe = universe_,
                                .budget = schemas_.options.budget / local_share,
                                .accepts_all = std::ref(children),
                                .descends = false,
                                .largest = 0};
    const SearchResult found = search(schemas_.threads(), generator(), opening, options);
    local_work_left_ -= std::min(local_work_left_, found.work);
    return found.outcome == SearchResult::Outcome::none;
  }

  bool search_documents(const ChangeList& list, StructuralInclusion& inclusion) {
    const bool had_witness = witnesses_.found();
    // No search gets as far as a document that is too large to write.
    const bool is_hopeless = list.has_huge_change();
    const SearchOptions options{
        .universe = universe_,
        .budget = schemas_.options.budget / (had_witness || is_hopeless ? shrinking_share : 1),
        .accepts_all = std::ref(inclusion),
        .below = witnesses_.cost(),
        .largest = witnesses_.largest(),
        .counterpart_definitions = other_.definitions};
    SearchResult found = search(schemas_.threads(), generator(), document(), options);
    if (found.outcome == SearchResult::Outcome::none) {
      result_.is_smallest = had_witness;
      return !had_witness;
    }
    if (found.cost < options.largest &&
        witnesses_.confirm(std::move(found.element.children[0]), found.cost)) {
      result_.is_smallest = true;
      if (!had_witness) list_rejection();
    }
    why_undecided_ = explain_failure(found, options);
    return false;
  }

  std::string explain_failure(const SearchResult& found, const SearchOptions& options) const {
    if (found.outcome == SearchResult::Outcome::gave_up) {
      return format("the search ended at its budget of {0} steps; {1} raises it",
                    schemas_.options.budget, setting("budget"));
    }
    if (found.cost >= doubtful) return "it cannot be told " + schemas_.texts.open_question();
    if (found.cost >= options.largest)
      return "the smallest document that differs is too large to write";
    return "the rules differ, but no document was found that also keeps to the IDs, keys, "
           "assertions and prefixes";
  }

  // For a witness that no one place accounts for, the other schema's validator has the words.
  void list_rejection() {
    const ValidationResult& rejection = witnesses_.last_rejection();
    result_.changes.push_back(
        {.subject = "",
         .predicate = (own_index_ == 0 ? "" : "this is no longer an error: ") + rejection.message,
         .owners = {"the document as a whole"},
         .places = {{rejection.path}}});
  }

  // Among counterparts of one name, only one may apply, and the others hide what that one lacks.
  void compare_with_single_counterparts(std::size_t last_step) {
    std::size_t work_left = schemas_.share(locals_share, 1);
    for (const PlaceId id : places().ids()) {
      const Opening& opening = places()[id].opening;
      const std::vector<PatternId> counterparts = contents_of(opening.counterparts);
      if (counterparts.size() < 2 || std::ranges::count(counterparts, opening.model.content) != 0)
        continue;
      for (const PatternId counterpart : counterparts) {
        if (witnesses_.steps() > last_step || work_left == 0) return;
        work_left -= std::min(work_left, generator().routes(opening.model.content).size());
        for (const ContentChange& change :
             find_content_changes(generator(), opening, {counterpart},
                                  {Sense::loss, changes_per_counterpart, changes_per_counterpart,
                                   witnesses_.largest()})) {
          if (change.example && witnesses_.confirm_at(places(), id, *change.example))
            return list_rejection();
        }
      }
    }
  }

  // What one branch of a choice has lost, another may still allow for the smallest element. A few
  // random ones find the rest long before a search of large interleaves would.
  void guess_witness(const std::vector<PlaceId>& differing, std::size_t last_step) {
    std::vector<bool> used(grammar_.patterns.size());
    for (std::size_t guess = 0; guess < most_guesses && !differing.empty(); ++guess) {
      if (witnesses_.steps() > last_step) return;
      const PlaceId id = differing[guess % differing.size()];
      const Opening& opening = places()[id].opening;
      if (plus(places()[id].outside, generator().cost(opening.model.content)) >=
          witnesses_.largest())
        continue;
      Growth growth{witnesses_.random(), used, element_cost * witnesses_.random().below(4)};
      Node element = start_element(opening);
      generator().fill(element, {}, &growth);
      if (witnesses_.confirm_at(places(), id, element)) return list_rejection();
    }
  }

  void compare_identities() {
    const bool is_moot = witnesses_.found() && (own_index_ == 1 || !lists_all_);
    if (is_moot || own_.start == other_.start ||
        !has_identity_rules(grammar_, other_.definitions, universe_))
      return;
    std::vector<Finding> doubts =
        compare_identity_rules(generator(), places(), other_.definitions, universe_).all();
    // Each is said only of the places where it is the easiest to meet.
    std::ranges::stable_sort(doubts, {}, &Finding::reach);
    std::map<std::string, Reach> easiest;
    for (const Finding& doubt : doubts) {
      if (easiest.try_emplace(doubt.message, doubt.reach).first->second == doubt.reach)
        result_.doubts.push_back(doubt);
    }
  }

  // An element of an abstract type always has an xsi:type. To leave it out is to say nothing of it,
  // which for a root is no answer.
  void check_what_is_left_out() {
    const auto leaves_nothing = [&](const std::string& which) {
      result_.doubts.push_back(
          {"/", format("every {0} needs xsi:type, so {1} leaves nothing of it to compare", which,
                       setting("ignore_xsi_type"))});
    };
    // Expanded selectors have lost their types before the schemas were merged.
    if (own_.start == not_allowed_pattern) {
      if (reduce(*schemas_.grammars[own_index_]).start != not_allowed_pattern)
        leaves_nothing("document");
      return;
    }
    if (own_.start == other_.start || grammar_.selectors.empty()) return;
    StructuralInclusion with_types(grammar_, schemas_.texts, {true, universe_.markup},
                                   StructuralInclusion::Depth::whole);
    const NameIndex other_roots(grammar_, children_of(grammar_.patterns, {&other_.start, 1}));
    const std::vector<DefinitionId> roots = own_.main_roots.empty()
                                                ? children_of(grammar_.patterns, {&own_.start, 1})
                                                : own_.main_roots;
    for (const DefinitionId id : roots) {
      const Definition& root = grammar_.definitions[id];
      const auto includes_it = [&](DefinitionId other) { return with_types(id, other); };
      if (generator().cost(root.content) != impossible ||
          std::ranges::any_of(other_roots.candidates(root.names), includes_it))
        continue;
      leaves_nothing(root.is_undeclared ? "document" : "'" + root.label + "'");
    }
    if (own_index_ == 0 && result_.doubts.empty()) note_abstract_elements();
  }

  void note_abstract_elements() {
    std::vector<DefinitionId> abstract = own_.definitions;
    std::erase_if(abstract, [&](DefinitionId id) {
      return grammar_.definitions[id].content != not_allowed_pattern ||
             grammar_.definitions[id].is_undeclared;
    });
    if (abstract.empty()) return;
    const std::string others =
        abstract.size() == 1 ? "" : format(" and {0} more", abstract.size() - 1);
    result_.notes.push_back(
        format("{0} leaves out the elements that always need xsi:type: '{1}'{2}",
               setting("ignore_xsi_type"), grammar_.definitions[abstract[0]].label, others));
  }

  ComparedSchemas& schemas_;
  const Grammar& grammar_;
  const Universe& universe_;
  std::size_t own_index_;
  const MergedSide& own_;
  const MergedSide& other_;
  bool lists_all_;
  std::size_t local_work_left_;
  Witnesses witnesses_;
  std::optional<Places> places_;
  std::string why_undecided_;
  Inclusion result_;
};

}  // namespace

std::string Change::message_at(const ChangePlace& place) const {
  if (!place.attribute.empty()) return place.attribute + ": " + predicate;
  return subject.empty() ? predicate : subject + " " + predicate;
}

Relation Diff::relation() const {
  if (old_in_new.verdict == Verdict::unknown || new_in_old.verdict == Verdict::unknown)
    return Relation::unknown;
  if (old_in_new.verdict == Verdict::holds)
    return new_in_old.verdict == Verdict::holds ? Relation::equal : Relation::wider;
  return new_in_old.verdict == Verdict::holds ? Relation::narrower : Relation::incomparable;
}

Diff diff(SchemaView old_schema, SchemaView new_schema, const DiffOptions& options) {
  ComparedSchemas schemas(old_schema, new_schema, options);
  Diff result{Direction(schemas, 0, true).run(), Direction(schemas, 1, true).run()};
  if (schemas.merged.sides[0].start == not_allowed_pattern && result.old_in_new.doubts.empty()) {
    result.old_in_new.notes.emplace_back("the old schema accepts no document");
  }
  return result;
}

Inclusion decide_inclusion(SchemaView first, SchemaView second, const DiffOptions& options) {
  ComparedSchemas schemas(first, second, options);
  return Direction(schemas, 0, false).run();
}

const char* name_of(Relation relation) {
  constexpr const char* names[] = {"equal", "wider", "narrower", "incomparable", "unknown"};
  return names[static_cast<int>(relation)];
}

}  // namespace hedge::compiler
