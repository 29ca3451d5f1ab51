// The union, the intersection and the difference of two schemas, and the complement of one, as
// grammars. An error names what no grammar can say, or what would be too large.
#pragma once

#include <cstdint>

#include "compiler/analysis/inclusion/diff.h"

namespace hedge::compiler {

enum class Operation : std::uint8_t { union_of, intersection, difference };

struct Combination {
  Grammar grammar;  // reduced, and without selectors
  std::vector<Diagnostic> warnings;
};

// A difference has no document that the second schema rejects for its IDs or keys alone.
llvm::Expected<Combination> combine(Operation operation, const Grammar& first,
                                    const Grammar& second, const DiffOptions& options = {});
llvm::Expected<Combination> complement(const Grammar& grammar, const DiffOptions& options = {});

}  // namespace hedge::compiler
