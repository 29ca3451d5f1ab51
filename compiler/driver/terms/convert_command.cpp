// hedgec convert: the same language in another form, or the grammar of its yields.
#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/Path.h>

#include "compiler/context_free/build_program.h"
#include "compiler/context_free/pushdown.h"
#include "compiler/driver/analysis/analysis_options.h"
#include "compiler/driver/analysis/conversion.h"
#include "compiler/driver/output_files.h"
#include "compiler/frontend/terms/term_formats.h"
#include "compiler/terms/regular_grammars.h"
#include "compiler/terms/yield_algebra.h"

namespace hedge::compiler {
namespace {

constexpr Option convert_options[] = {
    {"output", "OUT", "the file to write, whose suffix picks the form", 'o'},
    {"restricted", "", "for .pdta: an automaton whose store is a word"},
    {"algebra", "yield", "convert the values that the trees of S have in the YIELD algebra"},
};

llvm::Expected<terms::TreeGrammar> tree_grammar_of(const Arguments& arguments, const Schema& schema,
                                                   terms::Keep keep) {
  if (schema.terms != nullptr && !arguments.has("root")) return schema.terms->grammar;
  if (schema.is_context_free()) return error_at({}, "--root is for regular schemas");
  HEDGE_TRY(const Grammar grammar, rooted(arguments, schema.grammar));
  return terms::to_tree_grammar(grammar, keep);
}

llvm::Expected<std::string> convert_terms(const Arguments& arguments, const Schema& schema,
                                          const std::string& suffix) {
  const bool has_algebra = arguments.has("algebra");
  const bool is_for_yields = !has_algebra && (suffix == ".cfg" || suffix == ".indexed");
  HEDGE_TRY(
      terms::TreeGrammar grammar,
      tree_grammar_of(arguments, schema, is_for_yields ? terms::Keep::yields : terms::Keep::trees));
  if (has_algebra) {
    if (!grammar.is_regular()) return error_at({}, "--algebra takes a regular grammar");
    HEDGE_TRY(grammar, terms::evaluate_yield_algebra(grammar));
  }
  if (suffix == ".cftg") return terms::write_cftg(grammar);
  if (suffix == ".cfg") {
    if (grammar.is_regular()) return terms::write_cfg(grammar);
    return error_at({}, "a nonterminal has parameters, so the yields need an .indexed grammar");
  }
  if (grammar.evaluation == terms::Evaluation::inside_out && !terms::has_one_language(grammar)) {
    return error_at({},
                    "a {0} file cannot say that arguments are evaluated inside-out, which "
                    "matters where a rule copies one or a nonterminal has no tree",
                    suffix);
  }
  if (suffix == ".indexed") return terms::write_indexed(terms::to_restricted(grammar));
  return terms::write_pdta(arguments.has("restricted") ? terms::to_restricted(grammar)
                                                       : terms::to_pushdown(grammar));
}

llvm::Expected<std::string> converted_text(const Arguments& arguments, const std::string& path) {
  const std::string suffix = llvm::sys::path::extension(path).lower();
  const bool is_regular = is_regular_target(path);
  if (!is_regular && !llvm::is_contained({".cftg", ".pdta", ".cfg", ".indexed"}, suffix)) {
    return usage_error(
        "give -o a file whose name ends in .rtg, .rng, .rnc, .timbuk, .cftg, .pdta, "
        ".cfg or .indexed");
  }
  if (arguments.has("restricted") && suffix != ".pdta")
    return usage_error("--restricted goes with .pdta");
  if (arguments.has("expression") && !is_regular) return usage_error("--expression goes with .rtg");
  if (arguments.has("algebra") && is_regular) return usage_error("--algebra goes with .cftg");
  HEDGE_TRY(const Schema schema, load_schema(arguments, arguments.operands()));
  if (is_regular && !schema.is_context_free()) return convert_regular(arguments, schema, path);
  if (is_regular)
    return failure(Exit::bad_schema, "a {0} file cannot say parameters or a pushdown store",
                   suffix);
  llvm::Expected<std::string> text = convert_terms(arguments, schema, suffix);
  if (!text) return schema_failure(*schema.sources, text.takeError());
  return text;
}

llvm::Expected<Exit> run_convert(const Arguments& arguments) {
  const std::string path = arguments.value("output");
  HEDGE_TRY(const std::string text, converted_text(arguments, path));
  HEDGE_CHECK(write_file(path, text));
  return Exit::success;
}

}  // namespace

Command convert_command() {
  return {"convert",
          "SCHEMA... -o OUT",
          "Write a schema, a grammar or an automaton in another form",
          "The suffix of OUT picks the form: .rtg, .rng, .rnc, .timbuk, .cftg or .pdta for\n"
          "the same language, and .cfg or .indexed for its yields. What the form cannot say\n"
          "is an error.\n\n"
          "Examples:\n"
          "  hedgec convert order.xsd -o order.rtg\n"
          "  hedgec convert --restricted balanced.cftg -o balanced.pdta\n",
          {{"Options", convert_options}, conversion_option_group(), schema_option_group()},
          run_convert};
}

}  // namespace hedge::compiler
