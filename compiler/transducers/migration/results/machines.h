// Deterministic automata for the children of an output element, built as far as they are run. A
// state has what is left of each alternative that the element may satisfy.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <unordered_map>
#include <vector>

#include "compiler/transducers/migration/results/hash_interner.h"
#include "compiler/transducers/migration/results/setting.h"

namespace hedge::compiler::migration {

enum class MachineId : std::uint32_t {};
enum class MachineState : std::uint32_t {};
// The definitions that a child satisfies. Text is text_letter, and white space or a comment is
// none.
enum class LetterId : std::uint32_t {};

// Where a run has gone wrong.
struct Mistake {
  MachineId machine;
  bool is_missing;  // or else unexpected
  DefinitionId definition;
  auto operator<=>(const Mistake&) const = default;
};

struct Machine {
  struct Start {
    PatternId children;
    Spacing spacing;
    auto operator<=>(const Start&) const = default;
  };
  std::vector<Start> starts;
  // A large interleave has a machine for each operand. The first also has the text, and the
  // elements that no operand has; each passes over the elements of the others.
  std::vector<DefinitionId> of_others = {};
  bool is_first = true;
  auto operator<=>(const Machine&) const = default;
};

class Machines {
 public:
  // The mistakes in `forgiven` are repaired on the way, so that the ones behind them show.
  Machines(Setting& setting, Interner<MachineId, Machine>& ids, const std::set<Mistake>& forgiven)
      : setting_(setting), forgiven_(forgiven), machines_(ids) {}

  MachineId add(Machine machine);
  MachineState start(MachineId machine);
  MachineState run(MachineState state, std::span<const std::uint32_t> word);
  // At the end of the children: a state in which some alternative can end, or a mistake.
  MachineState finish(MachineState state);
  // Null unless the run has gone wrong. It then stays so.
  const Mistake* mistake(MachineState state) const;
  bool can_end(MachineState state, std::size_t alternative) const;
  // Enough states to tell any two words apart that some state does.
  const std::vector<MachineState>& basis(MachineId machine);

  std::vector<DefinitionId> candidates(MachineId machine, NameId name) const;
  bool passes_over(MachineId machine, NameId name) const;
  enum class Text : std::uint8_t { ignored, counted, forbidden };
  Text text(MachineId machine) const { return facts_.at(machine).text; }
  bool minds_spacing(MachineId machine) const { return facts_.at(machine).minds_spacing; }

  Interner<LetterId, std::vector<DefinitionId>> letters;

 private:
  struct State {
    MachineId machine;
    std::vector<PatternId> rests;  // none after a mistake
    Mistake mistake = {};
    auto operator<=>(const State&) const = default;
  };
  struct Facts {
    std::vector<DefinitionId> definitions;
    std::multimap<NameId, DefinitionId> by_name = {};  // those with a wildcard are under `none`
    Text text = Text::ignored;
    bool minds_spacing = false;
    std::vector<MachineState> basis = {};
  };

  MachineState step(MachineState state, LetterId letter);
  MachineState advance(const State& state, const std::vector<DefinitionId>& letter);
  MachineState explain(MachineState state, LetterId letter);
  DefinitionId required(const State& state) const;

  Setting& setting_;
  const std::set<Mistake>& forgiven_;
  Interner<MachineId, Machine>& machines_;
  std::unordered_map<MachineId, Facts> facts_;
  Interner<MachineState, State> states_;
  PairMap<MachineState> steps_;
};

}  // namespace hedge::compiler::migration
