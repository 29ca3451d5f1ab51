// Minimization of stepwise automata, by partition refinement. Two states are equivalent if no
// context tells them apart, and a state has two kinds of context: it is a parent that reads more
// children, and it is a child that its parent reads. Guards and actions count as part of a letter.
//
// With Context::parent, states that give their parents different results are never merged, so only
// the first kind matters. With Context::ignored, two results are equivalent if they do the same to
// every parent, and the outcome is the unique smallest automaton.
// Tests: test/unit/properties/minimal_test.cpp.
#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "compiler/automata/dfa/dfa.h"
#include "compiler/support/partition.h"

namespace hedge::compiler {
namespace {

bool has_gap(const Edge& edge) {
  return std::ranges::any_of(edge, [](const Case& next) {
    return next.open == none<OpenId> ||
           std::ranges::count(next.outcomes, gap, &Outcome::target) != 0;
  });
}

bool is_state(StateId state) { return state != gap && state != none<StateId>; }

void add_target(Signature& signature, StateId target) {
  signature.add(is_state(target) ? signature.block_of(target) : index_of(target));
}

void add_outcome(Signature& signature, const Outcome& outcome) {
  signature.add(outcome.action, outcome.result.size());
  for (const TypeId type : outcome.result) signature.add(type);
  add_target(signature, outcome.target);
}

void add_exits(Signature& signature, const State& state) {
  signature.add(state.exits.size());
  for (const tables::Exit& exit : state.exits) signature.add(exit.type, exit.guard, exit.value);
}

// The types that a state gives its parent, or nothing if they depend on its text or its registers.
std::optional<TypeSet> result_of(const State& state) {
  TypeSet result;
  for (const tables::Exit& exit : state.exits) {
    if (exit.guard != always || exit.value != none<ValueTypeId>) return std::nullopt;
    result.push_back(exit.type);
  }
  return result;
}

// The members of the partition are the states, then the edges, and then any results.
class Minimizer {
 public:
  explicit Minimizer(const StepwiseDfa& dfa)
      : dfa_(dfa), first_edge_(dfa.states.size()), first_result_(first_edge_ + dfa.edges.size()) {
    for (const Edge& edge : dfa.edges) edge_has_gap_.add(has_gap(edge));
    if (dfa.context == Context::ignored) index_outcomes();
  }

  StepwiseDfa run() {
    partition_ = coarsest_partition(
        first_result_ + results_.size(),
        [&](std::uint32_t member, Signature& signature) { describe(member, signature); });
    return quotient();
  }

 private:
  enum class ResultId : std::uint32_t {};
  enum class Member : std::uint8_t { state, edge, result };

  // What one result does to one parent.
  struct Effect {
    StateId parent;
    GuardId guard;
    const Outcome* outcome;
  };

  // Without context a child's result alone decides, on whichever edge it stands.
  void index_outcomes() {
    for (const StateId id : dfa_.states.ids()) {
      std::map<std::pair<TypeSet, GuardId>, const Outcome*> outcomes;
      for (const auto& [name, edge] : dfa_.states[id].edges) {
        if (edge == none<EdgeId>) continue;
        for (const Case& next : dfa_.edges[edge]) {
          for (const Outcome& outcome : next.outcomes)
            outcomes[{outcome.result, next.guard}] = &outcome;
        }
      }
      effects_on_.add({});
      for (const auto& [key, outcome] : outcomes) {
        const ResultId result = results_.intern(key.first);
        effects_of_.resize(results_.size());
        effects_of_[result].push_back({id, key.second, outcome});
        effects_on_[id].push_back({id, key.second, outcome});
      }
    }
  }

  void describe(std::uint32_t member, Signature& signature) const {
    if (member < first_edge_) return describe_state(StateId{member}, signature);
    if (member < first_result_) return describe_edge(EdgeId{member - first_edge_}, signature);
    signature.add(Member::result);
    for (const auto& [parent, guard, outcome] : effects_of_[ResultId{member - first_result_}]) {
      signature.add(parent, guard, outcome->action);
      add_target(signature, outcome->target);
    }
  }

  void describe_edge(EdgeId id, Signature& signature) const {
    signature.add(Member::edge);
    for (const Case& next : dfa_.edges[id]) {
      signature.add(next.guard, next.open, next.traits, next.outcomes.size());
      for (const Outcome& outcome : next.outcomes) add_outcome(signature, outcome);
    }
  }

  void describe_state(StateId id, Signature& signature) const {
    const State& state = dfa_.states[id];
    // At a gap the engine goes on with the state's threads, so such a state is merged with no
    // other.
    const bool leads_to_gap =
        state.on_text == gap || std::ranges::any_of(state.edges, [&](const auto& entry) {
          return entry.second != none<EdgeId> && edge_has_gap_[entry.second];
        });
    signature.add(Member::state, leads_to_gap ? id : none<StateId>, state.register_count,
                  state.spacing);
    add_target(signature, state.on_text);
    if (dfa_.context == Context::ignored) return describe_without_context(id, signature);
    add_exits(signature, state);
    for (const auto& [name, edge] : state.edges) {
      signature.add(
          name, edge == none<EdgeId> ? no_index : signature.block_of(first_edge_ + index_of(edge)));
    }
  }

  void describe_without_context(StateId id, Signature& signature) const {
    const std::optional<TypeSet> types = result_of(dfa_.states[id]);
    const ResultId result = types ? results_.find(*types) : none<ResultId>;
    if (result == none<ResultId>) {
      // No parent reads this result. That is so for the document's, which must stay apart.
      signature.add(no_index);
      add_exits(signature, dfa_.states[id]);
    } else {
      signature.add(signature.block_of(first_result_ + index_of(result)));
    }
    for (const Effect& effect : effects_on_[id]) {
      signature.add(effect.guard);
      add_outcome(signature, *effect.outcome);
    }
  }

  StateId block_of(StateId state) const {
    return is_state(state) ? partition_.block_of(state) : state;
  }

  StepwiseDfa quotient() const {
    StepwiseDfa minimal{dfa_.context, dfa_.code,    {},         {},
                        dfa_.opens,   dfa_.open_of, dfa_.alone, dfa_.types_falling_back};
    std::vector<EdgeId> new_edge(partition_.first_members.size(), none<EdgeId>);  // by block
    for (const StateId id : dfa_.states.ids()) {
      if (index_of(block_of(id)) < minimal.states.size()) continue;
      State state = dfa_.states[id];
      state.on_text = block_of(state.on_text);
      for (auto& [name, edge] : state.edges) {
        if (edge == none<EdgeId>) continue;
        EdgeId& copy = new_edge[partition_.block_of(first_edge_ + index_of(edge))];
        if (copy == none<EdgeId>) copy = minimal.edges.add(retarget(dfa_.edges[edge]));
        edge = copy;
      }
      minimal.states.add(std::move(state));
    }
    for (Open& open : minimal.opens) {
      for (Start& start : open.starts) start.state = block_of(start.state);
    }
    for (StateId& state : minimal.alone) state = block_of(state);
    return minimal;
  }

  Edge retarget(Edge edge) const {
    for (Case& next : edge) {
      for (Outcome& outcome : next.outcomes) outcome.target = block_of(outcome.target);
    }
    return edge;
  }

  const StepwiseDfa& dfa_;
  std::uint32_t first_edge_;
  std::uint32_t first_result_;
  IndexVector<EdgeId, bool> edge_has_gap_;
  Interner<ResultId, TypeSet> results_;
  IndexVector<ResultId, std::vector<Effect>> effects_of_;
  IndexVector<StateId, std::vector<Effect>> effects_on_;
  Partition partition_;
};

}  // namespace

StepwiseDfa minimize(const StepwiseDfa& dfa) { return Minimizer(dfa).run(); }

}  // namespace hedge::compiler
