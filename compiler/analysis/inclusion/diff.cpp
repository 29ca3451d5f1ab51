// Inclusion is tried from the cheapest method up. What both schemas share is merged
// (merge_grammars.h), and patterns that line up are proved included (structural_inclusion.h). Where
// they do not, the places that differ give changes and first witnesses (changes.h). The search on
// the automata (search.h) decides what is left, and looks for a smaller witness.
// Tests: test/analysis, test/unit/analysis.
#include "compiler/analysis/inclusion/diff.h"

#include <algorithm>
#include <optional>
#include <set>

#include "compiler/analysis/documents/repair_identities.h"
#include "compiler/analysis/inclusion/changes.h"
#include "compiler/analysis/inclusion/expand_selectors.h"
#include "compiler/analysis/inclusion/merge_grammars.h"
#include "compiler/analysis/inclusion/search.h"
#include "compiler/analysis/inclusion/structural_inclusion.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/setting.h"

namespace hedge::compiler {
namespace {

using Verdict = Inclusion::Verdict;
// Shares of the budget: for one element's content, for all of those, and for a smaller witness.
constexpr std::size_t local_share = 1000;
constexpr std::size_t locals_share = 40;
constexpr std::size_t shrinking_share = 100;
constexpr std::size_t most_changes = 2000;
constexpr std::size_t few_changes = 8;  // where one witness is all that is wanted
// A reference may need a larger document than the smallest, for something to point at.
constexpr int most_surroundings = 12;
constexpr std::size_t most_guesses = 2000;

// What both directions share.
struct SharedState {
  SharedState(SchemaView first, SchemaView second, const DiffOptions& wanted)
      : options(wanted),
        merged(merge_grammars(
            expand_selectors_to_match(first.grammar, second.grammar, wanted.universe.xsi_types),
            expand_selectors_to_match(second.grammar, first.grammar, wanted.universe.xsi_types),
            wanted.renamed)),
        validators{DocumentValidator(first), DocumentValidator(second)},
        grammars{&first.grammar, &second.grammar} {}

  // Each is made when first needed: equal schemas need neither.
  Generator& generator() {
    if (!generator_) generator_.emplace(merged.grammar, texts, options.universe.xsi_types);
    return *generator_;
  }
  Threads& threads() {
    if (!threads_) threads_.emplace(merged.grammar, texts);
    return *threads_;
  }

  const DiffOptions& options;
  MergedGrammars merged;
  TextSolver texts{merged.grammar.values};
  DocumentValidator validators[2];
  const Grammar* grammars[2];

 private:
  std::optional<Generator> generator_;
  std::optional<Threads> threads_;
};

class Direction {
 public:
  Direction(SharedState& shared, std::size_t own, bool lists_all)
      : shared_(shared),
        grammar_(shared.merged.grammar),
        universe_(shared.options.universe),
        own_(own),
        counterpart_(1 - own),
        lists_all_(lists_all),
        local_work_left_(shared.options.budget / locals_share) {}

  Inclusion run() {
    const bool is_included = side(own_).start == side(counterpart_).start || compare_structure();
    if (universe_.markup) {
      compare_declarations();
      compare_entities();
    }
    compare_prefix_defaults();
    if (side(own_).start != side(counterpart_).start &&
        has_identity_rules(grammar_, side(counterpart_).definitions, universe_)) {
      for (Finding& doubt :
           compare_identity_rules(grammar_, places(), side(counterpart_).definitions, universe_)
               .all()) {
        result_.doubts.push_back(std::move(doubt));
      }
    }
    result_.verdict = has_witness()                           ? Verdict::fails
                      : is_included && result_.doubts.empty() ? Verdict::holds
                                                              : Verdict::unknown;
    return std::move(result_);
  }

 private:
  const MergedSide& side(std::size_t which) const { return shared_.merged.sides[which]; }
  Generator& generator() { return shared_.generator(); }
  bool has_witness() const { return !result_.witness.empty(); }

  Opening document() const {
    return {none<DefinitionId>,
            foreign_name,
            {side(own_).start, Spacing::any},
            {{none<DefinitionId>, side(counterpart_).start, Spacing::any}}};
  }

  const Places& places() {
    if (!places_)
      places_.emplace(generator(), side(own_).start, side(counterpart_).start, universe_);
    return *places_;
  }

  // True if the counterpart's automaton is proved to accept all that the own one does.
  bool compare_structure() {
    const Opening root = document();
    StructuralInclusion by_patterns(grammar_, shared_.texts, universe_,
                                    StructuralInclusion::Depth::whole);
    if (by_patterns(root.model, root.counterparts[0])) return true;
    find_changes();
    if (has_witness() && !shared_.options.wants_smallest) return false;
    // Registers build_product the search's states, so it is spared every element that can be proved
    // alone.
    StructuralInclusion by_automata(
        grammar_, shared_.texts, universe_, StructuralInclusion::Depth::whole,
        [&](const ContentModel& own, const Counterpart& counterpart) {
          const Opening opening{none<DefinitionId>, foreign_name, own, {counterpart}};
          return search_locally(opening, std::ref(by_automata), false).outcome ==
                 SearchResult::Outcome::none;
        });
    const bool tries_harder = !has_witness() && shared_.threads().has_registers();
    local_work_left_ = shared_.options.budget / locals_share;
    if (tries_harder && by_automata(root.model, root.counterparts[0])) return true;
    if (tries_harder) compare_with_single_counterparts();
    if (tries_harder && !has_witness()) guess_witness();
    return search_documents(tries_harder ? by_automata : by_patterns);
  }

  SearchResult search_locally(
      const Opening& opening,
      std::function<bool(const ContentModel&, const Counterpart&)> accepts_all,
      bool children_only) {
    if (local_work_left_ == 0) return {SearchResult::Outcome::gave_up};
    const SearchOptions options{universe_, shared_.options.budget / local_share,
                                std::move(accepts_all), false, children_only};
    SearchResult found = search(shared_.threads(), generator(), opening, options);
    local_work_left_ -= std::min(local_work_left_, found.work);
    return found;
  }

  bool search_documents(StructuralInclusion& inclusion) {
    const SearchOptions options{.universe = universe_,
                                .budget = shared_.options.budget /
                                          (has_witness() || has_huge_change_ ? shrinking_share : 1),
                                .accepts_all = std::ref(inclusion),
                                .below = witness_cost_,
                                .counterpart_definitions = side(counterpart_).definitions};
    SearchResult found = search(shared_.threads(), generator(), document(), options);
    if (found.outcome == SearchResult::Outcome::none) {
      result_.is_smallest = has_witness();
      return !has_witness();
    }
    const bool had_witness = has_witness();
    if (found.cost < largest_document &&
        confirm(std::move(found.element.children[0]), found.cost)) {
      result_.is_smallest = true;
      if (!had_witness) list_rejection();
    }
    if (has_witness()) return false;
    result_.doubts = std::move(unconfirmed_);
    if (result_.doubts.empty()) result_.doubts.push_back({"/", why_undecided(found)});
    return false;
  }

  std::string why_undecided(const SearchResult& found) const {
    if (found.outcome == SearchResult::Outcome::gave_up) {
      return format("the search ended at its budget of {0} steps; {1} raises it",
                    shared_.options.budget, setting("budget"));
    }
    if (found.cost >= doubtful) return "it cannot be told " + shared_.texts.open_question();
    if (found.cost >= largest_document)
      return "the smallest document that differs is too large to write";
    return "the rules differ, but no document was found that also keeps to the IDs, keys and "
           "prefixes";
  }

  // For a witness that no one place accounts for, the counterpart's validator has the words.
  void list_rejection() { result_.changes.push_back({rejection_.path, rejection_.message}); }

  // Keeps the document if both validators agree that it is a witness, and it is the smallest yet.
  bool confirm(Node root, Cost cost, const std::string& entity = {}) {
    repair_identities(root, generator(), random_);
    const auto written_for = [&](std::size_t which) {
      WritingOptions writing = side(which).writing;
      writing.prefixes = side(side(0).was_literal ? 0 : 1).writing.prefixes;
      writing.entity = entity;
      return write_document(root, grammar_, writing);
    };
    std::string text = written_for(own_);
    if (!shared_.validators[own_](text).is_valid()) return false;
    rejection_ = shared_.validators[counterpart_](
        shared_.options.renamed.empty() ? text : written_for(counterpart_));
    if (!rejection_.is_invalid() && rejection_.verdict != HEDGE_MALFORMED) return false;
    if (cost < witness_cost_) {
      witness_cost_ = cost;
      result_.witness = std::move(text);
      result_.witness_path = rejection_.path;
    }
    return true;
  }

  bool confirm_at(PlaceId place, const Node& element) {
    const Cost inside = cost_of(element) - (place == Places::document ? element_cost : 0);
    const Cost cost = plus(plus(places()[place].outside, inside),
                           places()[place].opening.attributes.size() * unusual_markup_cost);
    if (cost >= largest_document) return false;
    if (confirm(places().surround(place, element), cost)) return true;
    std::vector<bool> used(grammar_.patterns.size());
    for (int i = 0; i <= most_surroundings && has_own_identity_rules(); ++i) {
      const auto surround = [&] {
        Growth growth{random_, used, element_cost * i};
        return places().surround(place, element, &growth);
      };
      Node root = build_and_repair(surround, generator(), random_);
      const Cost grown = std::max(cost, cost_of(root));
      if (confirm(std::move(root), grown)) return true;
    }
    return false;
  }

  bool has_own_identity_rules() {
    if (!has_own_identity_rules_)
      has_own_identity_rules_ = has_identity_rules(grammar_, side(own_).definitions, universe_);
    return *has_own_identity_rules_;
  }

  void add_change(PlaceId place, const PossibleChange& change) {
    Finding finding{places().path(place), change.message};
    const bool needs_type = finding.path.find("[@xsi:type") != std::string::npos;
    if (needs_type && finding.message.find(setting_start) == std::string::npos) {
      finding.message += by_xsi_type();
    }
    if (!listed_.insert(finding).second) return;
    if (change.element && confirm_at(place, *change.element))
      return result_.changes.push_back(std::move(finding));
    finding.message += change.element ? ", but no valid document was found to show it"
                                      : ", but a document that shows it is too large to write";
    has_huge_change_ |= !change.element;
    unconfirmed_.push_back(std::move(finding));
  }

  void find_changes() {
    StructuralInclusion locally(grammar_, shared_.texts, universe_,
                                StructuralInclusion::Depth::local);
    std::set<std::pair<PatternId, std::vector<PatternId>>> compared;
    for (const PlaceId id : places().ids()) {
      const Opening& opening = places()[id].opening;
      if (result_.changes.size() >= most_changes ||
          (has_witness() && !shared_.options.wants_smallest) ||
          (!lists_all_ && places()[id].outside >= witness_cost_))
        break;
      const bool is_odd = opening.is_marked() || opening.model.xsi_type != none<NameId>;
      if (opening.counterparts.empty()) {
        if (is_odd) add_oddity(id);
        continue;
      }
      // What changed in a type is said of the elements that are declared with it, if there are any.
      const std::vector<PatternId> counterparts = contents_of(opening.counterparts);
      if (!compared.emplace(opening.model.content, counterparts).second && is_odd) continue;
      if (std::ranges::none_of(opening.counterparts, [&](const Counterpart& counterpart) {
            return locally(opening.model, counterpart);
          })) {
        differing_.push_back(id);
        compare_contents(id, counterparts);
      }
    }
  }

  void compare_contents(PlaceId id, const std::vector<PatternId>& counterparts) {
    const Opening& opening = places()[id].opening;
    const std::vector<PossibleChange> possible_changes = find_possible_changes(
        generator(), opening, counterparts, lists_all_ ? most_changes : few_changes);
    for (const PossibleChange& change : possible_changes) add_change(id, change);
    if (id == Places::document ||
        std::ranges::any_of(possible_changes, &PossibleChange::is_about_children))
      return;
    SearchResult found = search_locally(
        opening, [](const ContentModel&, const Counterpart&) { return true; },
        !possible_changes.empty());
    // A child that is odd by itself has a place of its own.
    const auto is_odd = [](const Node& child) {
      return child.markup.any() || child.xsi_type != none<NameId>;
    };
    if (found.cost >= largest_document || std::ranges::any_of(found.element.children, is_odd) ||
        found.cost >= plus(generator().cost(opening.model.content), unusual_markup_cost)) {
      return;
    }
    add_change(id, {describe_combination(found.element, grammar_), std::move(found.element)});
  }

  // Each kind is listed once, where it first occurs.
  void add_oddity(PlaceId id) {
    const Opening& opening = places()[id].opening;
    if (!opening.had_counterparts) return;
    std::string message = describe_oddity(opening, grammar_);
    if (generator().cost(opening.model.content) >= largest_document ||
        !oddities_.insert(message).second)
      return;
    Node element = start_element(opening);
    generator().fill(element);
    add_change(id, {std::move(message), std::move(element)});
  }

  // Among counterparts of one name, only one may be the counterpart, and the others hide what it
  // lacks.
  void compare_with_single_counterparts() {
    for (const PlaceId id : places().ids()) {
      const Opening& opening = places()[id].opening;
      const std::vector<PatternId> counterparts = contents_of(opening.counterparts);
      if (counterparts.size() < 2 || std::ranges::count(counterparts, opening.model.content) != 0)
        continue;
      for (const PatternId counterpart : counterparts) {
        for (const PossibleChange& change :
             find_possible_changes(generator(), opening, {counterpart}, few_changes)) {
          if (change.element && confirm_at(id, *change.element)) return list_rejection();
        }
      }
    }
  }

  // What one branch of a choice has lost, another may still allow for the smallest element. A few
  // random ones find the rest long before a search of large interleaves would.
  void guess_witness() {
    std::vector<bool> used(grammar_.patterns.size());
    for (std::size_t guess = 0; guess < most_guesses && !differing_.empty(); ++guess) {
      const PlaceId id = differing_[guess % differing_.size()];
      const Opening& opening = places()[id].opening;
      if (generator().cost(opening.model.content) >= largest_document) continue;
      Growth growth{random_, used, element_cost * random_.below(4)};
      Node element = start_element(opening);
      generator().fill(element, {}, &growth);
      if (confirm_at(id, element)) return list_rejection();
    }
  }

  // To a DTD, the declaration of a namespace is an attribute like any other.
  void compare_declarations() {
    if (side(own_).has_prefixes) {
      result_.doubts.push_back(
          {"/", "the DTD knows prefixes and the other schema namespaces; " +
                    setting("content_only") +
                    " takes each prefix for the namespace that the DTD gives it"});
    }
    if (!side(counterpart_).was_literal || generator().cost(side(own_).start) == impossible) return;
    const Finding finding{"/", "a DTD allows only the namespace declarations that it lists; " +
                                   setting("content_only") + " leaves documents with others out"};
    Node top{.name = foreign_name, .content = side(own_).start};
    if (generator().cost(top.content) < largest_document) generator().fill(top);
    for (Node& root : top.children) root.markup.declaration = true;
    const bool is_shown =
        !top.children.empty() && confirm(top.children[0], cost_of(top.children[0]));
    (is_shown ? result_.changes : result_.doubts).push_back(finding);
  }

  // A document that refers to the entity, in the first place that takes any text.
  bool confirm_entity(const std::string& name) {
    const Places all(generator(), side(own_).start);
    const Literal reference{"&" + name + ";"};
    for (const PlaceId id : all.ids()) {
      for (const Route& route : generator().routes(all[id].opening.model.content)) {
        const ValueTypeId type = grammar_.patterns[route.end()].value;
        const bool takes_text = type == none<ValueTypeId>
                                    ? route.end() == text_pattern
                                    : accepts_any_text(grammar_.values.tables(), type);
        if (!takes_text || plus(plus(all[id].outside, route.extra),
                                generator().cost(route.steps[0])) >= largest_document)
          continue;
        Node element = start_element(all[id].opening);
        generator().fill(element, {.route = route.steps, .literal = &reference});
        const Node root = all.surround(id, std::move(element));
        return confirm(root, cost_of(root) + unusual_markup_cost, name);
      }
    }
    return false;
  }

  // Documents may use the entities of their DTD, and it is the replacement text that is validated.
  void compare_entities() {
    const std::map<std::string, std::string> now = entities_in(shared_.grammars[counterpart_]->dtd);
    std::vector<std::string> gone;
    for (const auto& [name, declaration] : entities_in(shared_.grammars[own_]->dtd)) {
      const auto other = now.find(name);
      if (other == now.end()) gone.push_back(name);
      if (other == now.end() || other->second == declaration) continue;
      result_.doubts.push_back(
          {"/", format("the entity '{0}' has changed; {1} leaves references out", name,
                       setting("content_only"))});
    }
    if (gone.empty()) return;
    const std::string which = gone.size() == 1 ? "is" : format("and {0} more are", gone.size() - 1);
    (confirm_entity(gone[0]) ? result_.changes : result_.doubts)
        .push_back(
            {"/", format("the entity '{0}' {1} no longer declared; {2} leaves references out",
                         gone[0], which, setting("content_only"))});
  }

  // A document may leave it to a DTD's default to declare a prefix, and a default may need one.
  void compare_prefix_defaults() {
    if (grammar_.naming != Naming::literal) return;
    for (const PlaceId id : places().ids()) {
      const Opening& opening = places()[id].opening;
      for (const Counterpart& counterpart : opening.counterparts) {
        const std::set<NameId> before = prefix_defaults(opening.model.content);
        const std::set<NameId> now = prefix_defaults(counterpart.content);
        std::vector<NameId> changed;
        std::ranges::set_symmetric_difference(before, now, std::back_inserter(changed));
        for (const NameId name : changed) {
          const std::string written = short_name(name, grammar_);
          if (written.starts_with("xmlns:") != before.contains(name)) continue;
          result_.doubts.push_back(
              {places().path(id),
               format("'{0}' has a default in one schema only, which may leave a prefix undeclared",
                      written)});
        }
      }
    }
  }

  std::set<NameId> prefix_defaults(PatternId content) const {
    std::set<NameId> names;
    for (const PatternId leaf : leaves_of(grammar_.patterns, content, PatternKind::attribute)) {
      const NameId name = grammar_.name_classes[grammar_.patterns[leaf].names].flips[0];
      if (grammar_.patterns[leaf].default_value && grammar_.names.space(name) != no_namespace)
        names.insert(name);
    }
    return names;
  }

  SharedState& shared_;
  const Grammar& grammar_;
  const Universe& universe_;
  std::size_t own_;
  std::size_t counterpart_;
  bool lists_all_;
  std::size_t local_work_left_;
  RandomSource random_{0};
  std::optional<Places> places_;
  std::optional<bool> has_own_identity_rules_;
  bool has_huge_change_ = false;  // no search will get that far
  Inclusion result_;
  Cost witness_cost_ = impossible;
  ValidationResult rejection_{HEDGE_VALID};  // of the last document that the counterpart read
  std::vector<PlaceId> differing_;           // where the patterns do not line up
  std::set<Finding> listed_;
  std::set<std::string> oddities_;
  std::vector<Finding> unconfirmed_;
};

}  // namespace

Relation Diff::relation() const {
  if (old_in_new.verdict == Verdict::unknown || new_in_old.verdict == Verdict::unknown)
    return Relation::unknown;
  if (old_in_new.verdict == Verdict::holds)
    return new_in_old.verdict == Verdict::holds ? Relation::equal : Relation::wider;
  return new_in_old.verdict == Verdict::holds ? Relation::narrower : Relation::incomparable;
}

Diff diff(SchemaView old_schema, SchemaView new_schema, const DiffOptions& options) {
  SharedState shared(old_schema, new_schema, options);
  return {Direction(shared, 0, true).run(), Direction(shared, 1, false).run()};
}

Inclusion decide_inclusion(SchemaView first, SchemaView second, const DiffOptions& options) {
  SharedState shared(first, second, options);
  return Direction(shared, 0, false).run();
}

const char* name_of(Relation relation) {
  constexpr const char* names[] = {"equal", "wider", "narrower", "incomparable", "unknown"};
  return names[static_cast<int>(relation)];
}

}  // namespace hedge::compiler
