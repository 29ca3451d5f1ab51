#include "compiler/frontend/xsd/read_xsd.h"

#include "compiler/frontend/xsd/check/check.h"
#include "compiler/frontend/xsd/lower/lower.h"
#include "compiler/frontend/xsd/resolve/resolve.h"
#include "compiler/frontend/xsd/syntax/compose.h"

namespace hedge::compiler {

llvm::Expected<Grammar> read_xsd(Sources& sources, std::span<const FileId> files) {
  Grammar grammar;
  xsd::Errors errors(sources.options().max_nesting);

  const xsd::Composition composition = xsd::compose(sources, files, grammar, errors);
  HEDGE_CHECK(errors.take());

  const xsd::Schema schema = xsd::resolve(composition, sources, grammar, errors);
  HEDGE_CHECK(errors.take());

  xsd::check_declarations(schema, grammar, errors);
  xsd::check_derivations(schema, grammar, errors);
  xsd::check_consistency(schema, grammar.names, errors);
  xsd::check_attribution(schema, grammar.names, errors);
  HEDGE_CHECK(errors.take());

  xsd::lower(schema, grammar, errors);
  HEDGE_CHECK(errors.take());
  return grammar;
}

}  // namespace hedge::compiler
