#include "compiler/load/schema.h"

#include <llvm/ADT/DenseSet.h>
#include <unistd.h>

#include "compiler/automata/stepwise/content_size.h"
#include "compiler/context_free/build_program.h"
#include "compiler/context_free/pushdown.h"
#include "compiler/frontend/dtd/read_dtd.h"
#include "compiler/frontend/relaxng/read_relaxng.h"
#include "compiler/frontend/terms/term_formats.h"
#include "compiler/frontend/trees/read_trees.h"
#include "compiler/frontend/xsd/read_xsd.h"
#include "compiler/load/language.h"
#include "compiler/load/rule_sets.h"
#include "compiler/tables/add_extension.h"
#include "compiler/tables/build_tables.h"
#include "compiler/terms/regular_grammars.h"

namespace hedge::compiler {
namespace {

// The files that the caller named, each once, by the part that they play.
struct GivenFiles {
  std::vector<FileId> grammar;
  Language language = Language::xsd;  // of the grammar
  std::vector<FileId> rules;
};

// A URL goes through the catalogs.
llvm::Expected<FileId> open_given(Sources& sources, const std::string& path) {
  const bool is_url = path.starts_with("urn:") || path.starts_with("file:") ||
                      path.find("://") != std::string::npos;
  return is_url && ::access(path.c_str(), F_OK) != 0 ? sources.open_reference({}, path)
                                                     : sources.open(path);
}

llvm::Expected<GivenFiles> open_all_given(Sources& sources, std::span<const std::string> paths) {
  GivenFiles given;
  llvm::DenseSet<std::size_t> seen;
  for (const std::string& path : paths) {
    HEDGE_TRY(const FileId file, open_given(sources, path));
    HEDGE_TRY(const Language language, detect_language(sources, file));
    if (!seen.insert(index_of(file)).second) continue;
    if (language == Language::schematron) {
      given.rules.push_back(file);
      continue;
    }
    if (!given.grammar.empty() && (language != Language::xsd || given.language != Language::xsd)) {
      const bool is_first = given.language != Language::xsd;
      return load_error(LoadError::Cause::wrong_request,
                        format("only XSD files join into one schema, and '{0}' is {1}",
                               is_first ? sources[given.grammar[0]].path : path,
                               name_of(is_first ? given.language : language)));
    }
    given.language = language;
    given.grammar.push_back(file);
  }
  return given;
}

llvm::Expected<Grammar> read_terms(Schema& schema, FileId file, Language language) {
  auto read = std::make_shared<terms::TermSchema>();
  if (language == Language::pdta) {
    HEDGE_TRY(read->automaton, terms::read_pdta(*schema.sources, file));
  }
  HEDGE_TRY(read->grammar, read->automaton              ? terms::to_grammar(*read->automaton)
                           : language == Language::cftg ? terms::read_cftg(*schema.sources, file)
                                                        : terms::read_cfg(*schema.sources, file));
  schema.terms = read;
  return terms::regular_cover(read->grammar);
}

llvm::Expected<Grammar> read_grammar(Schema& schema, const GivenFiles& given,
                                     const LoadOptions& options) {
  Sources& sources = *schema.sources;
  const FileId first = given.grammar.front();
  switch (given.language) {
    case Language::xsd: return read_xsd(sources, given.grammar, options.xsd_version);
    case Language::relaxng: return read_relaxng(sources, first, {options.id_checks});
    case Language::dtd: return read_dtd(sources, first);
    case Language::timbuk: return read_timbuk(sources, first);
    case Language::rtg: return read_rtg(sources, first);
    case Language::cftg:
    case Language::cfg:
    case Language::pdta: return read_terms(schema, first, given.language);
    case Language::schematron: break;
  }
  llvm_unreachable("every language has a front end");
}

llvm::Error read_parts(Schema& schema, std::span<const std::string> paths,
                       const LoadOptions& options) {
  HEDGE_TRY(const GivenFiles given, open_all_given(*schema.sources, paths));
  schema.has_grammar = !given.grammar.empty();
  if (schema.has_grammar) {
    HEDGE_TRY(schema.grammar, read_grammar(schema, given, options));
  }
  const bool has_annotations =
      given.language == Language::xsd || given.language == Language::relaxng;
  return read_rules(schema, given.rules,
                    has_annotations ? given.grammar : std::span<const FileId>(), options);
}

llvm::Error read_parts(Schema& schema, const Dtd& dtd, std::span<const std::string> rule_paths,
                       const LoadOptions& options) {
  HEDGE_TRY(schema.grammar, read_dtd(*schema.sources, dtd));
  std::vector<FileId> files;
  for (const std::string& path : rule_paths) {
    HEDGE_TRY(files.emplace_back(), open_given(*schema.sources, path));
  }
  return read_rules(schema, files, {}, options);
}

// Every schema passes here, so the limits hold however it was named.
llvm::Expected<Schema> within_limits(Schema schema, const LoadOptions& options) {
  llvm::Error error = check_content_size(schema.grammar, options.max_nesting);
  if (error) return schema_failure(*schema.sources, std::move(error));
  return schema;
}

}  // namespace

bool Schema::is_context_free() const { return terms != nullptr && !terms->grammar.is_regular(); }

std::vector<Notice> Schema::warnings() const {
  return notices_of(*sources, sources->warnings(), Tone::warning);
}

llvm::Expected<Schema> read_schema(std::unique_ptr<Sources> sources,
                                   std::span<const std::string> paths, const LoadOptions& options) {
  if (paths.empty()) return load_error(LoadError::Cause::wrong_request, "no schema is given");
  Schema schema{std::move(sources)};
  llvm::Error error = read_parts(schema, paths, options);
  if (error) return schema_failure(*schema.sources, std::move(error));
  return within_limits(std::move(schema), options);
}

llvm::Expected<Schema> read_schema(std::unique_ptr<Sources> sources, const Dtd& dtd,
                                   std::span<const std::string> rule_paths,
                                   const LoadOptions& options) {
  Schema schema{std::move(sources)};
  llvm::Error error = read_parts(schema, dtd, rule_paths, options);
  if (error) return schema_failure(*schema.sources, std::move(error));
  return within_limits(std::move(schema), options);
}

std::string compile_tables(Schema& schema) {
  std::string tables = compile_tables(std::move(schema.grammar), *schema.sources);
  if (schema.is_context_free()) {
    add_extension(tables, ExtensionKind::context_free,
                  terms::build_program(schema.terms->grammar).bytes);
  }
  if (!schema.rules.empty()) add_extension(tables, ExtensionKind::rules, schema.rules);
  return tables;
}

}  // namespace hedge::compiler
