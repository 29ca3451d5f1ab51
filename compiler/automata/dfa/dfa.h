// The deterministic stepwise automaton. runtime/format/tables.h explains its records.
#pragma once

#include <llvm/ADT/SmallVector.h>

#include <compare>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "compiler/automata/stepwise/stepwise.h"

namespace hedge::compiler {

// Nearly every edge has one case, with one outcome, for one type. A large schema has a hundred
// thousand edges, so those are kept inline.
using TypeSet = llvm::SmallVector<TypeId, 2>;  // sorted

struct Start {
  std::vector<VariantId> variants;
  StateId state;
  auto operator<=>(const Start&) const = default;
};

struct Open {
  TypeSet types;
  std::vector<Start> starts = {};
};

struct Outcome {
  TypeSet result;
  ActionId action;
  StateId target;
  std::strong_ordering operator<=>(const Outcome&) const = default;
};

struct Case {
  GuardId guard;
  OpenId open;
  DefinitionId traits;  // the first definition with these traits, or none if there are none
  llvm::SmallVector<Outcome, 1> outcomes = {};
  std::strong_ordering operator<=>(const Case&) const = default;
};

using Edge = llvm::SmallVector<Case, 1>;

struct State {
  std::vector<tables::Thread> threads;
  std::uint32_t register_count = 0;
  std::vector<std::pair<NameId, EdgeId>> edges = {};  // a name map; none takes a name out
  std::vector<tables::Exit> exits = {};
  StateId on_text = none<StateId>;
  Spacing spacing = Spacing::any;
};

// With `parent`, which validators use, a start tag starts only the types that its parent allows
// there. With `ignored`, it starts every type of its name, as in the textbook construction.
// Minimizing that gives the unique smallest automaton of a language without attributes or
// registers, but the result is only for printing: it ignores on which edge a child stands.
enum class Context : std::uint8_t { parent, ignored };

struct StepwiseDfa {
  Context context = Context::parent;
  RegisterCode code;
  IndexVector<StateId, State> states;
  IndexVector<EdgeId, Edge> edges;
  IndexVector<OpenId, Open> opens;
  IndexVector<TypeId, OpenId> open_of;     // where it is the only candidate; may be none
  IndexVector<NfaStateId, StateId> alone;  // the state with only this thread; may be none
  std::vector<TypeId> types_falling_back;  // those with a state that has a gap
};

// When one of these limits is reached, the rest of the automaton is left as gaps. No schema is
// refused.
struct Budget {
  std::size_t states = 100'000;
  std::size_t states_per_type = 1'000;  // beyond the number of its nondeterministic ones
  std::size_t work = 6'000'000;         // moves looked at
};

StepwiseDfa determinize(const Grammar& grammar, const HedgeAutomaton& hedge, const StepwiseNfa& nfa,
                        const Budget& budget = {}, Context context = Context::parent);

StepwiseDfa minimize(const StepwiseDfa& dfa);

}  // namespace hedge::compiler
