// Moore's refinement for stepwise automata. Two states are equivalent if no context tells them
// apart, and a state has two kinds of context: it is a parent that reads more children, and it is
// a child that its parent reads. Guards and actions count as part of a letter.
//
// With parent context a child's result is kept exactly, so the first kind decides. Without, results
// are refined together with the states, and the outcome is the unique smallest automaton.
// Cost: there are as many rounds as the longest word that is needed. With context, a round looks
// only at what leads to a state that the last one moved.
#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/Support/Allocator.h>

#include <algorithm>
#include <map>

#include "compiler/automata/dfa/dfa.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

using Signature = std::vector<std::uint32_t>;

// Numbers signatures in the order in which they first come.
class Blocks {
 public:
  std::uint32_t number(const Signature& signature) {
    const llvm::StringRef bytes(reinterpret_cast<const char*>(signature.data()),
                                signature.size() * sizeof signature[0]);
    return numbers_.try_emplace(bytes, numbers_.size()).first->second;
  }
  std::size_t size() const { return numbers_.size(); }

 private:
  llvm::StringMap<std::uint32_t, llvm::BumpPtrAllocator> numbers_;
};

template <class Id>
class Partition {
 public:
  explicit Partition(std::size_t size) : block_(size), sizes_{size} {}

  Id operator[](Id id) const { return block_[id]; }

  // Splits blocks by `signature`, and returns the members that have moved to new ones. Each of
  // `changed` must now differ from the members of its block that are not listed.
  std::vector<Id> refine(std::vector<Id> changed,
                         llvm::function_ref<void(Signature&, Id)> signature_of) {
    std::erase_if(changed, [&](Id id) { return sizes_[index_of(block_[id])] == 1; });
    sort_unique(changed);
    Blocks numbers;
    using Part = llvm::SmallVector<Id, 2>;
    std::vector<Part> parts;
    Signature signature;
    for (const Id id : changed) {
      signature.assign(1, index_of(block_[id]));
      signature_of(signature, id);
      const std::uint32_t part = numbers.number(signature);
      parts.resize(numbers.size());
      parts[part].push_back(id);
    }
    // Where all of a block have changed, its largest part comes last, and stays.
    std::ranges::stable_sort(parts, {}, &Part::size);
    std::vector<Id> moved;
    for (const Part& part : parts) {
      if (sizes_[index_of(block_[part[0]])] == part.size()) continue;
      sizes_[index_of(block_[part[0]])] -= part.size();
      for (const Id id : part) block_[id] = static_cast<Id>(sizes_.size());
      sizes_.push_back(part.size());
      moved.insert(moved.end(), part.begin(), part.end());
    }
    return moved;
  }

  // Numbers the blocks in the order of their first members. No refining may follow.
  void put_in_order() {
    std::vector<Id> numbers(sizes_.size(), none<Id>);
    std::uint32_t next = 0;
    for (Id& block : block_) {
      if (numbers[index_of(block)] == none<Id>) numbers[index_of(block)] = Id{next++};
      block = numbers[index_of(block)];
    }
  }

 private:
  IndexVector<Id, Id> block_;
  std::vector<std::size_t> sizes_;
};

template <class Id>
std::vector<Id> listed(IdRange<Id> ids) {
  std::vector<Id> all;
  for (const Id id : ids) all.push_back(id);
  return all;
}

template <class From, class To>
void add_sources(const std::vector<To>& targets, const IndexVector<To, std::vector<From>>& sources,
                 std::vector<From>& found) {
  for (const To target : targets) {
    found.insert(found.end(), sources[target].begin(), sources[target].end());
  }
}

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
    if (dfa_.context == Context::parent) {
      refine_in_context();
    } else {
      while (refine_with_results()) continue;
      refine_edges(listed(dfa_.edges.ids()));
    }
    state_block_.put_in_order();
    edge_block_.put_in_order();
    return quotient();
  }

 private:
  StateId block_of(StateId state) const {
    return state == gap || state == none<StateId> ? state : state_block_[state];
  }

  std::vector<EdgeId> refine_edges(std::vector<EdgeId> changed) {
    return edge_block_.refine(std::move(changed), [&](Signature& signature, EdgeId id) {
      for (const Case& next : dfa_.edges[id]) {
        add(signature, next.guard, next.open, next.traits, next.outcomes.size());
        for (const Outcome& outcome : next.outcomes) {
          add(signature, outcome.action, block_of(outcome.target), outcome.result.size());
          for (const TypeId type : outcome.result) add(signature, type);
        }
      }
    });
  }

  // Past a gap the engine goes on with a state's threads, so such a state stands alone.
  void begin_signature(Signature& signature, StateId id) const {
    const State& state = dfa_.states[id];
    const bool stands_alone =
        state.on_text == gap || std::ranges::any_of(state.edges, [&](const auto& entry) {
          return entry.second != none<EdgeId> && edge_has_gap_[entry.second];
        });
    add(signature, stands_alone ? id : none<StateId>, state.register_count, state.spacing,
        block_of(state.on_text));
  }

  static void add_exits(Signature& signature, const State& state) {
    add(signature, state.exits.size());
    for (const tables::Exit& exit : state.exits) add(signature, exit.type, exit.guard, exit.value);
  }

  void refine_in_context() {
    IndexVector<StateId, std::vector<EdgeId>> edges_to(dfa_.states.size());
    IndexVector<StateId, std::vector<StateId>> texts_to(dfa_.states.size());
    IndexVector<EdgeId, std::vector<StateId>> users(dfa_.edges.size());
    for (const EdgeId id : dfa_.edges.ids()) {
      for (const Case& next : dfa_.edges[id]) {
        for (const Outcome& outcome : next.outcomes) {
          if (outcome.target != gap) edges_to[outcome.target].push_back(id);
        }
      }
    }
    for (const StateId id : dfa_.states.ids()) {
      if (dfa_.states[id].on_text < gap) texts_to[dfa_.states[id].on_text].push_back(id);
      for (const auto& [name, edge] : dfa_.states[id].edges) {
        if (edge != none<EdgeId>) users[edge].push_back(id);
      }
    }
    refine_edges(listed(dfa_.edges.ids()));
    for (std::vector<StateId> changed = listed(dfa_.states.ids()); !changed.empty();) {
      const std::vector<StateId> moved = refine_states(std::exchange(changed, {}));
      std::vector<EdgeId> edges;
      add_sources(moved, edges_to, edges);
      add_sources(moved, texts_to, changed);
      add_sources(refine_edges(std::move(edges)), users, changed);
    }
  }

  std::vector<StateId> refine_states(std::vector<StateId> changed) {
    return state_block_.refine(std::move(changed), [&](Signature& signature, StateId id) {
      begin_signature(signature, id);
      add_exits(signature, dfa_.states[id]);
      for (const auto& [name, edge] : dfa_.states[id].edges) {
        add(signature, name, edge == none<EdgeId> ? edge : edge_block_[edge]);
      }
    });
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

  // One round. False if it changed nothing.
  bool refine_with_results() {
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
    const auto signature_of = [&](Signature& signature, StateId id) {
      begin_signature(signature, id);
      const std::optional<TypeSet> result = result_of(dfa_.states[id]);
      // No parent reads the document's result, which is what tells it from all others.
      const bool is_read = result && effects.contains(*result);
      add(signature, is_read ? effect_blocks.number(effects[*result]) : no_index);
      if (!is_read) add_exits(signature, dfa_.states[id]);
      signature.insert(signature.end(), rows[id].begin(), rows[id].end());
    };
    return !state_block_.refine(listed(dfa_.states.ids()), signature_of).empty();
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
  Partition<StateId> state_block_;
  Partition<EdgeId> edge_block_;
  IndexVector<EdgeId, bool> edge_has_gap_;
};

}  // namespace

StepwiseDfa minimize(const StepwiseDfa& dfa) { return Minimizer(dfa).run(); }

}  // namespace hedge::compiler
