// The intersection of two contents, worked out on their patterns. Where that succeeds, counts and
// interleaves stay as they were written, which their automata would unroll.
#pragma once

#include <functional>
#include <optional>

#include "compiler/analysis/inclusion/structural_inclusion.h"

namespace hedge::compiler {

class PatternIntersection {
 public:
  // The elements of both definitions.
  using Pair = std::function<PatternId(DefinitionId own, DefinitionId counterpart)>;

  PatternIntersection(Grammar& grammar, TextSolver& texts, Pair pair);

  // Of patterns without attributes and values. Nothing if they do not line up.
  std::optional<PatternId> operator()(PatternId own, PatternId counterpart);

 private:
  std::optional<PatternId> narrow_children(PatternId kept, PatternId wider, bool keeps_own);
  std::optional<PatternId> intersect_counts(PatternId own, PatternId counterpart);
  std::optional<PatternId> intersect_operands(PatternId own, PatternId counterpart);

  Grammar& grammar_;
  Patterns& patterns_;
  StructuralInclusion by_names_;
  Pair pair_;
};

}  // namespace hedge::compiler
