#include "compiler/automata/dfa/thread_moves.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <iterator>
#include <map>

#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

using tables::RegisterUpdate;
using tables::UpdateKind;

constexpr std::size_t most_extra_cases = 32;

ActionId shift(ActionId id, std::uint32_t first_register, RegisterCode& code) {
  if (id == no_action || first_register == 0) return id;
  Action action = code.actions[id];
  for (RegisterUpdate& update : action) update.reg += first_register;
  return code.actions.intern(std::move(action));
}

// Whether `a` leaves every count at most where `b` does, and differs only in counts that have no
// minimum. Then nothing can follow `b` that cannot follow `a`.
bool allows_more(const ThreadMove& a, const ThreadMove& b, const StepwiseNfa& nfa,
                 const RegisterCode& code) {
  if (a.target != b.target || a.action == b.action) return false;
  const std::vector<std::uint64_t>& floors = nfa.entries[nfa.states[a.target.state].variant].floors;
  const auto is_free = [&](const RegisterUpdate& update) {
    return floors[update.reg - a.target.first_register] == 0;
  };
  const Action& of_a = code.actions[a.action];
  const Action& of_b = code.actions[b.action];
  const auto lowers = [&](const RegisterUpdate& update) {
    return sorted_contains(of_b, update) ||
           (is_free(update) && update == RegisterUpdate{update.reg, UpdateKind::set, 0});
  };
  const auto raises = [&](const RegisterUpdate& update) {
    return sorted_contains(of_a, update) ||
           (is_free(update) && update.kind == UpdateKind::increment);
  };
  return std::ranges::all_of(of_a, lowers) && std::ranges::all_of(of_b, raises);
}

}  // namespace

GuardId shift(GuardId id, std::uint32_t first_register, RegisterCode& code) {
  if (id == always || first_register == 0) return id;
  Guard guard = code.guards[id];
  for (tables::RegisterTest& test : guard) {
    test.reg += first_register;
    if (test.only_if_reg != no_index) test.only_if_reg += first_register;
  }
  return code.guards.intern(std::move(guard));
}

ThreadMoves moves_of(const std::vector<tables::Thread>& threads, const StepwiseNfa& nfa,
                     RegisterCode& code) {
  ThreadMoves moves;
  for (const auto [state, first] : threads) {
    for (const tables::Move& move : nfa.states[state].moves) {
      moves.push_back({move.child,
                       shift(move.guard, first, code),
                       shift(move.action, first, code),
                       {move.target, first}});
    }
  }
  if (threads.size() > 1) {
    llvm::sort(moves);
    moves.erase(llvm::unique(moves), moves.end());
  }
  return moves;
}

std::vector<std::pair<NameId, ThreadMoves>> split_by_name(const ThreadMoves& moves,
                                                          const Grammar& grammar) {
  const auto names_of = [&](const ThreadMove& move) -> const NameClass& {
    return grammar.name_classes[grammar.definitions[move.child].names];
  };
  std::vector<std::pair<NameId, const ThreadMove*>> mentions;  // no move for a wildcard's
  ThreadMoves wildcards;
  for (const ThreadMove& move : moves) {
    if (move.child == text_letter) continue;
    const bool is_finite = names_of(move).is_finite(grammar.names);
    if (!is_finite) wildcards.push_back(move);
    for (const NameId name : names_of(move).flips) {
      mentions.emplace_back(name, is_finite ? &move : nullptr);
    }
  }
  std::ranges::stable_sort(mentions, {}, [](const auto& mention) { return mention.first; });
  std::vector<std::pair<NameId, ThreadMoves>> by_name;
  by_name.reserve(mentions.size());
  for (const auto& [name, move] : mentions) {
    if (by_name.empty() || by_name.back().first != name) by_name.emplace_back().first = name;
    if (move != nullptr) by_name.back().second.push_back(*move);
  }
  for (const ThreadMove& move : wildcards) {
    for (auto& [name, of_name] : by_name) {
      if (names_of(move).contains(name, grammar.names)) of_name.push_back(move);
    }
  }
  return by_name;
}

std::optional<std::vector<std::pair<GuardId, ThreadMoves>>> split_by_guard(const ThreadMoves& moves,
                                                                           RegisterCode& code) {
  struct Combination {
    std::vector<GuardId> guards;  // sorted
    GuardId all;
  };
  std::vector<GuardId> guards;
  for (const ThreadMove& move : moves) {
    if (move.guard != always) guards.push_back(move.guard);
  }
  sort_unique(guards);
  std::vector<Combination> combinations{{{always}, always}};
  for (const GuardId guard : guards) {
    for (std::size_t i = 0, count = combinations.size(); i < count; ++i) {
      Guard tests = code.guards[combinations[i].all];
      std::ranges::copy(code.guards[guard], std::back_inserter(tests));
      std::optional<Guard> both = conjoin(std::move(tests));
      if (!both) continue;
      Combination larger{combinations[i].guards, code.guards.intern(std::move(*both))};
      larger.guards.push_back(guard);
      combinations.push_back(std::move(larger));
    }
    if (combinations.size() > guards.size() + most_extra_cases) return std::nullopt;
  }
  // Each combination was made after all that it contains.
  std::ranges::reverse(combinations);
  std::vector<std::pair<GuardId, ThreadMoves>> cases;
  for (const Combination& combination : combinations) {
    if (std::ranges::any_of(cases, [&](const auto& c) { return c.first == combination.all; }))
      continue;
    ThreadMoves possible;
    std::ranges::copy_if(moves, std::back_inserter(possible), [&](const ThreadMove& move) {
      return sorted_contains(combination.guards, move.guard);
    });
    if (!possible.empty()) cases.emplace_back(combination.all, std::move(possible));
  }
  return cases;
}

std::optional<ActionId> combined_action(ThreadMoves& moves, const StepwiseNfa& nfa,
                                        RegisterCode& code) {
  if (std::ranges::all_of(moves, [](const ThreadMove& move) { return move.action == no_action; })) {
    return no_action;
  }
  const ThreadMoves all = moves;
  llvm::erase_if(moves, [&](const ThreadMove& move) {
    return std::ranges::any_of(
        all, [&](const ThreadMove& a) { return allows_more(a, move, nfa, code); });
  });
  std::map<VariantId, ActionId> of_variant;
  Action action;
  for (const ThreadMove& move : moves) {
    const auto [entry, added] =
        of_variant.emplace(nfa.states[move.target.state].variant, move.action);
    if (entry->second != move.action) return std::nullopt;
    if (added) std::ranges::copy(code.actions[move.action], std::back_inserter(action));
  }
  std::ranges::sort(action);
  return code.actions.intern(std::move(action));
}

}  // namespace hedge::compiler
