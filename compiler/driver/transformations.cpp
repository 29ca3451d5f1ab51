#include "compiler/driver/transformations.h"

#include "compiler/context_free/derivations.h"
#include "compiler/frontend/terms/term_formats.h"
#include "compiler/frontend/xslt/expressions.h"

namespace hedge::compiler {
namespace {

// The parameters that the command line gives become constants.
void set_parameters(const Arguments& arguments, xslt::Stylesheet& stylesheet) {
  for (const llvm::StringRef given : arguments.values("param")) {
    for (xslt::Variable& variable : stylesheet.variables) {
      if (!variable.is_parameter || variable.name.written() != given.split('=').first) continue;
      variable = {variable.name,
                  variable.location,
                  xslt::string_literal(given.split('=').second),
                  {},
                  variable.type};
    }
  }
}

llvm::Error read_transformation(const Arguments& arguments, const std::string& path,
                                Transformation& result) {
  Sources& sources = *result.sources;
  HEDGE_TRY(const FileId file, sources.open(path));
  const llvm::StringRef name = path;
  const bool is_stylesheet = has_transformation_suffix(path)
                                 ? !name.ends_with_insensitive(".tt")
                                 : llvm::StringRef(sources[file].bytes).ltrim().starts_with("<");
  if (!is_stylesheet) return terms::read_tt(sources, file).moveInto(result.transducer);
  result.stylesheet = std::make_unique<xslt::Stylesheet>();
  HEDGE_TRY(*result.stylesheet, xslt::read_stylesheet(sources, file));
  set_parameters(arguments, *result.stylesheet);
  return xslt::Transformer::create(sources, *result.stylesheet).moveInto(result.transformer);
}

}  // namespace

bool has_transformation_suffix(std::string_view path) {
  const llvm::StringRef name = path;
  return name.ends_with_insensitive(".tt") || name.ends_with_insensitive(".xsl") ||
         name.ends_with_insensitive(".xslt");
}

llvm::Expected<Transformation> load_transformation(const Arguments& arguments,
                                                   const std::string& path) {
  HEDGE_TRY(const Loader loader, make_loader(arguments));
  Transformation result{std::make_unique<Sources>(loader.source_options())};
  if (llvm::Error error = read_transformation(arguments, path, result)) {
    return schema_failure(*result.sources, std::move(error));
  }
  return result;
}

std::uint64_t derivation_budget(const Arguments& arguments) {
  return arguments.number("budget", terms::default_derivation_budget);
}

}  // namespace hedge::compiler
