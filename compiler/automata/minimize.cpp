// Moore's refinement for stepwise automata. Two states are equivalent if no context tells them
// apart, and a state has two kinds of context: it is a parent that reads more children, and it is
// a child that its parent reads. Guards and actions count as part of a letter.
//
// With parent context a child's result is kept exactly, so the first kind decides. Without, results
// are refined together with the states, and the outcome is the unique smallest automaton.
// Cost: rounds times transitions; there are as many rounds as the longest word that is needed.
#include <llvm/ADT/Hashing.h>

#include <algorithm>
#include <map>
#include <unordered_map>

#include "compiler/automata/dfa.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

using Signature = std::vector<std::uint32_t>;

// Numbers signatures in the order in which they first come.
class Blocks {
 public:
  std::uint32_t number(const Signature& signature) {
    return numbers_.try_emplace(signature, numbers_.size()).first->second;
  }
  std::size_t size() const { return numbers_.size(); }

 private:
  struct Hash {
    std::size_t operator()(const Signature& signature) const {
      return llvm::hash_combine_range(signature.data(), signature.data() + signature.size());
    }
  };
  std::unordered_map<Signature, std::uint32_t, Hash> numbers_;
};

template <class... Ids>
void add(Signature& signature, Ids... ids) {
  (signature.push_back(static_cast<std::uint32_t>(ids)), ...);
}

bool has_gap(const Edge& edge) {
  return std::ranges::any_of(edge, [](const Case& next) {
    return next.open == none<OpenId> ||
           std::ranges::count(next.outcomes, gap, &Outcome::target) != 0;
  });
}

class Minimizer {
 public:
  explicit Minimizer(const StepwiseDfa& dfa)
      : dfa_(dfa), state_block_(dfa.states.size()), edge_block_(dfa.edges.size()) {
    for (const Edge& edge : dfa.edges) edge_has_gap_.add(has_gap(edge));
  }

  StepwiseDfa run() {
    for (std::size_t before = SIZE_MAX, now = 0; now != before;) {
      before = now;
      now = dfa_.context == Context::parent ? refine_in_context() : refine_with_results();
    }
    number_edges();
    return quotient();
  }

 private:
  StateId block_of(StateId state) const {
    return state == gap || state == none<StateId> ? state : state_block_[state];
  }

  void number_edges() {
    Blocks blocks;
    Signature signature;
    for (const EdgeId id : dfa_.edges.ids()) {
      signature.clear();
      for (const Case& next : dfa_.edges[id]) {
        add(signature, next.guard, next.open, next.traits, next.outcomes.size());
        for (const Outcome& outcome : next.outcomes) {
          add(signature, outcome.action, block_of(outcome.target), outcome.result.size());
          for (const TypeId type : outcome.result) add(signature, type);
        }
      }
      edge_block_[id] = EdgeId{blocks.number(signature)};
    }
  }

  // Past a gap the engine goes on with a state's threads, so such a state stands alone.
  void begin_signature(Signature& signature, StateId id) const {
    const State& state = dfa_.states[id];
    const bool stands_alone =
        state.on_text == gap || std::ranges::any_of(state.edges, [&](const auto& entry) {
          return entry.second != none<EdgeId> && edge_has_gap_[entry.second];
        });
    signature.clear();
    add(signature, state_block_[id], stands_alone ? id : none<StateId>, state.register_count,
        state.spacing, block_of(state.on_text));
  }

  static void add_exits(Signature& signature, const State& state) {
    add(signature, state.exits.size());
    for (const tables::Exit& exit : state.exits) add(signature, exit.type, exit.guard, exit.value);
  }

  std::size_t refine_in_context() {
    number_edges();
    Blocks blocks;
    IndexVector<StateId, StateId> refined;
    Signature signature;
    for (const StateId id : dfa_.states.ids()) {
      begin_signature(signature, id);
      add_exits(signature, dfa_.states[id]);
      for (const auto& [name, edge] : dfa_.states[id].edges) {
        add(signature, name, edge == none<EdgeId> ? edge : edge_block_[edge]);
      }
      refined.add(StateId{blocks.number(signature)});
    }
    state_block_ = std::move(refined);
    return blocks.size();
  }

  // What a state gives its parent, or nothing if that hangs on its text or its registers.
  static std::optional<TypeSet> result_of(const State& state) {
    TypeSet result;
    for (const tables::Exit& exit : state.exits) {
      if (exit.guard != always || exit.value != none<ValueTypeId>) return std::nullopt;
      result.push_back(exit.type);
    }
    return result;
  }

  std::size_t refine_with_results() {
    // For each result, what it does to each parent; for each parent, what each result does.
    std::map<TypeSet, Signature> effects;
    IndexVector<StateId, Signature> rows;
    for (const StateId id : dfa_.states.ids()) {
      std::map<std::pair<TypeSet, GuardId>, const Outcome*> outcomes;
      for (const auto& [name, edge] : dfa_.states[id].edges) {
        if (edge == none<EdgeId>) continue;
        for (const Case& next : dfa_.edges[edge]) {
          for (const Outcome& outcome : next.outcomes)
            outcomes[{outcome.result, next.guard}] = &outcome;
        }
      }
      Signature row;
      for (const auto& [key, outcome] : outcomes) {
        add(effects[key.first], id, key.second, outcome->action, block_of(outcome->target));
        add(row, key.second, outcome->action, block_of(outcome->target), key.first.size());
        for (const TypeId type : key.first) add(row, type);
      }
      rows.add(std::move(row));
    }
    Blocks effect_blocks;
    Blocks blocks;
    IndexVector<StateId, StateId> refined;
    Signature signature;
    for (const StateId id : dfa_.states.ids()) {
      begin_signature(signature, id);
      const std::optional<TypeSet> result = result_of(dfa_.states[id]);
      // No parent reads the document's result, which is what tells it from all others.
      const bool is_read = result && effects.contains(*result);
      add(signature, is_read ? effect_blocks.number(effects[*result]) : no_index);
      if (!is_read) add_exits(signature, dfa_.states[id]);
      signature.insert(signature.end(), rows[id].begin(), rows[id].end());
      refined.add(StateId{blocks.number(signature)});
    }
    state_block_ = std::move(refined);
    return blocks.size();
  }

  StepwiseDfa quotient() const {
    StepwiseDfa minimal{dfa_.context, dfa_.code,    {},         {},
                        dfa_.opens,   dfa_.open_of, dfa_.alone, dfa_.types_falling_back};
    IndexVector<EdgeId, EdgeId> new_edge(dfa_.edges.size(), none<EdgeId>);
    for (const StateId id : dfa_.states.ids()) {
      if (index_of(state_block_[id]) < minimal.states.size()) continue;
      State state = dfa_.states[id];
      state.on_text = block_of(state.on_text);
      for (auto& [name, edge] : state.edges) {
        if (edge == none<EdgeId>) continue;
        EdgeId& copy = new_edge[edge_block_[edge]];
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
  IndexVector<StateId, StateId> state_block_;
  IndexVector<EdgeId, EdgeId> edge_block_;
  IndexVector<EdgeId, bool> edge_has_gap_;
};

}  // namespace

StepwiseDfa minimize(const StepwiseDfa& dfa) { return Minimizer(dfa).run(); }

}  // namespace hedge::compiler
