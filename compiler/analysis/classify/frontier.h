// A language of binary trees is frontier testable if, for some k, the set of a tree's subtrees of
// depth k or less decides whether it belongs. Wilke ("Algebras for classifying regular tree
// languages and an application to frontier testability", 1993) shows that this holds exactly if
// the minimal automaton keeps four laws, which are checked here in cubic time.
#pragma once

#include <cstdint>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

struct FrontierTest {
  enum class Outcome : std::uint8_t {
    testable,
    too_large,
    // The law that is broken, for a deep tree d.
    symmetry,      // f(d, t) = g(t, d)
    idempotence,   // f(d, d) = d
    cancellation,  // f(f(d, t), s) = f(d, t), where s is part of t
    rotation,      // f(f(d, s), t) = f(f(d, t), s)
  };
  Outcome outcome;
  bool is_curried;  // not every element has either two children or none
};

// Of a skeleton of elements. The alphabet is the symbols that its trees have.
FrontierTest test_frontier(const Grammar& skeleton);

}  // namespace hedge::compiler
