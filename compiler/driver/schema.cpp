#include "compiler/driver/schema.h"

#include <unistd.h>

#include <algorithm>

#include "compiler/automata/stepwise/content_size.h"
#include "compiler/driver/language.h"
#include "compiler/frontend/dtd/read_dtd.h"
#include "compiler/frontend/relaxng/read_relaxng.h"
#include "compiler/frontend/trees/read_trees.h"
#include "compiler/frontend/xsd/read_xsd.h"

namespace hedge::compiler {
namespace {

constexpr Option schema_options[] = {
    {"catalog", "PATH", "an OASIS XML catalog, besides XML_CATALOG_FILES and the system's"},
    {"no-id-checks", "", "skip RELAX NG's checks of IDs"},
    {"max-nesting", "N", "the limit on nesting in a schema"},
};

// A URL goes through the catalogs.
llvm::Expected<FileId> open_given(Sources& sources, const std::string& path) {
  const bool is_url = path.starts_with("urn:") || path.find("://") != std::string::npos;
  return is_url && ::access(path.c_str(), F_OK) != 0 ? sources.open_reference({}, path)
                                                     : sources.open(path);
}

llvm::Expected<Grammar> read_files(Sources& sources, std::span<const std::string> paths,
                                   const SchemaOptions& options) {
  std::vector<FileId> files;
  Language language = Language::xsd;
  for (const std::string& path : paths) {
    HEDGE_TRY(const FileId file, open_given(sources, path));
    HEDGE_TRY(language, detect_language(sources, file));
    if (std::ranges::find(files, file) == files.end()) files.push_back(file);
    if (paths.size() > 1 && language != Language::xsd) {
      return usage_error(
          format("only XSD files join into one schema, and '{0}' is {1}", path, name_of(language)));
    }
  }
  switch (language) {
    case Language::xsd: return read_xsd(sources, files);
    case Language::relaxng: return read_relaxng(sources, files.front(), {options.id_checks});
    case Language::dtd: return read_dtd(sources, files.front());
    case Language::timbuk: return read_timbuk(sources, files.front());
    case Language::rtg: return read_rtg(sources, files.front());
  }
  llvm_unreachable("every language has a front end");
}

}  // namespace

OptionGroup schema_option_group() { return {"Reading schemas", schema_options}; }

std::uint32_t max_nesting_of(const Arguments& arguments) {
  const std::uint64_t wanted = arguments.number("max-nesting", SourceOptions().max_nesting);
  return static_cast<std::uint32_t>(std::min<std::uint64_t>(wanted, UINT32_MAX));
}

llvm::Expected<SchemaOptions> SchemaOptions::from(const Arguments& arguments) {
  if (max_nesting_of(arguments) == 0) return usage_error("--max-nesting must be at least 1");
  HEDGE_TRY(auto catalogs, Catalogs::open(arguments.values("catalog"), Console(arguments)));
  return SchemaOptions{std::move(catalogs), !arguments.has("no-id-checks"),
                       max_nesting_of(arguments)};
}

SourceOptions SchemaOptions::for_sources() const {
  return {max_nesting, [catalogs = catalogs](std::string_view public_id, std::string_view uri) {
            return catalogs->resolve(public_id, uri);
          }};
}

llvm::Expected<Grammar> read_schema(Sources& sources, std::span<const std::string> paths,
                                    const SchemaOptions& options) {
  if (paths.empty()) return usage_error("no schema is given");
  llvm::Expected<Grammar> grammar = read_files(sources, paths, options);
  if (!grammar) return schema_failure(sources, grammar.takeError());
  if (llvm::Error error = check_content_size(*grammar, options.max_nesting)) {
    return schema_failure(sources, std::move(error));
  }
  return grammar;
}

llvm::Expected<Schema> load_schema(const Arguments& arguments, std::span<const std::string> paths) {
  HEDGE_TRY(const SchemaOptions options, SchemaOptions::from(arguments));
  auto sources = std::make_unique<Sources>(options.for_sources());
  HEDGE_TRY(Grammar grammar, read_schema(*sources, paths, options));
  Console(arguments).report(notices_of(*sources, sources->warnings(), Tone::warning));
  return Schema{std::move(sources), std::move(grammar)};
}

}  // namespace hedge::compiler
