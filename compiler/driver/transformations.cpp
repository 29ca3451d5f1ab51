#include "compiler/driver/transformations.h"

#include "compiler/context_free/derivations.h"
#include "compiler/frontend/terms/term_formats.h"

namespace hedge::compiler {
namespace {

llvm::Error read_transformation(const std::string& path, Transformation& result) {
  HEDGE_TRY(const FileId file, result.sources->open(path));
  HEDGE_TRY(result.transducer, terms::read_tt(*result.sources, file));
  return llvm::Error::success();
}

}  // namespace

bool has_transformation_suffix(std::string_view path) {
  const llvm::StringRef name = path;
  return name.ends_with_insensitive(".tt");
}

llvm::Expected<Transformation> load_transformation(const Arguments& arguments,
                                                   const std::string& path) {
  HEDGE_TRY(const Loader loader, make_loader(arguments));
  Transformation result{std::make_unique<Sources>(loader.source_options())};
  if (llvm::Error error = read_transformation(path, result)) {
    return schema_failure(*result.sources, std::move(error));
  }
  return result;
}

std::uint64_t derivation_budget(const Arguments& arguments) {
  return arguments.number("budget", terms::default_derivation_budget);
}

}  // namespace hedge::compiler
