#include "compiler/codegen/plan/plan.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "compiler/support/sorted.h"
#include "runtime/values/value_checker.h"

namespace hedge::compiler {
namespace {

// Budgets are in the time that LLVM takes for a state or a link, about a millisecond. It grows
// faster than the size of a function.
constexpr std::size_t model_budget = 4000;
constexpr std::size_t element_budget = 7000;
constexpr std::size_t element_cost = 3;
constexpr std::size_t value_rule_cost = 4;
// Fitted to published schemas. The start is loading LLVM, and the code that every schema has.
constexpr double seconds_per_cost = 1.2e-3;
constexpr double seconds_to_start = 0.06;
constexpr std::size_t states_per_open = 192;
constexpr std::size_t states_per_model = 96;
// Past so many links of its own, a chain is slower than a look in the cache.
constexpr std::size_t widest_choice = 12;
// The cache cannot hold a step that tests registers, as those of xs:all do.
constexpr std::size_t widest_guarded_choice = 96;

using TypeSet = std::vector<TypeId>;

enum class Children : std::uint8_t { hot, all };

class Planner {
 public:
  Planner(const Tables& tables, HotNames hot)
      : tables_(tables),
        hot_(hot),
        key_fields_(find_key_fields(tables)),
        is_queued_(tables.opens.size()) {
    plan_.model_of.resize(tables.states.size(), none<ModelId>);
    plan_.result_of.resize(tables.states.size(), none<ResultId>);
    plan_.case_elements.resize(native::slots_per_case * tables.cases.size(), none<ElementId>);
    for (const tables::Outcome& outcome : tables.outcomes) {
      const auto types = tables.type_ids[outcome.result];
      plan_.outcome_results.push_back(results_.intern({types.begin(), types.end()}));
    }
  }

  Plan run() {
    plan_.models.add({none<OpenId>});
    queue_roots();
    add_queued_models();
    const std::vector<TypeId> selectable = find_selectable_types();
    for (const TypeId type : selectable) queue(tables_.types[type].open);
    add_queued_models();
    queue_behind_gaps();
    add_queued_models();

    for (const StateId state : rows_) add_elements(state);
    plan_.type_elements.resize(tables_.types.size(), none<ElementId>);
    for (const TypeId type : selectable) {
      plan_.type_elements[index_of(type)] = element_for(tables_.types[type].open, {}, false);
    }
    plan_.seconds =
        seconds_to_start + seconds_per_cost * static_cast<double>(model_cost_ + element_cost_);
    return std::move(plan_);
  }

 private:
  template <class F>
  void for_each_case(StateId state, Children children, F&& f) const {
    for (const tables::NameEntry& entry : tables_.name_entries[tables_.states[state].edges]) {
      if (children == Children::hot ? !is_hot(entry) : entry.value == no_index) continue;
      for (const tables::Case& taken : tables_.cases[tables_.edges[entry.value]]) {
        if (taken.open != none<OpenId>) f(entry.key, taken);
      }
    }
  }

  void queue(OpenId open) {
    if (is_queued_[index_of(open)]) return;
    is_queued_[index_of(open)] = true;
    opens_.push_back(open);
  }

  // The root's own tags are always the tables' to read.
  void queue_roots() {
    const OpenId document = tables_.types[tables_.header[0].document].open;
    if (document == none<OpenId>) return;
    for (const tables::Start& start : tables_.starts[tables_.opens[document].starts]) {
      for_each_case(start.state, Children::hot,
                    [&](NameId, const tables::Case& taken) { queue(taken.open); });
    }
  }

  // A wildcard always counts, since it also takes names that the schema mentions elsewhere.
  bool is_hot(const tables::NameEntry& entry) const {
    return entry.value != no_index && (hot_.has(entry.key) || is_wildcard(tables_, entry.key));
  }

  bool has_gaps() const {
    return std::ranges::count(tables_.cases, none<OpenId>, &tables::Case::open) != 0 ||
           std::ranges::count(tables_.outcomes, gap, &tables::Outcome::target) != 0;
  }

  // No case leads to these, and code takes over inside them.
  void queue_behind_gaps() {
    if (hot_.is_everything()) {
      for (const OpenId open : IdRange<OpenId>(tables_.opens.size())) {
        if (open != tables_.types[tables_.header[0].document].open) queue(open);
      }
    } else if (has_gaps()) {
      for (const tables::Definition& definition : tables_.definitions) {
        const OpenId open = tables_.types[definition.type].open;
        if (open != none<OpenId> &&
            std::ranges::any_of(tables_.name_entries[definition.names],
                                [&](const auto& entry) { return is_hot(entry); })) {
          queue(open);
        }
      }
    }
  }

  bool has_value(StateId state) const {
    return std::ranges::any_of(tables_.exits[tables_.states[state].exits],
                               [](const auto& exit) { return exit.value != none<ValueTypeId>; });
  }

  bool is_free_text(ValueTypeId id) const {
    const values::Type& type = tables_.values.types[id];
    return type.form == values::Form::string && (type.facets & ~values::has_length) == 0;
  }

  // Those that xsi:type may put in place of another.
  std::vector<TypeId> find_selectable_types() const {
    std::vector<TypeId> types;
    for (const Slice selector : tables_.selectors) {
      for (const tables::NameEntry& entry : tables_.name_entries[selector]) {
        if (is_hot(entry) && tables_.types[entry.value].open != none<OpenId>) {
          types.push_back(TypeId{entry.value});
        }
      }
    }
    sort_unique(types);
    return types;
  }

  const std::vector<StateId>& targets_of(StateId state, Children children) {
    const auto [entry, added] = targets_.try_emplace({tables_.states[state].edges, children});
    std::vector<StateId>& targets = entry->second;
    if (!added) return targets;
    for_each_case(state, children, [&](NameId, const tables::Case& taken) {
      for (const auto& outcome : tables_.outcomes[taken.outcomes]) {
        if (outcome.target < gap) targets.push_back(outcome.target);
      }
    });
    sort_unique(targets);
    return targets;
  }

  // Breadth first from the starts of `open`, through the states that `enter` accepts.
  template <class F>
  void walk(OpenId open, Children children, F&& enter) {
    std::vector<StateId> found;
    for (const auto& start : tables_.starts[tables_.opens[open].starts])
      found.push_back(start.state);
    std::set<StateId> seen;
    for (std::size_t next = 0; next < found.size(); ++next) {
      const StateId state = found[next];
      if (!seen.insert(state).second || !enter(state)) continue;
      if (tables_.states[state].on_text < gap) found.push_back(tables_.states[state].on_text);
      std::ranges::copy(targets_of(state, children), std::back_inserter(found));
    }
  }

  void add_queued_models() {
    while (opens_done_ < opens_.size()) add_models(opens_[opens_done_++]);
  }

  void add_models(OpenId open) {
    std::vector<StateId> states;
    walk(open, Children::hot, [&](StateId state) {
      if (plan_.model_of[state] != none<ModelId> || index_of(state) >= native::most_states)
        return false;
      // The tables read the first child, but code may take over after it.
      if (!has_value(state)) states.push_back(state);
      return true;
    });
    // A state is of little use without its link.
    const std::size_t room = (model_budget - model_cost_) / 2;
    const std::size_t own = std::min({states.size(), states_per_open, room});
    model_cost_ += own;
    const std::size_t first = plan_.models.size();
    std::map<std::uint32_t, ModelId> by_registers;
    for (const StateId state : std::span(states).first(own)) {
      const auto [model, added] = by_registers.try_emplace(tables_.states[state].register_count);
      if (added || plan_.models[model->second].states.size() == states_per_model) {
        model->second = plan_.models.add({open});
      }
      plan_.models[model->second].states.push_back(state);
      add_state(state, model->second);
    }
    for (const StateId state : std::span(states).subspan(own)) add_state(state, shared_model);
    for (std::uint32_t id = first; id < plan_.models.size(); ++id) {
      add_chains(plan_.models[ModelId{id}]);
    }
  }

  void add_state(StateId state, ModelId model) {
    plan_.model_of[state] = model;
    TypeSet types;
    for (const auto& exit : tables_.exits[tables_.states[state].exits]) types.push_back(exit.type);
    sort_unique(types);
    if (!types.empty()) plan_.result_of[state] = results_.intern(types);
    if (!rows_seen_.insert(tables_.states[state].edges).second) return;
    rows_.push_back(state);
    for_each_case(state, Children::hot,
                  [&](NameId, const tables::Case& taken) { queue(taken.open); });
  }

  // `needs_type` if Identity wants the value whatever its type. With one candidate type, a value
  // decides the result, whatever else the content may be.
  std::optional<Leaf> plan_leaf(const tables::State& state, bool needs_type,
                                bool has_several_types) {
    if (has_several_types && state.on_text != none<StateId>) return std::nullopt;
    const auto exits = tables_.exits[state.exits];
    std::map<TypeId, std::vector<ValueTypeId>> values;
    for (const tables::Exit& exit : exits) {
      if (exit.value == none<ValueTypeId> && !has_several_types) continue;
      if (exit.value == none<ValueTypeId> || exit.guard != always) return std::nullopt;
      if (state.spacing == Spacing::nothing && !accepts_only_empty(tables_.values, exit.value)) {
        return std::nullopt;
      }
      values[exit.type].push_back(exit.value);
      needs_type |= may_hold_ids(tables_.values, exit.value);
    }
    Leaf leaf;
    for (const auto& [type, test] : values) leaf.value.tests.push_back(test);
    sort_unique(leaf.value.tests);
    const auto& tests = leaf.value.tests;
    constexpr std::size_t most_candidates = 6;
    const bool has_one_type = tests.size() == 1 && tests[0].size() == 1;
    if (tests.size() > most_candidates || (needs_type && !has_one_type)) return std::nullopt;
    if (needs_type) {
      leaf.identity_type = tests[0][0];
    } else if (has_one_type && state.spacing == Spacing::any && is_free_text(tests[0][0])) {
      leaf.free_text = tests[0][0];
    }
    for (std::uint32_t failed = 0; failed < leaf.value.all_failed(); ++failed) {
      TypeSet types;
      for (const auto& [type, test] : values) {
        const auto index = std::ranges::find(tests, test) - tests.begin();
        if ((failed >> index & 1) == 0) types.push_back(type);
      }
      const ResultId result = has_several_types ? results_.find(types) : results_.intern(types);
      if (result != none<ResultId>) leaf.results[failed] = result;
    }
    return leaf;
  }

  std::optional<Element> plan_element(OpenId open, Slice constraints, bool is_on_key_path) {
    const bool tells_identity = is_on_key_path || constraints.count != 0;
    std::optional<StartTagPlan> tag =
        plan_start_tag(tables_, open, tells_identity ? &key_fields_ : nullptr);
    if (!tag) return std::nullopt;
    Element element{open, constraints, is_on_key_path, std::move(*tag), {}, {}};
    for (const tables::Start& start : tables_.starts[tables_.opens[open].starts]) {
      if (plan_.model_of[start.state] != none<ModelId>) {
        element.starts.push_back({&start, std::nullopt});
      } else if (has_value(start.state)) {
        std::optional<Leaf> leaf = plan_leaf(tables_.states[start.state], tells_identity,
                                             tables_.opens[open].types.count > 1);
        if (!leaf) continue;
        for (const auto& [failed, result] : leaf->results) element.results.push_back(result);
        element.starts.push_back({&start, std::move(leaf)});
      }
    }
    if (element.starts.empty()) return std::nullopt;
    // Code also takes a cold child that shares a hot one's case, or that has an xsi:type.
    walk(open, Children::all, [&](StateId state) {
      if (plan_.result_of[state] != none<ResultId>) {
        element.results.push_back(plan_.result_of[state]);
      }
      return plan_.model_of[state] != none<ModelId>;
    });
    sort_unique(element.results);
    return element;
  }

  void charge_for(const Element& element) {
    element_cost_ += element_cost;
    const auto charge = [&](const ValueRule& rule, TextPlace place) {
      if (value_rules_.emplace(rule, place).second) element_cost_ += value_rule_cost;
    };
    for (const AttributePlan& attribute : element.tag.set.attributes) {
      charge(attribute.value, TextPlace::attribute);
    }
    for (const StartPlan& start : element.starts) {
      if (start.leaf) charge(start.leaf->value, TextPlace::content);
    }
  }

  void add_facts(Element& element) {
    for (StartPlan& start : element.starts) {
      start.facts = plan_.element_facts.size();
      const VariantId first = tables_.variant_ids[start.start->variants.first];
      plan_.element_facts.push_back({element.constraints, element.tag.defaults,
                                     element.is_on_key_path,
                                     start.leaf ? start.leaf->identity_type : none<ValueTypeId>,
                                     tables_.variants[first].type, start.start->state});
    }
  }

  ElementId element_for(OpenId open, Slice constraints, bool is_on_key_path) {
    if (constraints.count == 0) constraints = {};
    const auto [entry, added] =
        elements_.try_emplace({open, constraints, is_on_key_path}, none<ElementId>);
    if (!added || element_cost_ > element_budget) return entry->second;
    if (auto element = plan_element(open, constraints, is_on_key_path)) {
      charge_for(*element);
      add_facts(*element);
      entry->second = plan_.elements.add(std::move(*element));
    }
    return entry->second;
  }

  // An element that has been read cannot be handed back, so its parent must know every way on.
  bool foresees(const tables::Case& taken, const Element& element) const {
    std::vector<ResultId> known;
    for (std::uint32_t i = taken.outcomes.first; i < taken.outcomes.first + taken.outcomes.count;
         ++i) {
      if (tables_.outcomes[i].target < gap) known.push_back(plan_.outcome_results[i]);
    }
    sort_unique(known);
    return sorted_includes(known, element.results);
  }

  void add_elements(StateId state) {
    for_each_case(state, Children::hot, [&](NameId name, const tables::Case& taken) {
      if (taken.traits.needs_reader != 0) return;
      if (!is_wildcard(tables_, name)) {
        add_element(taken, name, tables_.is_on_key_path(name));
        return;
      }
      // A wildcard also takes the names that the schema mentions elsewhere, on a key's path or not.
      add_element(taken, name, false);
      if (!tables_.identity.watched.empty()) add_element(taken, name, true);
    });
  }

  void add_element(const tables::Case& taken, NameId name, bool is_on_key_path) {
    ElementId& known =
        plan_.case_elements[native::case_slot(&taken - tables_.cases.data(), is_on_key_path)];
    if (known == none<ElementId>) {
      const ElementId id = element_for(taken.open, taken.traits.constraints, is_on_key_path);
      if (id == none<ElementId> || !foresees(taken, plan_.elements[id])) return;
      known = id;
    }
    plan_.elements[known].has_any_name |= is_wildcard(tables_, name);
  }

  using Step = std::pair<NameId, EdgeId>;

  std::vector<Step> steps_of(StateId state) const {
    std::vector<Step> steps;
    for (const tables::NameEntry& entry : tables_.name_entries[tables_.states[state].edges]) {
      if (!is_hot(entry) || !is_predictable(tables_, entry.key)) continue;
      steps.emplace_back(entry.key, EdgeId{entry.value});
    }
    return steps;
  }

  // In a sequence, the later a child comes, the more states offer it. Sorted by that number, the
  // row of each state is thus a step of its own and then the row of the next.
  void add_chains(Model& model) {
    std::vector<std::pair<StateId, std::vector<Step>>> rows;
    std::map<Step, std::size_t> offers;
    for (const StateId state : model.states) {
      rows.emplace_back(state, steps_of(state));
      for (const Step& step : rows.back().second) ++offers[step];
    }
    std::ranges::stable_sort(rows, {}, [](const auto& row) { return row.second.size(); });
    for (auto& [state, steps] : rows) {
      std::ranges::stable_sort(steps, {}, [&](const Step& step) {
        return std::pair(offers[step], tables_.names[step.first].space);
      });
      add_chain(model, state, steps);
    }
  }

  void add_chain(Model& model, StateId state, std::span<const Step> steps) {
    LinkId first = none<LinkId>;
    for (; !steps.empty(); steps = steps.first(steps.size() - 1)) {
      const LinkId shared = model.links.find({steps.back().first, steps.back().second, first});
      if (shared == none<LinkId>) break;
      first = shared;
    }
    const bool is_guarded = std::ranges::any_of(steps, [&](const Step& step) {
      return tables_.cases[tables_.edges[step.second]][0].guard != always;
    });
    if (steps.size() > (is_guarded ? widest_guarded_choice : widest_choice) ||
        model_cost_ + steps.size() > model_budget) {
      return;
    }
    model_cost_ += steps.size();
    for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
      first = model.links.intern({step->first, step->second, first});
    }
    if (first != none<LinkId>) model.chains[state] = first;
  }

  const Tables& tables_;
  const HotNames hot_;
  const std::vector<NameId> key_fields_;
  Plan plan_;
  Interner<ResultId, TypeSet> results_;
  std::vector<OpenId> opens_;
  std::vector<bool> is_queued_;
  std::size_t opens_done_ = 0;
  std::map<std::pair<Slice, Children>, std::vector<StateId>> targets_;
  std::map<std::tuple<OpenId, Slice, bool>, ElementId> elements_;
  std::set<Slice> rows_seen_;
  std::vector<StateId> rows_;  // a state for each, nearest to the root first
  std::set<std::pair<ValueRule, TextPlace>> value_rules_;
  std::size_t model_cost_ = 0;
  std::size_t element_cost_ = 0;
};

}  // namespace

Plan make_plan(const Tables& tables, HotNames hot) { return Planner(tables, hot).run(); }

std::size_t case_slot_of(const Tables& tables, const tables::Case& taken, NameId name) {
  return native::case_slot(&taken - tables.cases.data(), tables.is_on_key_path(name));
}

}  // namespace hedge::compiler
