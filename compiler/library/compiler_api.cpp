// The functions of <hedge/compiler.h>, over compiler/load. No exception leaves them.
// Tests: test/library.
#include <dlfcn.h>
#include <hedge/compiler.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/Support/ErrorHandling.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <cstdlib>
#include <cstring>
#include <new>

#include "compiler/library/generation_gate.h"
#include "compiler/library/load_report.h"
#include "compiler/library/loaded_schema.h"
#include "compiler/library/saved_schema.h"
#include "runtime/cli/report.h"

namespace compiler = hedge::compiler;

struct hedge_loader {
  compiler::LoadOptions options;
  std::vector<std::string> catalogs;
  bool has_system_catalogs = true;
  hedge_engine engine = HEDGE_ENGINE_AUTO;
  hedge_resolver resolver = nullptr;
  void* resolver_user = nullptr;
  bool has_lost_setting = false;  // for lack of memory
  compiler::LoadReport report;
};

namespace hedge::compiler {
namespace {

using CompileWith =
    llvm::function_ref<llvm::Expected<std::shared_ptr<CompiledSchema>>(const Loader&)>;

// The folder that holds the library's `lib`. The library's own name may be a relative path, so it
// is resolved as the library is loaded, before the program can change its folder.
const std::string& library_prefix() {
  static const std::string& prefix = *new std::string([] {
    Dl_info library;
    llvm::SmallString<256> path;
    if (::dladdr(reinterpret_cast<void*>(&library_prefix), &library) == 0 ||
        llvm::sys::fs::real_path(library.dli_fname, path)) {
      return std::string();
    }
    return llvm::sys::path::parent_path(llvm::sys::path::parent_path(path)).str();
  }());
  return prefix;
}

// The handler is that of our own copy of LLVM's support library, which would otherwise abort.
[[gnu::constructor]] void prepare_library() {
  llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { throw std::bad_alloc(); });
  library_prefix();
}

LoaderSetup setup_for(const hedge_loader& loader) {
  LoaderSetup setup;
  setup.options = loader.options;
  if (loader.has_system_catalogs)
    setup.catalogs = system_catalogs(std::getenv("XML_CATALOG_FILES"));
  setup.catalogs.required = loader.catalogs;
  if (!library_prefix().empty()) setup.generator = CodeGenerator::installed_in(library_prefix());
  if (loader.resolver == nullptr) return setup;
  setup.fetch = [&loader](const std::string& location) -> std::optional<std::string> {
    const void* bytes = "";
    std::size_t size = 0;
    if (loader.resolver(loader.resolver_user, location.c_str(), &bytes, &size) == 0) return {};
    return size == 0 ? std::string() : std::string(static_cast<const char*>(bytes), size);
  };
  return setup;
}

void generate_or_warn(CompiledSchema& schema, hedge_loader& loader) {
  std::string problem = "out of memory";
  const auto generate = [&] { problem = llvm::toString(schema.generate_code()); };
  if (llvm::Error error = LargeStackThread().start(stack_size_for(loader.options.max_nesting),
                                                   [&] { pass_generation_gate(generate); })) {
    problem = llvm::toString(std::move(error));
  }
  if (schema.code() != nullptr) return;
  const Notice warning{Tone::warning,
                       "the schema runs on its tables: " + problem.substr(0, problem.find('\n'))};
  loader.report.add({&warning, 1});
}

llvm::Expected<hedge_schema*> build_schema(hedge_loader& loader, CompileWith compile) {
  // The catalogs outlive this call, for the sake of documents. They then have nobody to warn.
  const auto report = std::make_shared<LoadReport*>(&loader.report);
  LoaderSetup setup = setup_for(loader);
  setup.sink = [weak = std::weak_ptr(report)](std::span<const Notice> notices) {
    if (const auto alive = weak.lock()) (*alive)->add(notices);
  };
  HEDGE_TRY(const Loader made, Loader::create(std::move(setup)));
  HEDGE_TRY(std::shared_ptr<CompiledSchema> compiled, compile(made));
  loader.report.add(compiled->warnings());
  if (loader.engine == HEDGE_ENGINE_NATIVE) generate_or_warn(*compiled, loader);
  return new LoadedSchema(std::move(compiled), made, loader.engine);
}

hedge_schema* load_and_report(hedge_loader& loader, CompileWith compile) {
  loader.report.clear();
  try {
    if (loader.has_lost_setting) throw std::bad_alloc();
    llvm::Expected<hedge_schema*> schema = build_schema(loader, compile);
    if (schema) return *schema;
    loader.report.fail(LoadError::of(schema.takeError()));
  } catch (const std::bad_alloc&) {
    loader.report.fail_for_lack_of_memory();
  }
  return nullptr;
}

void change_setting(hedge_loader* loader, llvm::function_ref<void()> change) {
  try {
    change();
  } catch (const std::bad_alloc&) {
    loader->has_lost_setting = true;
  }
}

const hedge_error* message_at(std::span<const hedge_error> list, size_t index) {
  return index < list.size() ? &list[index] : nullptr;
}

}  // namespace
}  // namespace hedge::compiler

hedge_loader* hedge_loader_new(void) {
  try {
    return new hedge_loader;
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

void hedge_loader_free(hedge_loader* loader) { delete loader; }

void hedge_loader_add_catalog(hedge_loader* loader, const char* path) {
  compiler::change_setting(loader, [&] { loader->catalogs.emplace_back(path); });
}

void hedge_loader_set_system_catalogs(hedge_loader* loader, int is_on) {
  loader->has_system_catalogs = is_on != 0;
}

void hedge_loader_set_id_checks(hedge_loader* loader, int is_on) {
  loader->options.id_checks = is_on != 0;
}

void hedge_loader_set_java_escapes(hedge_loader* loader, int is_on) {
  loader->options.java_escapes = is_on != 0;
}

void hedge_loader_set_max_nesting(hedge_loader* loader, uint32_t limit) {
  loader->options.max_nesting = limit == 0 ? compiler::default_max_nesting : limit;
}

void hedge_loader_set_phase(hedge_loader* loader, const char* phase) {
  compiler::change_setting(loader, [&] { loader->options.phase = phase == nullptr ? "" : phase; });
}

void hedge_loader_add_param(hedge_loader* loader, const char* name, const char* value) {
  compiler::change_setting(loader, [&] { loader->options.parameters[name] = value; });
}

void hedge_loader_set_no_rules(hedge_loader* loader, int is_on) {
  loader->options.rules = is_on != 0 ? compiler::RuleUse::given_only : compiler::RuleUse::all;
}

void hedge_loader_set_xsd_version(hedge_loader* loader, hedge_xsd_version version) {
  loader->options.xsd_version.reset();
  if (version == HEDGE_XSD_1_0) loader->options.xsd_version = hedge::XsdVersion::v1_0;
  if (version == HEDGE_XSD_1_1) loader->options.xsd_version = hedge::XsdVersion::v1_1;
}

void hedge_loader_set_engine(hedge_loader* loader, hedge_engine engine) { loader->engine = engine; }

void hedge_loader_set_resolver(hedge_loader* loader, hedge_resolver resolver, void* user) {
  loader->resolver = resolver;
  loader->resolver_user = user;
}

hedge_schema* hedge_schema_load(hedge_loader* loader, const char* const* files, size_t count) {
  return compiler::load_and_report(*loader, [&](const compiler::Loader& made) {
    return made.compile(std::vector<std::string>(files, files + count));
  });
}

void hedge_schema_free(hedge_schema* schema) {
  delete static_cast<compiler::LoadedSchema*>(schema);
}

hedge_verdict hedge_loader_verdict(const hedge_loader* loader) { return loader->report.verdict(); }

size_t hedge_loader_error_count(const hedge_loader* loader) {
  return loader->report.errors().size();
}

const hedge_error* hedge_loader_error_at(const hedge_loader* loader, size_t index) {
  return compiler::message_at(loader->report.errors(), index);
}

size_t hedge_loader_warning_count(const hedge_loader* loader) {
  return loader->report.warnings().size();
}

const hedge_error* hedge_loader_warning_at(const hedge_loader* loader, size_t index) {
  return compiler::message_at(loader->report.warnings(), index);
}

size_t hedge_schema_save(const hedge_schema* schema, void* buffer, size_t size) {
  return compiler::save_tables({schema->tables, schema->tables_size},
                               {static_cast<char*>(buffer), size});
}

hedge_schema* hedge_schema_restore(hedge_loader* loader, const void* bytes, size_t size) {
  using Compiled = llvm::Expected<std::shared_ptr<compiler::CompiledSchema>>;
  return compiler::load_and_report(*loader, [&](const compiler::Loader& made) -> Compiled {
    HEDGE_TRY(std::string tables,
              compiler::restore_tables({static_cast<const char*>(bytes), size}));
    return made.make_compiled(std::move(tables), {});
  });
}

int hedge_schema_has_code(const hedge_schema* schema) {
  if (schema->host == nullptr) return schema->native != nullptr ? 1 : 0;
  return static_cast<const compiler::LoadedSchema*>(schema)->compiled().code() != nullptr ? 1 : 0;
}

size_t hedge_error_to_json(const hedge_error* error, char* buffer, size_t size) {
  hedge::cli::Text text;
  hedge::cli::write_json_error(text, *error);
  if (size != 0) buffer[text.view().copy(buffer, size - 1)] = '\0';
  return text.size();
}

const char* hedge_version(void) { return HEDGE_VERSION; }
