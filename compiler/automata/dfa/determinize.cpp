// Subset construction for stepwise automata. A transition joins two things: the parent so far, as
// a set of threads, and the result of the child that has just closed, as a set of types. New
// results turn up as states are made, and each is then offered to the edges whose child could have
// it. Invariant: a state is the exact set of threads that its inputs reach, on one set of
// registers. Cost: up to 2^n states, so each draws on the budget. What is not made is a gap. Tests:
// test/automata, and the property tests.
#include <algorithm>
#include <iterator>
#include <map>
#include <memory_resource>
#include <optional>
#include <set>
#include <string_view>
#include <unordered_map>

#include "compiler/automata/dfa/dfa.h"
#include "compiler/automata/dfa/start_sets.h"
#include "compiler/automata/dfa/thread_moves.h"
#include "compiler/support/sorted.h"
#include "compiler/support/subset_construction.h"

namespace hedge::compiler {
namespace {

using tables::Thread;

// Results are foreseen for every subset of this many types whose exits depend on text or registers.
constexpr std::size_t most_uncertain_types = 4;

struct Subset {
  std::vector<Thread> threads;  // sorted
  std::uint32_t register_count;
  auto operator<=>(const Subset&) const = default;
};

// A case with several candidate types. It gets an outcome for each set of them that turns out to be
// the result of some child.
struct Waiting {
  EdgeId edge;
  std::size_t index;
  ThreadMoves moves;
  std::uint32_t register_count;
};

struct EdgeKey {
  NameId name;
  std::uint32_t register_count;
  ThreadMoves moves;
  bool operator==(const EdgeKey&) const = default;
};

struct EdgeKeyHash {
  std::size_t operator()(const EdgeKey& key) const {
    static_assert(std::has_unique_object_representations_v<ThreadMove>);
    const std::string_view bytes(reinterpret_cast<const char*>(key.moves.data()),
                                 key.moves.size_in_bytes());
    return std::hash<std::string_view>()(bytes) + index_of(key.name);
  }
};

class Determinizer {
 public:
  Determinizer(const Grammar& grammar, const HedgeAutomaton& hedge, const StepwiseNfa& nfa,
               const Budget& budget, Context context)
      : grammar_(grammar),
        hedge_(hedge),
        nfa_(nfa),
        budget_(budget),
        start_sets_(grammar, hedge),
        extra_states_(hedge.types.size()),
        opens_with_(hedge.types.size()),
        results_from_(hedge.types.size()) {
    dfa_.context = context;
    dfa_.code = nfa.code;
    dfa_.open_of.resize(hedge.types.size(), none<OpenId>);
    dfa_.alone.resize(nfa.states.size(), none<StateId>);
    find_traits();
  }

  StepwiseDfa run() {
    open_for({hedge_.document});
    for (const std::vector<NamedType>& selector : hedge_.selectors) {
      for (const NamedType& named : selector) {
        if (dfa_.open_of[named.type] == none<OpenId>) open_for({named.type});
      }
    }
    // The budget leaves gaps instead of ending the construction, so there always is a result.
    const auto row_of = [&](const Subset& subset) { return std::optional(expand(subset)); };
    if (auto states = construct_subsets(subsets_, row_of)) dfa_.states = std::move(*states);
    dfa_.types_falling_back.assign(falling_back_.begin(), falling_back_.end());
    return std::move(dfa_);
  }

 private:
  void find_traits() {
    std::map<std::tuple<SelectorId, std::vector<ConstraintId>, bool, bool>, DefinitionId> first{
        {{none<SelectorId>, {}, false, false}, none<DefinitionId>}};
    for (const DefinitionId id : grammar_.definitions.ids()) {
      const Definition& of = grammar_.definitions[id];
      traits_.add(
          first.try_emplace({of.selector, of.constraints, of.needs_reader, of.is_undeclared}, id)
              .first->second);
    }
  }

  VariantId variant_of(Thread thread) const { return nfa_.states[thread.state].variant; }
  TypeId type_of(Thread thread) const { return hedge_.variants[variant_of(thread)].type; }

  // Whether all the frame's registers are this thread's.
  bool is_alone(Thread thread, std::uint32_t register_count) const {
    return register_count == nfa_.entries[variant_of(thread)].floors.size();
  }

  StateId gap_in(const ThreadMoves& moves) {
    for (const ThreadMove& move : moves) falling_back_.insert(type_of(move.target));
    return gap;
  }

  StateId state_for(std::vector<Thread> threads, std::uint32_t register_count) {
    Subset subset{std::move(threads), register_count};
    if (const StateId known = subsets_.find(subset); known != none<StateId>) return known;
    const Thread first = subset.threads[0];
    const bool alone = subset.threads.size() == 1 && is_alone(first, register_count);
    if (subsets_.size() >= budget_.states || work_ >= budget_.work ||
        (!alone && extra_states_[type_of(first)]++ >= budget_.states_per_type)) {
      for (const Thread thread : subset.threads) falling_back_.insert(type_of(thread));
      return gap;
    }
    for (const Thread thread : subset.threads) work_ += nfa_.states[thread.state].moves.size();
    const StateId id = subsets_.intern(std::move(subset));
    if (alone) dfa_.alone[first.state] = id;
    return id;
  }

  StateId target_of(const ThreadMoves& moves, std::uint32_t register_count) {
    if (moves.size() == 1 && is_alone(moves[0].target, register_count)) {
      const StateId known = dfa_.alone[moves[0].target.state];
      if (known != none<StateId>) return known;
    }
    std::vector<Thread> threads;
    threads.reserve(moves.size());
    for (const ThreadMove& move : moves) threads.push_back(move.target);
    sort_unique(threads);
    return state_for(std::move(threads), register_count);
  }

  OpenId open_for(const TypeSet& types) {
    if (types.size() == 1 && dfa_.open_of[types[0]] != none<OpenId>) return dfa_.open_of[types[0]];
    if (const auto known = opens_.find(types); known != opens_.end()) return known->second;
    std::vector<VariantId> variants;
    for (const TypeId type : types) {
      std::ranges::copy(hedge_.types[type].variants, std::back_inserter(variants));
    }
    Open open{types};
    for (std::vector<VariantId>& set : start_sets_.find(variants)) {
      const StateId state = start_state(set);
      if (state != gap) open.starts.push_back({std::move(set), state});
    }
    const OpenId id = dfa_.opens.add(std::move(open));
    if (types.size() == 1) return dfa_.open_of[types[0]] = id;
    for (const TypeId type : types) opens_with_[type].push_back(id);
    return opens_[types] = id;
  }

  StateId start_state(const std::vector<VariantId>& variants) {
    std::vector<Thread> threads;
    std::uint32_t register_count = 0;
    for (const VariantId variant : variants) {
      threads.push_back({nfa_.entries[variant].start, register_count});
      register_count += nfa_.entries[variant].floors.size();
      if (hedge_.types[type_of(threads.back())].spacing !=
          hedge_.types[type_of(threads[0])].spacing) {
        return gap;
      }
    }
    return state_for(std::move(threads), register_count);
  }

  State expand(const Subset& subset) {
    State state{subset.threads, subset.register_count};
    state.spacing = hedge_.types[type_of(subset.threads[0])].spacing;
    const ThreadMoves moves = moves_of(state.threads, nfa_, dfa_.code);
    state.edges.reserve(moves.size());
    for (auto& [name, of_name] : split_by_name(moves, grammar_)) {
      state.edges.emplace_back(name, edge_for(name, std::move(of_name), state.register_count));
    }
    state.on_text = read_text(moves, state.register_count);
    for (const Thread thread : state.threads) {
      for (tables::Exit exit : nfa_.states[thread.state].exits) {
        exit.guard = shift(exit.guard, thread.first_register, dfa_.code);
        state.exits.push_back(exit);
      }
    }
    sort_unique(state.exits);
    for (TypeSet& result : possible_results(state)) add_result(std::move(result));
    return state;
  }

  StateId read_text(const ThreadMoves& moves, std::uint32_t register_count) {
    const ThreadMoves text(std::ranges::find(moves, text_letter, &ThreadMove::child), moves.end());
    if (text.empty()) return none<StateId>;
    const bool uses_registers = std::ranges::any_of(text, [](const ThreadMove& move) {
      return move.guard != always || move.action != no_action;
    });
    return uses_registers ? gap_in(text) : target_of(text, register_count);
  }

  EdgeId edge_for(NameId name, ThreadMoves moves, std::uint32_t register_count) {
    if (moves.empty()) return none<EdgeId>;
    const bool has_context = dfa_.context == Context::parent;
    const auto [entry, added] =
        edges_.try_emplace({has_context ? foreign_name : name, register_count, std::move(moves)});
    if (!added) return entry->second;
    const EdgeId edge = entry->second = dfa_.edges.add({});
    const ThreadMoves& all = entry->first.moves;
    if (std::ranges::all_of(all, [&](const ThreadMove& m) { return m.guard == all[0].guard; })) {
      add_case(edge, name, all[0].guard, all, register_count);
    } else if (const auto cases = split_by_guard(all, dfa_.code)) {
      for (const auto& [guard, possible] : *cases)
        add_case(edge, name, guard, possible, register_count);
    } else {
      gap_in(all);
      dfa_.edges[edge].push_back({always, none<OpenId>, none<DefinitionId>});
    }
    return edge;
  }

  // Whether it makes no difference which of its definitions the child has. With xsi:type it has
  // all.
  bool go_on_alike(const ThreadMoves& moves) const {
    std::map<DefinitionId, std::set<std::tuple<Thread, GuardId, ActionId>>> effects;
    for (const ThreadMove& move : moves)
      effects[move.child].emplace(move.target, move.guard, move.action);
    return std::ranges::all_of(
        effects, [&](const auto& of_child) { return of_child.second == effects.begin()->second; });
  }

  void add_case(EdgeId edge, NameId name, GuardId guard, const ThreadMoves& moves,
                std::uint32_t register_count) {
    TypeSet types;
    for (const ThreadMove& move : moves) types.push_back(hedge_.type_of[move.child]);
    sort_unique(types);
    const DefinitionId traits = traits_[moves[0].child];
    const bool has_selector =
        traits != none<DefinitionId> && grammar_.definitions[traits].selector != none<SelectorId>;
    // Which definition is for a tag with an alternative is known only when its tests have run.
    const auto needs_threads = [&](const ThreadMove& move) {
      return traits_[move.child] != traits ||
             grammar_.definitions[move.child].alternative != none<AlternativeId>;
    };
    if ((has_selector && types.size() > 1 && !go_on_alike(moves)) ||
        std::ranges::any_of(moves, needs_threads)) {
      gap_in(moves);
      return dfa_.edges[edge].push_back({guard, none<OpenId>, none<DefinitionId>});
    }
    const OpenId open = open_for(dfa_.context == Context::parent ? types : types_named(name));
    dfa_.edges[edge].push_back({guard, open, traits});
    Waiting waiting{edge, dfa_.edges[edge].size() - 1, moves, register_count};
    for (const TypeId type : types) add_outcome(waiting, {type});
    if (dfa_.opens[open].types.size() == 1) return;
    for (const TypeId type : dfa_.opens[open].types) {
      for (const TypeSet& result : results_from_[type]) {
        if (sorted_includes(dfa_.opens[open].types, result)) add_outcome(waiting, result);
      }
    }
    waiting_[open].push_back(std::move(waiting));
  }

  const TypeSet& types_named(NameId name) {
    const auto [entry, added] = types_named_.try_emplace(name);
    if (!added) return entry->second;
    for (const DefinitionId id : grammar_.definitions.ids()) {
      if (grammar_.name_classes[grammar_.definitions[id].names].contains(name, grammar_.names)) {
        entry->second.push_back(hedge_.type_of[id]);
      }
    }
    sort_unique(entry->second);
    return entry->second;
  }

  void add_outcome(const Waiting& waiting, TypeSet result) {
    ThreadMoves taken;
    std::ranges::copy_if(waiting.moves, std::back_inserter(taken), [&](const ThreadMove& move) {
      return sorted_contains(result, hedge_.type_of[move.child]);
    });
    work_ += waiting.moves.size() + result.size();
    if (taken.empty()) return;
    const std::optional<ActionId> action = combined_action(taken, nfa_, dfa_.code);
    const StateId target = action ? target_of(taken, waiting.register_count) : gap_in(taken);
    dfa_.edges[waiting.edge][waiting.index].outcomes.push_back(
        {std::move(result), target == gap ? no_action : *action, target});
  }

  std::vector<TypeSet> possible_results(const State& state) const {
    if (state.threads.size() == 1) return {};
    TypeSet certain;
    TypeSet uncertain;
    for (const tables::Exit& exit : state.exits) {
      (exit.guard == always && exit.value == none<ValueTypeId> ? certain : uncertain)
          .push_back(exit.type);
    }
    if (std::ranges::any_of(state.exits,
                            [](const auto& e) { return e.value != none<ValueTypeId>; })) {
      // Text may rule out the exits without a value, or lead on to others.
      certain.clear();
      for (const Thread thread : state.threads) uncertain.push_back(type_of(thread));
    }
    sort_unique(uncertain);
    std::vector<TypeSet> results{certain};
    for (const TypeId type : uncertain) {
      for (std::size_t i = 0, count = results.size(); i < count; ++i) {
        if (uncertain.size() <= most_uncertain_types) results.push_back(TypeSet(results[i]));
        results[i].push_back(type);
      }
    }
    return results;
  }

  void add_result(TypeSet result) {
    sort_unique(result);
    if (result.size() < 2 || !results_.insert(result).second) return;
    results_from_[result[0]].push_back(result);
    for (const OpenId open : opens_with_[result[0]]) {
      if (work_ >= budget_.work || !sorted_includes(dfa_.opens[open].types, result)) continue;
      for (const Waiting& waiting : waiting_[open]) add_outcome(waiting, result);
    }
  }

  const Grammar& grammar_;
  const HedgeAutomaton& hedge_;
  const StepwiseNfa& nfa_;
  const Budget& budget_;
  StartSets start_sets_;
  StepwiseDfa dfa_;
  std::size_t work_ = 0;
  IndexVector<TypeId, std::size_t> extra_states_;
  IndexVector<DefinitionId, DefinitionId> traits_;
  Interner<StateId, Subset> subsets_;
  std::pmr::monotonic_buffer_resource edge_memory_;
  std::pmr::unordered_map<EdgeKey, EdgeId, EdgeKeyHash> edges_{&edge_memory_};
  std::map<NameId, TypeSet> types_named_;
  std::set<TypeId> falling_back_;
  // For opens and results of several types.
  std::map<TypeSet, OpenId> opens_;
  IndexVector<TypeId, std::vector<OpenId>> opens_with_;
  std::map<OpenId, std::vector<Waiting>> waiting_;
  std::set<TypeSet> results_;
  IndexVector<TypeId, std::vector<TypeSet>> results_from_;  // by their first type
};

}  // namespace

StepwiseDfa determinize(const Grammar& grammar, const HedgeAutomaton& hedge, const StepwiseNfa& nfa,
                        const Budget& budget, Context context) {
  StepwiseDfa dfa = Determinizer(grammar, hedge, nfa, budget, context).run();
  for (Edge& edge : dfa.edges) {
    for (Case& next : edge) std::ranges::sort(next.outcomes);
  }
  return dfa;
}

}  // namespace hedge::compiler
