// Grammars, automata and transducers on terms. docs/terms.md has their formats and meanings.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "compiler/terms/terms.h"

namespace hedge::compiler::terms {

// Whether an argument is evaluated before it is copied, or each copy by itself.
enum class Evaluation : std::uint8_t { outside_in, inside_out };

struct Head {
  std::string name;
  std::uint32_t rank = 0;  // its parameters
};

inline constexpr HeadId start_nonterminal{0};

// A context-free tree grammar. If no nonterminal has parameters, it is a regular one.
struct TreeGrammar {
  Terms terms;
  Evaluation evaluation = Evaluation::outside_in;
  IndexVector<HeadId, Head> nonterminals;
  IndexVector<HeadId, std::vector<TermId>> right_sides;

  HeadId add(Head nonterminal) {
    right_sides.add({});
    return nonterminals.add(std::move(nonterminal));
  }
  bool is_regular() const {
    return std::ranges::all_of(nonterminals, [](const Head& head) { return head.rank == 0; });
  }
};

// The right side is the piece of input that the rule reads, with a state in place of each subtree
// that is left. The one argument of a state is its store.
struct PushdownRule {
  HeadId state;
  HeadId top;  // none for a rule on any store, which is then the only parameter
  TermId right_side;
};

// Guessarian's top-down automaton, whose store is a tree.
struct PushdownAutomaton {
  Terms terms;
  IndexVector<HeadId, Head> states;
  IndexVector<HeadId, Head> store_symbols;
  HeadId start = none<HeadId>;
  TermId first_store = none<TermId>;
  std::vector<PushdownRule> rules;
};

// What a .cftg, .cfg or .pdta file holds.
struct TermSchema {
  TreeGrammar grammar;
  std::optional<PushdownAutomaton> automaton = {};  // from which the grammar was made
};

struct TransducerRule {
  HeadId state;
  SymbolId symbol;
  // Bottom-up, the states of the children. One output of each is a parameter of the right side.
  std::vector<HeadId> below;
  TermId right_side;
  Location location;
};

struct Transducer {
  Terms terms;
  bool is_bottom_up = false;
  Evaluation evaluation = Evaluation::outside_in;
  IndexVector<HeadId, Head> states;
  std::vector<HeadId> roots;  // the start states, or bottom-up the final ones
  std::vector<TransducerRule> rules;
};

}  // namespace hedge::compiler::terms
