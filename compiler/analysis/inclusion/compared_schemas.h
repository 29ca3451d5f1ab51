// What both directions of a comparison share: the two schemas in one grammar, their validators, and
// the tools that work on that grammar.
#pragma once

#include <optional>

#include "compiler/analysis/inclusion/diff.h"
#include "compiler/analysis/inclusion/expand_selectors.h"
#include "compiler/analysis/inclusion/merge_grammars.h"
#include "compiler/analysis/inclusion/threads.h"

namespace hedge::compiler {

struct ComparedSchemas {
  ComparedSchemas(SchemaView first, SchemaView second, const DiffOptions& wanted)
      : options(wanted),
        merged(merge_grammars(
            expand_selectors_to_match(first.grammar, second.grammar, wanted.universe.xsi_types),
            expand_selectors_to_match(second.grammar, first.grammar, wanted.universe.xsi_types),
            wanted.renamed)),
        validators{DocumentValidator(first), DocumentValidator(second)},
        grammars{&first.grammar, &second.grammar} {
    texts.limit_steps(wanted.budget);
  }

  // Each is made when first needed: equal schemas need neither.
  Generator& generator() {
    if (!generator_) generator_.emplace(merged.grammar, texts, options.universe.xsi_types);
    return *generator_;
  }
  Threads& threads() {
    if (!threads_) threads_.emplace(merged.grammar, texts);
    return *threads_;
  }

  // The steps that one kind of work may take: a part of the budget, and a little for each pattern,
  // so that even a small budget allows a look at all of the schemas.
  std::size_t share(std::size_t parts, std::size_t steps_per_pattern) const {
    return options.budget / parts + steps_per_pattern * merged.grammar.patterns.size();
  }

  const DiffOptions& options;
  MergedGrammars merged;
  TextSolver texts{merged.grammar.values};
  DocumentValidator validators[2];
  const Grammar* grammars[2];

 private:
  std::optional<Generator> generator_;
  std::optional<Threads> threads_;
};

}  // namespace hedge::compiler
