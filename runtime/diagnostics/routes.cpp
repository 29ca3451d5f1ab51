#include "runtime/diagnostics/routes.h"

#include <algorithm>
#include <utility>

namespace hedge {

bool Routes::begin_search() {
  for (const Visit& old : visits_) is_visited_[index_of(old.state)] = 0;
  visits_.clear();
  constexpr std::size_t short_search = 256;
  constexpr std::size_t long_search = 200'000;
  work_ = 0;
  most_work_ = expected_.can_afford(long_search) ? long_search : short_search;
  return is_visited_.resize(tables.nfa_states.size(), 0);
}

void Routes::visit(const Visit& next) {
  std::uint8_t& is_visited = is_visited_[index_of(next.state)];
  if (is_visited != 0) return;
  is_visited = visits_.push(next) ? 1 : 0;
  if (is_visited == 0) work_ = most_work_ + 1;
}

void Routes::visit_threads(std::size_t level) {
  threads.for_each(level, [&](const tables::NfaState& thread, const std::uint64_t*) {
    visit({static_cast<NfaStateId>(&thread - tables.nfa_states.data()), none<NfaStateId>, 0});
  });
}

std::span<const tables::Move> Routes::moves_of(NfaStateId state) {
  const Slice moves = tables.nfa_states[state].moves;
  // A step of a search costs far less than a name in a list, and draws on the same share.
  constexpr std::size_t steps_for_a_charge = 1024;
  constexpr std::size_t steps_for_a_name = 8;
  const std::size_t before = std::exchange(work_, work_ + 1 + moves.count);
  expected_.charge((work_ / steps_for_a_charge - before / steps_for_a_charge) * steps_for_a_charge /
                   steps_for_a_name);
  return tables.moves[moves];
}

bool Routes::is_goal(NfaStateId state, const KnownName* child) const {
  if (child == nullptr) return tables.nfa_states[state].exits.count != 0;
  return std::ranges::any_of(tables.moves[tables.nfa_states[state].moves],
                             [&](const auto& move) { return tables.has_name(move.child, *child); });
}

bool Routes::lead_towards(std::size_t level, const KnownName* child) {
  if (!begin_search()) return false;
  visit_threads(level);
  firsts_.clear();
  std::uint32_t fewest_steps = UINT32_MAX;
  for (std::size_t i = 0; i < visits_.size() && !has_given_up(); ++i) {
    const Visit here = visits_[i];
    if (here.steps > fewest_steps) break;
    const std::span<const tables::Move> moves = moves_of(here.state);
    if (is_goal(here.state, child)) {
      if (here.steps == 0 || !firsts_.push(here.first)) return false;
      fewest_steps = here.steps;
    }
    for (const tables::Move& move : moves) {
      if (move.child == text_letter) continue;
      visit({move.target, here.steps == 0 ? move.target : here.first, here.steps + 1});
    }
  }

  std::sort(firsts_.begin(), firsts_.end());
  threads.for_each(level, [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    for (const tables::Move& move : tables.moves[thread.moves]) {
      if (move.child != text_letter && std::ranges::binary_search(firsts_, move.target) &&
          tables.holds(move.guard, registers)) {
        expected_.lead_with_names_of(tables.definitions[move.child]);
      }
    }
  });
  return !firsts_.empty();
}

bool Routes::is_needed_before(std::size_t level, NameId step, KnownName child) {
  if (!begin_search()) return false;
  visit_threads(level);
  const auto takes_only_step = [&](DefinitionId definition) {
    const auto names = tables.name_entries[tables.definitions[definition].names];
    return names.size() == 1 && names[0].key == step;
  };
  for (std::size_t i = 0; i < visits_.size(); ++i) {
    for (const tables::Move& move : moves_of(visits_[i].state)) {
      if (has_given_up() || tables.has_name(move.child, child)) return false;
      if (move.child == text_letter || !takes_only_step(move.child)) visit({move.target, {}, 0});
    }
  }
  return true;
}

NameId Routes::find_successor(std::size_t level, KnownName child, bool is_repeated) {
  VariantId variant = none<VariantId>;
  bool has_move = false;
  threads.for_each(level, [&](const tables::NfaState& thread, const std::uint64_t*) {
    variant = thread.variant;
    has_move |= is_goal(static_cast<NfaStateId>(&thread - tables.nfa_states.data()), &child);
  });
  if (variant == none<VariantId> || has_move || !begin_search()) return none<NameId>;

  // A variant's states follow its start.
  for (std::uint32_t state = index_of(tables.variants[variant].start);
       state < tables.nfa_states.size() && tables.nfa_states[state].variant == variant &&
       !has_given_up();
       ++state) {
    for (const tables::Move& move : moves_of(NfaStateId{state})) {
      if (tables.has_name(move.child, child) && (!is_repeated || is_goal(move.target, &child))) {
        visit({move.target, {}, 0});
      }
    }
  }
  for (std::size_t i = 0; i < visits_.size() && !has_given_up(); ++i) {
    for (const tables::Move& move : moves_of(visits_[i].state)) {
      if (move.child == text_letter) continue;
      visit({move.target, {}, 0});
      for (const auto& name : tables.name_entries[tables.definitions[move.child].names]) {
        const bool is_plain = name.value != no_index && !tables.local_of(name.key).empty();
        if (is_plain && name.key != child.id && stack.has_had_child(level, name.key))
          return name.key;
      }
    }
  }
  return none<NameId>;
}

}  // namespace hedge
