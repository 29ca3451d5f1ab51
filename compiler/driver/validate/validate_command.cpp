// hedgec validate. The runtime's command-line code reads the documents and reports on them; this
// adds what needs the compiler: schemas, catalogs, and the choice of engine.
#include <llvm/ADT/ScopeExit.h>
#include <llvm/Support/BuryPointer.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "compiler/driver/command.h"
#include "compiler/driver/schema.h"
#include "compiler/driver/validate/validation_job.h"
#include "compiler/load/language.h"
#include "compiler/load/large_stack.h"
#include "runtime/cli/batch/batch.h"

namespace hedge::compiler {
namespace {

constexpr Option validate_options[] = {
    {"schema", "SCHEMA", "judge by this schema alone; repeat it for several XSD files", 's'},
    {"also-schema", "SCHEMA", "a further schema, in any language, that documents must pass too"},
    {"also-named", "", "documents must pass the schemas that they name too"},
    {"no-cache", "", "neither use nor keep compiled schemas on disk"},
};

llvm::Error read_settings(const Arguments& arguments, cli::Settings& settings) {
  settings.colour = cli::wants_colour("auto");
  for (const Arguments::Given& given : arguments.given()) {
    if (cli::Text problem;
        !cli::apply_option(given.option, given.value.c_str(), settings, problem)) {
      return usage_error(std::string(problem.view()));
    }
  }
  return llvm::Error::success();
}

std::uint64_t size_of(const cli::Document& document) {
  constexpr std::uint64_t usual_compression = 10;
  struct stat status;
  const int problem = document.origin == cli::Document::Origin::standard_input
                          ? ::fstat(STDIN_FILENO, &status)
                          : ::stat(document.path, &status);
  if (problem != 0 || !S_ISREG(status.st_mode)) return 0;
  return static_cast<std::uint64_t>(status.st_size) *
         (cli::has_compressed_suffix(document.path) ? usual_compression : 1);
}

Workload measure_workload(const cli::Documents& documents, std::size_t threads) {
  // Asking for a small file's size costs a sixth of validating it, so a sample stands for many.
  constexpr std::size_t most_files_measured = 2000;
  const std::size_t step = 1 + documents.size() / most_files_measured;
  std::uint64_t bytes = 0;
  for (std::size_t i = 0; i < documents.size(); i += step) {
    bytes += size_of(documents[i]) * std::min(step, documents.size() - i);
  }
  return {bytes, cli::count_cores() > threads};
}

// A fault of the schema is said once. A format for programs also gives it as each document's.
llvm::Error load_given_schema(const std::vector<std::string>& paths, const Console& console,
                              Validation& validation) {
  const cli::Settings& settings = validation.settings;
  const SchemaOrFailure& given =
      validation.given.emplace_back(SchemaOrFailure::of(validation.loader.compile(paths)));
  if (given.schema) {
    if (settings.warnings) console.report(given.schema->warnings());
    if (settings.engine != cli::Engine::native) return llvm::Error::success();
    console.show_status("generating code...");
    const auto wipe = llvm::make_scope_exit([&] { console.show_status(""); });
    return given.schema->generate_code();
  }
  const LoadError& failed = *given.failure;
  if (failed.cause == LoadError::Cause::wrong_request || settings.format == cli::Format::text) {
    return llvm::make_error<LoadError>(failed);
  }
  console.report(failed.notices);
  return llvm::Error::success();
}

llvm::Error load_given_schemas(const Arguments& arguments, Validation& validation) {
  const bool has_further = arguments.has("also-schema") || arguments.has("also-named");
  if (has_further && !arguments.has("schema")) {
    return usage_error("--also-schema and --also-named add to a --schema, and none is given");
  }
  if (has_further && arguments.has("record")) return usage_error("--record takes only one schema");
  if (validation.settings.well_formed) return llvm::Error::success();
  validation.documents_name_schemas = !arguments.has("schema") || arguments.has("also-named");
  if (!arguments.has("schema")) return llvm::Error::success();
  HEDGE_CHECK(load_given_schema(arguments.values("schema"), Console(arguments), validation));
  for (const std::string& path : arguments.values("also-schema")) {
    HEDGE_CHECK(load_given_schema({path}, Console(arguments), validation));
  }
  return llvm::Error::success();
}

// Jing and others take the schema as their first operand.
void suggest_schema_option(const Arguments& arguments) {
  const std::vector<std::string>& operands = arguments.operands();
  if (arguments.has("schema") || arguments.has("well-formed") || operands.empty() ||
      !has_schema_suffix(operands.front())) {
    return;
  }
  const Notice note{Tone::note,
                    format("'{0}' was read as a document; 'validate -s {0}' judges by it, "
                           "and 'check {0}' checks it",
                           operands.front())};
  Console(arguments).report({&note, 1});
}

llvm::Expected<Exit> validate(const Arguments& arguments) {
  cli::Settings settings;
  HEDGE_CHECK(read_settings(arguments, settings));
  std::vector<const char*> operands;
  for (const std::string& operand : arguments.operands()) operands.push_back(operand.c_str());
  cli::Documents documents(settings);
  if (cli::Text problem; !documents.gather(operands, problem)) {
    return usage_error(std::string(problem.view()));
  }

  HEDGE_TRY(Loader loader, make_loader(arguments));
  const std::size_t stack_size = stack_size_for(loader.options().max_nesting);
  const std::size_t threads = cli::count_threads(settings, documents);
  const auto measure = [&] { return measure_workload(documents, threads); };
  // Never destroyed, since that would wait for generated code which no document needs any more.
  Validation& validation =
      *new Validation{settings, std::move(loader), {measure, threads, stack_size}};
  llvm::BuryPointer(&validation);
  HEDGE_CHECK(load_given_schemas(arguments, validation));
  const auto work = [](cli::Worker& worker, void* shared) {
    ValidationJob job(*static_cast<Validation*>(shared), worker.validator());
    worker.run(job);
  };
  Exit status = cli::validate_all({"hedgec", work, &validation, stack_size}, settings, documents);
  if (status != Exit::success) suggest_schema_option(arguments);
  for (const SchemaOrFailure& given : validation.given) {
    if (given.failure) status = std::max(status, exit_status_for(*given.failure));
  }
  return status;
}

}  // namespace

Command validate_command() {
  return {"validate",
          "[-s SCHEMA]... DOCUMENT...",
          "Validate documents",
          "A document is a file, a folder, an archive, or '-' for standard input. Without\n"
          "--schema it names its own, by DOCTYPE, xsi:schemaLocation or <?xml-model?>.\n"
          "The network is never used.\n\n"
          "Examples:\n"
          "  hedgec validate -s order.xsd order.xml\n"
          "  hedgec validate -s book.rnc --include='*.dbk' chapters/\n"
          "  hedgec validate --format=json --catalog=catalog.xml *.xml\n"
          "  git ls-files '*.xml' | hedgec validate --well-formed --files-from=-\n\n"
          "Exit status: 0 valid, 1 invalid or malformed, 2 unreadable or a wrong command\n"
          "line, 3 a bad schema, 4 a limit. The highest wins.\n",
          {{"Options", validate_options},
           {"", cli::validation_options()},
           schema_option_group(),
           rule_option_group(),
           {"Limits (a number may end in K, M or G)", cli::limit_options()}},
          validate};
}

}  // namespace hedge::compiler
