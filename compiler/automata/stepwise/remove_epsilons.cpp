// Removal of epsilon arcs that carry guards and actions. A path of them is summed up symbolically:
// its guard speaks of the registers where it began, so a test of a register that the path has set
// is decided here. Nodes are visited from the highest down, which joins all the conditions under
// which a node is reached before going on from it.
#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "compiler/automata/stepwise/content_graph.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

using tables::RegisterTest;
using tables::RegisterUpdate;
using tables::UpdateKind;

struct Path {
  NodeId node;
  GuardId guard = always;
  ActionId action = no_action;
  ValueTypeId value = none<ValueTypeId>;
  NodeId looped_at = none<NodeId>;  // a round that reads nothing adds nothing, so is not taken
  auto operator<=>(const Path&) const = default;
};

const RegisterUpdate* find_update(const Action& action, std::uint32_t reg) {
  const auto update = std::ranges::lower_bound(action, reg, {}, &RegisterUpdate::reg);
  return update != action.end() && update->reg == reg ? &*update : nullptr;
}

std::optional<std::uint64_t> known_value(const Action& action, std::uint32_t reg) {
  const RegisterUpdate* update = find_update(action, reg);
  if (update == nullptr || (update->kind != UpdateKind::set && update->value != 0)) return {};
  return update->value;
}

RegisterUpdate compose(const RegisterUpdate& first, const RegisterUpdate& second) {
  const bool stays_zero = second.value == 0 && first == known_zero(first.reg);
  return second == known_zero(first.reg) || stays_zero ? first
         : second.kind == UpdateKind::set
             ? second
             : RegisterUpdate{first.reg, UpdateKind::set, std::min(first.value + 1, second.value)};
}

class Closure {
 public:
  Closure(const ContentGraph& graph, RegisterCode& code, Formulas& formulas)
      : graph_(graph),
        code_(code),
        formulas_(formulas),
        state_of_(graph.size(), none<NfaStateId>) {}

  WordAutomaton run(NodeId start, std::uint64_t& moves_left) {
    state_for(start);
    WordAutomaton automaton;
    while (automaton.size() < nodes_.size()) {
      const NfaStateId state =
          automaton.add(moves_left == 0 ? WordState() : close(nodes_[automaton.size()]));
      moves_left -= std::min<std::uint64_t>(moves_left, automaton[state].moves.size());
    }
    return automaton;
  }

 private:
  NfaStateId state_for(NodeId node) {
    if (state_of_[node] == none<NfaStateId>) {
      state_of_[node] = static_cast<NfaStateId>(nodes_.size());
      nodes_.push_back(node);
    }
    return state_of_[node];
  }

  WordState close(NodeId from) {
    WordState state;
    std::map<WordState::Exit, std::vector<FormulaId>> exits;
    std::map<Path, FormulaId> pending{{{from}, formula_true}};
    while (!pending.empty()) {
      const auto [path, when] = *pending.rbegin();
      pending.erase(std::prev(pending.end()));
      if (path.node == final_node) exits[{path.guard, path.value}].push_back(when);
      for (const Arc& arc : graph_[path.node]) {
        if (arc.kind == Arc::Kind::stay) {
          if (path == Path{from})
            state.moves.push_back({arc.child, always, no_action, state_for(from)});
          continue;
        }
        Path next = path;
        FormulaId next_when = when;
        if (!may_take(path, arc) || !extend(next, next_when, arc)) continue;
        if (arc.kind == Arc::Kind::child) {
          state.moves.push_back({arc.child, with_condition(next.guard, next_when), next.action,
                                 state_for(next.node)});
        } else if (const auto [entry, added] = pending.emplace(next, next_when);
                   !added && entry->second != next_when) {
          entry->second = formulas_.any_of({entry->second, next_when});
        }
      }
    }
    for (const auto& [exit, any] : exits) {
      state.exits.push_back({with_condition(exit.guard, formulas_.any_of(any)), exit.value});
    }
    sort_unique(state.moves);
    return state;
  }

  bool may_take(const Path& path, const Arc& arc) const {
    if (arc.kind == Arc::Kind::child) return path.value == none<ValueTypeId>;
    if (arc.kind != Arc::Kind::next_round) return arc.target != path.looped_at;
    const auto entered_on_this_path = [&](const RegisterUpdate& count) {
      return find_update(code_.actions[path.action], count.reg) != nullptr;
    };
    return path.looped_at == none<NodeId> &&
           std::ranges::none_of(code_.actions[arc.action], entered_on_this_path);
  }

  // False if the arc's guard cannot hold after the path.
  bool extend(Path& path, FormulaId& when, const Arc& arc) {
    if (arc.guard != always && !extend_guard(path, when, code_.guards[arc.guard])) return false;
    if (arc.action != no_action || (arc.kind == Arc::Kind::child && path.action != no_action)) {
      path.action = extend_action(code_.actions[path.action], arc);
    }
    if (arc.kind == Arc::Kind::next_round) path.looped_at = path.node;
    if (arc.kind == Arc::Kind::value) path.value = arc.value;
    path.node = arc.target;
    return true;
  }

  bool extend_guard(Path& path, FormulaId& when, const Guard& added) {
    const Action& done = code_.actions[path.action];
    Guard tests = code_.guards[path.guard];
    for (RegisterTest test : added) {
      if (const auto value = known_value(done, test.only_if_reg)) {
        if (*value != test.only_if_value) continue;
        test = {test.low, test.high, test.reg};
      }
      if (test.only_if_reg != no_index) {
        tests.push_back(test);
      } else if (test.reg >= condition_register) {
        when = formulas_.all_of({when, FormulaId{test.reg - condition_register}});
      } else if (const auto value = known_value(done, test.reg)) {
        if (*value < test.low || *value > test.high) return false;
      } else {
        tests.push_back(test);
      }
    }
    std::optional<Guard> guard = conjoin(std::move(tests));
    if (!guard || when == formula_false) return false;
    path.guard = code_.guards.intern(std::move(*guard));
    return true;
  }

  ActionId extend_action(const Action& done, const Arc& arc) {
    const Action& added = code_.actions[arc.action];
    Action action;
    const auto keep = [&](const RegisterUpdate& update) {
      if (arc.kind != Arc::Kind::child || update != known_zero(update.reg))
        action.push_back(update);
    };
    for (const RegisterUpdate& first : done) {
      const RegisterUpdate* second = find_update(added, first.reg);
      keep(second == nullptr ? first : compose(first, *second));
    }
    for (const RegisterUpdate& second : added) {
      if (find_update(done, second.reg) == nullptr) keep(second);
    }
    std::ranges::sort(action);
    return code_.actions.intern(std::move(action));
  }

  GuardId with_condition(GuardId guard, FormulaId when) {
    if (when == formula_true) return guard;
    Guard tests = code_.guards[guard];
    tests.push_back(condition_test(when));
    std::ranges::sort(tests);
    return code_.guards.intern(std::move(tests));
  }

  const ContentGraph& graph_;
  RegisterCode& code_;
  Formulas& formulas_;
  IndexVector<NodeId, NfaStateId> state_of_;
  std::vector<NodeId> nodes_;  // by state
};

}  // namespace

WordAutomaton remove_epsilons(const ContentGraph& graph, NodeId start, RegisterCode& code,
                              Formulas& formulas, std::uint64_t& moves_left) {
  return Closure(graph, code, formulas).run(start, moves_left);
}

}  // namespace hedge::compiler
