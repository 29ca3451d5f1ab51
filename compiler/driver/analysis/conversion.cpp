// Tests: test/relaxng/convert.test, test/trees/convert.test.
#include "compiler/driver/analysis/conversion.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/Path.h>

#include "compiler/analysis/documents/derived_grammars.h"
#include "compiler/analysis/inclusion/expand_selectors.h"
#include "compiler/analysis/inclusion/merge_grammars.h"
#include "compiler/driver/analysis/analysis_options.h"
#include "compiler/frontend/relaxng/write_relaxng.h"
#include "compiler/frontend/trees/write_rtg.h"
#include "compiler/frontend/trees/write_timbuk.h"

namespace hedge::compiler {
namespace {

constexpr Option conversion_options[] = {
    {"expression", "", "write an .rtg file as one tree expression, without rules"},
    {"ignore-xsi-type", "", "read an XSD schema as if it did not allow xsi:type"},
    {"no-keys", "", "leave out IDs, references, identity constraints and assertions"},
    {"content-only", "", "leave out a DTD's entities, defaults and rules on comments and prefixes"},
    root_option,
};

Grammar without_dtd_rules(const Grammar& grammar) {
  // Beside a grammar with namespaces, a DTD's prefixes become the namespaces that it gives them.
  Grammar result = merge_grammars(grammar, Grammar()).grammar;
  for (Definition& definition : result.definitions) {
    definition.spacing = Spacing::any;
    definition.needs_reader = false;
  }
  return result;
}

// What is left of the grammar under the options.
llvm::Expected<Grammar> narrowed(const Arguments& arguments, Grammar grammar) {
  HEDGE_TRY(grammar, rooted(arguments, std::move(grammar)));
  if (arguments.has("no-keys")) grammar = without_keys(std::move(grammar));
  if (arguments.has("content-only")) grammar = without_dtd_rules(grammar);
  if (arguments.has("ignore-xsi-type")) {
    for (std::vector<NamedContent>& selector : grammar.selectors) selector.clear();
  }
  return reduce(std::move(grammar));
}

llvm::Expected<std::string> write_as(const std::string& suffix, bool as_expression,
                                     Grammar grammar) {
  if (suffix == ".timbuk") return write_timbuk(grammar);
  if (as_expression) return write_tree_expression(without_selectors(std::move(grammar), true));
  if (suffix == ".rtg") return write_rtg(grammar);
  return write_relaxng(without_selectors(std::move(grammar), true),
                       suffix == ".rnc" ? RelaxNgSyntax::compact : RelaxNgSyntax::xml);
}

std::string lower_suffix(std::string_view path) { return llvm::sys::path::extension(path).lower(); }

}  // namespace

OptionGroup conversion_option_group() {
  return {"Options for regular schemas", conversion_options};
}

bool is_regular_target(std::string_view path) {
  return llvm::is_contained({".rtg", ".rng", ".rnc", ".timbuk"}, lower_suffix(path));
}

llvm::Expected<std::string> convert_regular(const Arguments& arguments, const Schema& schema,
                                            const std::string& output_path) {
  const std::string suffix = lower_suffix(output_path);
  const bool as_expression = arguments.has("expression");
  if (as_expression && suffix != ".rtg") return usage_error("--expression writes an .rtg file");
  HEDGE_TRY(Grammar grammar, narrowed(arguments, schema.grammar));
  llvm::Expected<std::string> text = write_as(suffix, as_expression, std::move(grammar));
  if (!text) return schema_failure(*schema.sources, text.takeError());
  if (suffix == ".rtg") HEDGE_CHECK(check_readable(*text, arguments));
  return text;
}

llvm::Error check_readable(const std::string& text, const Arguments& arguments) {
  HEDGE_TRY(const Loader loader, make_loader(arguments));
  return loader.read("the result", text).takeError();
}

}  // namespace hedge::compiler
