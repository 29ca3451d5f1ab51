#include "compiler/frontend/xsd/read_xsd.h"

#include "compiler/frontend/xsd/check/check.h"
#include "compiler/frontend/xsd/lower/lower.h"
#include "compiler/frontend/xsd/resolve/resolve.h"
#include "compiler/frontend/xsd/syntax/compose.h"

namespace hedge::compiler {
namespace {

llvm::Expected<Grammar> read_as(xsd::Dialect dialect, Sources& sources,
                                std::span<const FileId> files, xsd::Errors& errors) {
  Grammar grammar;
  const xsd::Composition composition = xsd::compose(sources, files, dialect, grammar, errors);
  HEDGE_CHECK(errors.take());

  const xsd::Schema schema = xsd::resolve(composition, sources, grammar, errors);
  HEDGE_CHECK(errors.take());

  xsd::check_declarations(schema, grammar, errors);
  xsd::check_consistency(schema, grammar.names, errors);
  const xsd::Competing competing = xsd::check_attribution(schema, grammar.names, errors);
  xsd::check_derivations(schema, competing, grammar, errors);
  HEDGE_CHECK(errors.take());

  xsd::lower(schema, competing, grammar, errors);
  HEDGE_CHECK(errors.take());
  return grammar;
}

}  // namespace

llvm::Expected<Grammar> read_xsd(Sources& sources, std::span<const FileId> files,
                                 std::optional<XsdVersion> version) {
  if (!version) {
    // What is right as XSD 1.0 stays so, with vc: attributes as foreign ones.
    const std::size_t warning_count = sources.warnings().size();
    xsd::Errors errors(sources.options().max_nesting);
    llvm::Expected<Grammar> grammar = read_as({XsdVersion::v1_0, false}, sources, files, errors);
    if (!errors.expects_xsd11() && (grammar || !errors.suspects_xsd11())) return grammar;
    llvm::consumeError(grammar.takeError());
    sources.keep_warnings(warning_count);
  }
  xsd::Errors errors(sources.options().max_nesting);
  return read_as({version.value_or(XsdVersion::v1_1), true}, sources, files, errors);
}

}  // namespace hedge::compiler
