#include "compiler/driver/schema.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstdlib>

namespace hedge::compiler {
namespace {

constexpr Option schema_options[] = {
    {"catalog", "PATH", "an OASIS XML catalog, besides XML_CATALOG_FILES and the system's"},
    {"no-catalogs", "", "use neither XML_CATALOG_FILES nor the system's catalog"},
    {"java-escapes", "", "let patterns escape any punctuation, such as \\/ and \\$, as Java does"},
    {"xsd-version", "auto|1.0|1.1", "auto reads a schema as XSD 1.1 only if it needs that"},
    {"no-id-checks", "", "skip RELAX NG's checks of IDs"},
    {"max-nesting", "N", "the limit on nesting in a schema"},
};

constexpr Option rule_options[] = {
    {"phase", "ID", "the rule sets' phase, or #ALL (default: each one's own default)"},
    {"param", "NAME=VALUE", "a string in place of a rule set's variable; may be repeated"},
    {"no-rules", "", "leave out the rules that a grammar embeds or a document names"},
};

llvm::Error read_rule_options(const Arguments& arguments, LoadOptions& options) {
  if (arguments.has("no-rules")) options.rules = RuleUse::given_only;
  options.phase = arguments.value("phase");
  for (const std::string& given : arguments.values("param")) {
    const std::size_t equals = given.find('=');
    if (equals == 0 || equals == std::string::npos) {
      return usage_error(format("--param takes NAME=VALUE, not '{0}'", given));
    }
    options.parameters[given.substr(0, equals)] = given.substr(equals + 1);
  }
  return llvm::Error::success();
}

std::string environment_variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

std::string cache_folder() {
  if (std::string own = environment_variable("HEDGEC_CACHE_DIR"); !own.empty()) return own;
  const std::string all = environment_variable("XDG_CACHE_HOME");
  if (all.starts_with('/')) return all + "/hedgec";
  const std::string home = environment_variable("HOME");
  return home.starts_with('/') ? home + "/.cache/hedgec" : "";
}

Cache cache_for(const Arguments& arguments) {
  struct stat program;
  if (arguments.has("no-cache") || !environment_variable("HEDGEC_NO_CACHE").empty() ||
      ::stat("/proc/self/exe", &program) != 0) {
    return {};
  }
  // Building or installing the program changes these, and they cost one system call.
  std::string build = format("{0} {1} {2} {3}.{4} ", cli::version(), program.st_ino,
                             program.st_size, program.st_ctim.tv_sec, program.st_ctim.tv_nsec);
  std::uint64_t least_milliseconds = 0;
  if (!cli::parse_number(environment_variable("HEDGEC_CACHE_AFTER_MS"), least_milliseconds)) {
    least_milliseconds = 3;
  }
  return {cache_folder(), std::move(build), least_milliseconds};
}

CatalogFiles catalogs_for(const Arguments& arguments) {
  CatalogFiles files;
  if (!arguments.has("no-catalogs")) files = system_catalogs(std::getenv("XML_CATALOG_FILES"));
  files.required = arguments.values("catalog");
  return files;
}

}  // namespace

OptionGroup schema_option_group() { return {"Reading schemas", schema_options}; }

OptionGroup rule_option_group() { return {"Schematron", rule_options}; }

std::uint32_t max_nesting_of(const Arguments& arguments) {
  const std::uint64_t wanted = arguments.number("max-nesting", default_max_nesting);
  return static_cast<std::uint32_t>(std::min<std::uint64_t>(wanted, UINT32_MAX));
}

std::string installation_folder() {
  const std::string program = llvm::sys::fs::getMainExecutable("hedgec", nullptr);
  return llvm::sys::path::parent_path(llvm::sys::path::parent_path(program)).str();
}

llvm::Expected<Loader> make_loader(const Arguments& arguments, LoadOptions options) {
  if (max_nesting_of(arguments) == 0) return usage_error("--max-nesting must be at least 1");
  LoaderSetup setup;
  setup.options = std::move(options);
  if (setup.options.rules != RuleUse::left_out)
    HEDGE_CHECK(read_rule_options(arguments, setup.options));
  setup.options.max_nesting = max_nesting_of(arguments);
  setup.options.id_checks = !arguments.has("no-id-checks");
  setup.options.java_escapes = arguments.has("java-escapes");
  if (const std::string version = arguments.value("xsd-version", "auto"); version != "auto") {
    setup.options.xsd_version = version == "1.1" ? XsdVersion::v1_1 : XsdVersion::v1_0;
  }
  setup.catalogs = catalogs_for(arguments);
  setup.cache = cache_for(arguments);
  setup.generator = CodeGenerator::installed_in(installation_folder());
  setup.sink = [console = Console(arguments)](std::span<const Notice> notices) {
    console.report(notices);
  };
  setup.has_large_stacks = true;
  return Loader::create(std::move(setup));
}

llvm::Expected<Schema> load_schema(const Arguments& arguments, std::span<const std::string> paths) {
  HEDGE_TRY(const Loader loader, make_loader(arguments, {.rules = RuleUse::left_out}));
  HEDGE_TRY(Schema schema, loader.read(paths));
  Console(arguments).report(schema.warnings());
  return schema;
}

}  // namespace hedge::compiler
