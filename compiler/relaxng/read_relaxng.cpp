#include "compiler/relaxng/read_relaxng.h"

#include "compiler/relaxng/terms.h"

namespace hedge::compiler {

llvm::Expected<Grammar> read_relaxng(Sources& sources, FileId file, const RelaxNgOptions& options) {
  using namespace relaxng;
  Grammar grammar;
  HEDGE_TRY(const Syntax syntax, parse_files(sources, file));
  HEDGE_TRY(const Schema assembled, assemble(syntax, sources, grammar));
  HEDGE_TRY(const Schema schema, simplify(assembled, sources));
  HEDGE_CHECK(check_restrictions(schema, grammar));

  if (syntax.schematron) {
    sources.warn({*syntax.schematron, "the schema's Schematron rules are not checked"});
  }
  std::optional<Diagnostic> conflict;
  if (options.id_checks) conflict = find_id_conflict(schema, grammar);
  if (conflict) {
    conflict->message = "IDs and references to them are not checked: " + conflict->message +
                        " [RELAX NG DTD Compatibility 4]";
    sources.warn(*conflict);
  }
  HEDGE_CHECK(lower(schema, sources, options.id_checks && !conflict, grammar));
  return grammar;
}

}  // namespace hedge::compiler
