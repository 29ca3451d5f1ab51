// hedgec combine: one schema for the documents of either, of both, or of one and not the other.
#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/Path.h>

#include "compiler/analysis/algebra/combine.h"
#include "compiler/analysis/documents/derived_grammars.h"
#include "compiler/driver/analysis/analysis_options.h"
#include "compiler/driver/analysis/conversion.h"
#include "compiler/driver/output_files.h"
#include "compiler/frontend/relaxng/write_relaxng.h"
#include "compiler/frontend/trees/write_rtg.h"

namespace hedge::compiler {
namespace {

// The first three are in the order of Operation.
constexpr Option combine_options[] = {
    {"union", "", "the documents of A or of B"},
    {"intersection", "", "the documents of both"},
    {"difference", "", "the documents of A that B rejects"},
    {"complement", "", "all the documents that A rejects"},
    {"output", "FILE", "where to write the schema, instead of standard output", 'o'},
    {"ignore-xsi-type", "", "read XSD schemas as if they did not allow xsi:type"},
    {"no-keys", "", "leave out IDs, references, identity constraints and assertions"},
    root_option,
    budget_option,
};
constexpr std::size_t operation_count = 4;

llvm::Expected<Grammar> load(const Arguments& arguments, std::size_t which) {
  HEDGE_TRY(Schema schema, load_rooted_schema(arguments, {&arguments.operands()[which], 1}));
  // The result has lines of its own.
  for (Definition& definition : schema.grammar.definitions) definition.location = {};
  return arguments.has("no-keys") ? without_keys(std::move(schema.grammar))
                                  : std::move(schema.grammar);
}

llvm::Expected<Combination> operate(const Arguments& arguments) {
  const auto is_given = [&](const Option& option) { return arguments.has(option.name); };
  const std::span<const Option> operations(combine_options, operation_count);
  if (llvm::count_if(operations, is_given) != 1) {
    return usage_error("give one of --union, --intersection, --difference and --complement");
  }
  const Option& operation = *llvm::find_if(operations, is_given);
  const bool is_unary = operation.name == "complement";
  if (arguments.operands().size() != (is_unary ? 1 : 2)) {
    return usage_error(
        format("--{0} takes {1}", operation.name, is_unary ? "one schema" : "two schemas"));
  }
  HEDGE_TRY(const Grammar first, load(arguments, 0));
  HEDGE_TRY(const Grammar second, is_unary ? Grammar() : load(arguments, 1));
  HEDGE_TRY(const DiffOptions wanted, comparison_options(arguments, first));
  llvm::Expected<Combination> result =
      is_unary
          ? complement(first, wanted)
          : combine(static_cast<Operation>(&operation - combine_options), first, second, wanted);
  if (!result) return schema_failure(Sources(), result.takeError());
  return result;
}

llvm::Expected<Exit> run_combine(const Arguments& arguments) {
  const std::string path = arguments.value("output", "-");
  const std::string suffix = llvm::sys::path::extension(path).lower();
  if (llvm::is_contained({".xsd", ".dtd", ".timbuk"}, suffix)) {
    return usage_error(format("combine writes .rng, .rnc or .rtg, not {0}", suffix));
  }
  HEDGE_TRY(Combination result, operate(arguments));
  std::optional<std::string> text;
  if (suffix != ".rtg") {
    const RelaxNgSyntax syntax = suffix == ".rnc" ? RelaxNgSyntax::compact : RelaxNgSyntax::xml;
    if (llvm::Error refusal = write_relaxng(result.grammar, syntax).moveInto(text)) {
      if (suffix == ".rnc") return schema_failure(Sources(), std::move(refusal));
      const std::string why = diagnostics_of(std::move(refusal)).front().message;
      const std::string warning = format(
          "RELAX NG cannot express the result, so '{0}' is a tree grammar, which only hedgec reads",
          path);
      if (suffix == ".rng") result.warnings.push_back({{}, warning, {{{}, why}}});
    }
  }
  if (!text) {
    text = write_rtg(result.grammar);
    HEDGE_CHECK(check_readable(*text, arguments));
  }
  Console(arguments).report(notices_of(Sources(), result.warnings, Tone::warning));
  HEDGE_CHECK(write_file(path, *text));
  return Exit::success;
}

}  // namespace

Command combine_command() {
  return {"combine",
          "A [B]",
          "Write the union, intersection, difference or complement of schemas",
          "The result is RELAX NG where that can express it, and otherwise a tree grammar,\n"
          "as it always is for a file named *.rtg. Every command reads both.\n\n"
          "Examples:\n"
          "  hedgec combine --intersection standard.xsd profile.rnc -o house.rtg\n"
          "  hedgec combine --complement lists.rtg\n",
          {{"Options", combine_options}, schema_option_group()},
          run_combine};
}

}  // namespace hedge::compiler
