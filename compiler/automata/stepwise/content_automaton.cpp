#include "compiler/automata/stepwise/content_automaton.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

using tables::RegisterTest;
using tables::UpdateKind;

// Up to this many rounds of a single child are cheaper as states than with a counter.
constexpr std::uint64_t most_unrolled = 4;
// Past this many optional operands in a row, their states would have too many moves.
constexpr std::ptrdiff_t longest_optional_run = 128;

enum class LettersId : std::uint32_t {};
constexpr LettersId no_letters{0};

// The values of an operand's register. The final states form a range. Zero is also the value
// outside the interleave, so no state whose exit has a guard is given it.
struct OperandNumbers {
  IndexVector<NfaStateId, std::uint64_t> of;
  std::uint64_t first_final = unbounded;
  std::uint64_t last_final = 0;
};

OperandNumbers number_states(const WordAutomaton& operand) {
  OperandNumbers numbers{IndexVector<NfaStateId, std::uint64_t>(operand.size())};
  const std::vector<WordState::Exit>& start_exits = operand.begin()->exits;
  std::uint64_t next = !start_exits.empty() && start_exits[0].guard != always ? 1 : 0;
  for (const bool is_final : {!start_exits.empty(), start_exits.empty()}) {
    for (const NfaStateId state : operand.ids()) {
      if (operand[state].exits.empty() == is_final) continue;
      numbers.of[state] = next++;
      if (!is_final) continue;
      numbers.first_final = std::min(numbers.first_final, numbers.of[state]);
      numbers.last_final = numbers.of[state];
    }
  }
  return numbers;
}

class GraphBuilder {
 public:
  GraphBuilder(ContentContext& context, std::vector<std::uint64_t>& floors)
      : context_(context), patterns_(context.patterns), floors_(floors) {
    graph_.add({});
    letter_sets_.intern({});
  }

  WordAutomaton run(PatternId content) {
    NodeId start = build(content, final_node, no_letters);
    // All registers start as zero, so an interleave that comes first needs no state before it.
    if (const auto entry = interleaves_.find(start); entry != interleaves_.end()) {
      start = entry->second;
    }
    return remove_epsilons(graph_, start, context_.code, context_.formulas, context_.moves_left);
  }

 private:
  static Arc epsilon(NodeId target, GuardId guard = always, ActionId action = no_action) {
    return {Arc::Kind::epsilon, target, text_letter, guard, action};
  }
  GuardId guard(Guard tests) {
    sort_unique(tests);
    return context_.code.guards.intern(std::move(tests));
  }
  ActionId action(Action updates) {
    std::ranges::sort(updates);
    return context_.code.actions.intern(std::move(updates));
  }
  std::uint32_t add_register(std::uint64_t floor) {
    floors_.push_back(floor);
    return static_cast<std::uint32_t>(floors_.size() - 1);
  }

  // `around` are children that may come anywhere, as text may in mixed content.
  NodeId build(PatternId id, NodeId next, LettersId around) {
    const std::tuple key(id, next, around);
    if (const auto known = built_.find(key); known != built_.end()) return known->second;
    return built_[key] = build_anew(patterns_[id], next, around);
  }

  NodeId build_anew(const Pattern& pattern, NodeId next, LettersId around) {
    switch (pattern.kind) {
      case PatternKind::attribute:  // only where a grammar's content is being measured
      case PatternKind::empty: return next;
      case PatternKind::text: return waiting(next, around, with_letters(no_letters, {text_letter}));
      case PatternKind::some_text:
        return graph_.add({{Arc::Kind::child, build(text_pattern, next, around), text_letter}});
      case PatternKind::value:
        return graph_.add({{.kind = Arc::Kind::value, .target = next, .value = pattern.value}});
      case PatternKind::element:
        return graph_.add({{Arc::Kind::child, waiting(next, around), pattern.definition}});
      case PatternKind::condition:
        return graph_.add({epsilon(next, guard({condition_test(pattern.formula)}))});
      case PatternKind::choice: return build_choice(pattern, next, around);
      case PatternKind::group: return build_group(pattern.operands, next, around);
      case PatternKind::interleave: return build_interleave(pattern, next, around);
      case PatternKind::repeat: return build_repeat(pattern, next, around);
      default: return graph_.add({});
    }
  }

  LettersId with_letters(LettersId set, std::vector<DefinitionId> letters) {
    letters.insert(letters.end(), letter_sets_[set].begin(), letter_sets_[set].end());
    sort_unique(letters);
    return letter_sets_.intern(std::move(letters));
  }

  // A node that reads any number of the letters before it goes on to `next`. Whatever leads to it
  // can read those `around` by itself.
  NodeId waiting(NodeId next, LettersId around, LettersId letters = no_letters) {
    if (around == no_letters && letters == no_letters) return next;
    const auto [entry, added] = waiting_.try_emplace({next, around, letters});
    if (added) {
      entry->second = graph_.add({epsilon(next)});
      add_loops(entry->second, Arc::Kind::stay, around);
      add_loops(entry->second, Arc::Kind::child, letters);
    }
    return entry->second;
  }

  void add_loops(NodeId node, Arc::Kind kind, LettersId letters) {
    for (const DefinitionId letter : letter_sets_[letters]) {
      graph_[node].push_back({kind, node, letter});
    }
  }

  NodeId build_choice(const Pattern& choice, NodeId next, LettersId around) {
    std::vector<Arc> arcs;
    for (const PatternId operand : choice.operands) {
      const Pattern& pattern = patterns_[operand];
      arcs.push_back(pattern.kind == PatternKind::element
                         ? Arc{Arc::Kind::child, waiting(next, around), pattern.definition}
                         : epsilon(build(operand, next, around)));
    }
    return graph_.add(std::move(arcs));
  }

  NodeId build_group(const std::vector<PatternId>& operands, NodeId next, LettersId around) {
    const auto is_optional = [&](PatternId id) { return patterns_.is_nullable(id); };
    for (auto last = operands.rbegin(); last != operands.rend();) {
      const auto stop = std::max(last + 1, std::find_if_not(last, operands.rend(), is_optional));
      const bool is_long = stop - last > longest_optional_run;
      while (last != stop) {
        std::vector<Step> steps;
        for (; is_long && last != stop && add_step(patterns_[*last], steps);) ++last;
        next = steps.empty() ? build(*last++, next, around) : build_steps(steps, next, around);
      }
    }
    return next;
  }

  // An operand that is one child out of several, at most once or any number of times.
  struct Step {
    std::vector<DefinitionId> letters;
    bool repeats;
  };

  bool add_step(const Pattern& operand, std::vector<Step>& steps) const {
    Step step{free_letters(operand), true};
    if (operand.kind == PatternKind::choice && operand.operands[0] == empty_pattern) {
      step.repeats = false;
      for (const PatternId choice : std::span(operand.operands).subspan(1)) {
        if (!find_letters(choice, step.letters)) return false;
      }
    }
    if (step.letters.empty() || std::ranges::count(step.letters, text_letter) != 0) return false;
    steps.push_back(std::move(step));
    return true;
  }

  // One node, and a register for the first step that may still come. They are listed backwards.
  NodeId build_steps(const std::vector<Step>& steps, NodeId next, LettersId around) {
    const std::uint32_t place = add_register(0);
    const NodeId node = graph_.add({epsilon(next, always, action({{place, UpdateKind::set, 0}}))});
    add_loops(node, Arc::Kind::stay, around);
    std::uint64_t index = steps.size();
    for (const Step& step : steps) {
      const GuardId not_past = guard({{0, --index, place}});
      const ActionId advance = action({{place, UpdateKind::set, step.repeats ? index : index + 1}});
      for (const DefinitionId letter : step.letters) {
        graph_[node].push_back({Arc::Kind::child, node, letter, not_past, advance});
      }
    }
    return graph_.add({epsilon(node, always, action({known_zero(place)}))});
  }

  // Adds the letters of a pattern that is one child out of several. False for any other.
  bool find_letters(PatternId id, std::vector<DefinitionId>& letters) const {
    const Pattern& pattern = patterns_[id];
    if (pattern.kind == PatternKind::choice) {
      return std::ranges::all_of(pattern.operands,
                                 [&](PatternId operand) { return find_letters(operand, letters); });
    }
    letters.push_back(pattern.definition);
    return pattern.kind == PatternKind::element || pattern.kind == PatternKind::text;
  }

  // The letters of a pattern that is any number of them, in any order. Empty for any other.
  std::vector<DefinitionId> free_letters(const Pattern& pattern) const {
    if (pattern.kind == PatternKind::text) return {text_letter};
    std::vector<DefinitionId> letters;
    const bool is_free = pattern.kind == PatternKind::repeat && pattern.min == 0 &&
                         pattern.max == unbounded && find_letters(pattern.operands[0], letters);
    return is_free ? letters : std::vector<DefinitionId>();
  }

  NodeId build_repeat(const Pattern& repeat, NodeId next, LettersId around) {
    if (std::vector<DefinitionId> letters = free_letters(repeat); !letters.empty()) {
      return waiting(next, around, with_letters(no_letters, std::move(letters)));
    }
    const PatternId body = repeat.operands[0];
    const bool is_bounded = repeat.max != unbounded;
    std::vector<DefinitionId> letters;
    if ((is_bounded || repeat.min > 1) &&
        ((is_bounded ? repeat.max : repeat.min) > most_unrolled || !find_letters(body, letters))) {
      const NodeId counted = build_counter(repeat, next, around);
      return repeat.min == 0 ? graph_.add({epsilon(counted), epsilon(next)}) : counted;
    }
    NodeId node = next;
    std::uint64_t rounds = is_bounded ? repeat.max : std::max<std::uint64_t>(repeat.min, 1);
    for (bool loops = !is_bounded; rounds-- > 0; loops = false) {
      const NodeId end = loops ? graph_.add({epsilon(next)}) : node;
      node = build(body, end, around);
      if (loops) graph_[end].push_back({Arc::Kind::next_round, node});
      if (rounds >= repeat.min) node = graph_.add({epsilon(node), epsilon(next)});
    }
    return node;
  }

  NodeId build_counter(const Pattern& repeat, NodeId next, LettersId around) {
    const std::uint64_t floor = std::max<std::uint64_t>(repeat.min, 1) - 1;
    const std::uint32_t count = add_register(floor);
    const bool is_bounded = repeat.max != unbounded;
    const GuardId enough = floor == 0 ? always : guard({{floor, unbounded, count}});
    const NodeId end = graph_.add({epsilon(next, enough, action({{count, UpdateKind::set, 0}}))});
    const NodeId body = build(repeat.operands[0], end, around);
    graph_[end].push_back(
        {Arc::Kind::next_round, body, text_letter,
         is_bounded ? guard({{0, repeat.max - 2, count}}) : always,
         action({{count, UpdateKind::increment, is_bounded ? repeat.max - 1 : floor}})});
    return graph_.add({epsilon(body, always, action({known_zero(count)}))});
  }

  NodeId build_interleave(const Pattern& interleave, NodeId next, LettersId around) {
    std::vector<PatternId> ordered;
    LettersId free = no_letters;
    for (const PatternId operand : interleave.operands) {
      if (patterns_.has_value(operand)) return build_group(interleave.operands, next, around);
      std::vector<DefinitionId> letters = free_letters(patterns_[operand]);
      if (letters.empty()) ordered.push_back(operand);
      if (!letters.empty()) free = with_letters(free, std::move(letters));
    }
    if (ordered.size() < 2) {
      const NodeId inside = build_group(ordered, next, with_letters(around, letter_sets_[free]));
      return waiting(inside, around, free);
    }

    const auto first_register = static_cast<std::uint32_t>(floors_.size());
    const NodeId node = graph_.add({});
    add_loops(node, Arc::Kind::stay, around);
    add_loops(node, Arc::Kind::child, free);
    Guard all_final;
    std::map<std::uint32_t, std::uint64_t> starts;
    for (const PatternId operand : ordered) add_operand(operand, node, all_final, starts);
    Action enter;
    Action leave;
    for (std::uint32_t reg = first_register; reg < floors_.size(); ++reg) {
      enter.push_back(starts.contains(reg)
                          ? tables::RegisterUpdate{reg, UpdateKind::set, starts[reg]}
                          : known_zero(reg));
      leave.push_back({reg, UpdateKind::set, 0});
    }
    graph_[node].push_back(epsilon(next, guard(std::move(all_final)), action(std::move(leave))));
    const NodeId entry = graph_.add({epsilon(node, always, action(std::move(enter)))});
    if (starts.empty()) interleaves_[entry] = node;
    return entry;
  }

  WordAutomaton operand_automaton(PatternId operand) {
    const auto known = context_.plain_operands.find(operand);
    if (known != context_.plain_operands.end()) return known->second;
    const std::size_t registers = floors_.size();
    WordAutomaton automaton = simplify(GraphBuilder(context_, floors_).run(operand));
    if (floors_.size() == registers) context_.plain_operands[operand] = automaton;
    return automaton;
  }

  void add_operand(PatternId operand, NodeId node, Guard& all_final,
                   std::map<std::uint32_t, std::uint64_t>& starts) {
    const WordAutomaton automaton = operand_automaton(operand);
    const OperandNumbers numbers = number_states(automaton);
    const std::uint32_t reg = add_register(unbounded);
    if (numbers.of[NfaStateId{0}] != 0) starts[reg] = numbers.of[NfaStateId{0}];
    if (numbers.first_final > numbers.last_final ||
        numbers.last_final - numbers.first_final + 1 < automaton.size()) {
      all_final.push_back({numbers.first_final, numbers.last_final, reg});
    }
    for (const NfaStateId state : automaton.ids()) {
      const std::uint64_t number = numbers.of[state];
      for (const tables::Move& move : automaton[state].moves) {
        Guard tests = context_.code.guards[move.guard];
        if (automaton.size() > 1) tests.push_back({number, number, reg});
        Action updates = context_.code.actions[move.action];
        if (move.target != state)
          updates.push_back({reg, UpdateKind::set, numbers.of[move.target]});
        graph_[node].push_back({Arc::Kind::child, node, move.child, guard(std::move(tests)),
                                action(std::move(updates))});
      }
      for (const WordState::Exit& exit : automaton[state].exits) {
        // A test that depends on an inner register applies only inside its pattern already.
        for (const RegisterTest& test : context_.code.guards[exit.guard]) {
          all_final.push_back(test.only_if_reg != no_index
                                  ? test
                                  : RegisterTest{test.low, test.high, test.reg, reg, number});
        }
      }
    }
  }

  ContentContext& context_;
  const Patterns& patterns_;
  std::vector<std::uint64_t>& floors_;
  ContentGraph graph_;
  Interner<LettersId, std::vector<DefinitionId>> letter_sets_;
  std::map<std::tuple<PatternId, NodeId, LettersId>, NodeId> built_;
  std::map<std::tuple<NodeId, LettersId, LettersId>, NodeId> waiting_;
  std::map<NodeId, NodeId> interleaves_;  // from the entries that change no register
};

}  // namespace

ContentAutomaton build_content_automaton(PatternId content, ContentContext& context) {
  ContentAutomaton automaton;
  automaton.words = GraphBuilder(context, automaton.floors).run(content);
  return automaton;
}

}  // namespace hedge::compiler
