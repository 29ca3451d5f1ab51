#include "compiler/transducers/check_transducer.h"

#include "compiler/context_free/questions.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/terms/term_documents.h"
#include "compiler/transducers/inverse_image.h"
#include "compiler/transducers/transducers.h"

namespace hedge::compiler::terms {
namespace {

bool allows_more_than_terms(const Grammar& grammar) {
  for (const Definition& definition : grammar.definitions) {
    for (const PatternId leaf : leaves_of(grammar.patterns, {&definition.content, 1})) {
      const PatternKind kind = grammar.patterns[leaf].kind;
      if (kind != PatternKind::element && kind > PatternKind::empty) return true;
    }
  }
  return false;
}

llvm::Error add_failure(const Transducer& transducer, SchemaView from, SchemaView to,
                        std::uint64_t budget, MigrationReport& report) {
  Terms trees;
  HEDGE_TRY(const TermId input,
            find_failing_input(transducer, from.grammar, to.grammar, trees, budget));
  if (input == none<TermId>) return llvm::Error::success();
  HEDGE_TRY(const std::string given, write_term(trees, input, TermFormat::xml));
  if (const ValidationResult old = DocumentValidator(from)(given); !old.is_valid()) {
    return error_at({}, "a term fails, but the old schema rejects it for more than its shape: {0}",
                    old.message);
  }
  HEDGE_TRY(const TermId output, find_rejected_tree(grammar_of_outputs(transducer, trees, input),
                                                    to.grammar, {.budget = budget}, trees));
  if (output == none<TermId>) return error_at({}, "a failure was not confirmed");
  HEDGE_TRY(const std::string made, write_term(trees, output, TermFormat::xml));
  const ValidationResult result = DocumentValidator(to)(made);
  if (!result.is_invalid()) return error_at({}, "a failure was not confirmed");
  report.failures.push_back({given + '\n', made + '\n', result.path, result.message});
  return llvm::Error::success();
}

}  // namespace

MigrationReport check_transducer(const Transducer& transducer, SchemaView from, SchemaView to,
                                 const MigrationOptions& options) {
  MigrationReport report;
  report.doubts = diagnostics_of(add_failure(transducer, from, to, options.budget, report));
  if (allows_more_than_terms(from.grammar)) {
    report.left_out.emplace_back("documents with attributes or text, which have no output");
  }
  return report;
}

}  // namespace hedge::compiler::terms
