// Runs top-down, bottom-up and macro tree transducers. On one input, a transducer is a context-free
// grammar of its outputs, whose nonterminals are the pairs of a state and a subtree.
// Tests: test/terms.
#pragma once

#include <cstdint>
#include <vector>

#include "compiler/terms/devices.h"

namespace hedge::compiler::terms {

TreeGrammar grammar_of_outputs(const Transducer& transducer, const Terms& trees, TermId input);

enum class Wanted : std::uint8_t { one, all };

// The outputs of the last transducer, where each reads those of the one before it. They are added
// to `trees`, which holds the input.
llvm::Expected<std::vector<TermId>> run_transducers(std::span<const Transducer> transducers,
                                                    Terms& trees, TermId input, Wanted wanted,
                                                    std::uint64_t budget);

struct TransducerProperties {
  const char* kind;  // "top-down", "bottom-up" or "macro"
  bool deterministic = true;
  bool total = true;  // over the symbols that its rules read
  bool linear = true;
  bool non_deleting = true;
};

TransducerProperties properties_of(const Transducer& transducer);

}  // namespace hedge::compiler::terms
