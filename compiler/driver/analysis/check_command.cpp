// hedgec check: is the schema itself correct?
#include <llvm/ADT/StringExtras.h>

#include "compiler/analysis/rules/advice.h"
#include "compiler/driver/analysis/check_migration.h"
#include "compiler/driver/command.h"
#include "compiler/driver/schema.h"

namespace hedge::compiler {
namespace {

void advise_on_rules(const Schema& schema) {
  for (Diagnostic& warning : find_shadowed_rules(*schema.outline))
    schema.sources->warn(std::move(warning));
  if (!schema.has_grammar) return;
  for (Diagnostic& warning : find_impossible_paths(*schema.outline, schema.grammar))
    schema.sources->warn(std::move(warning));
}

llvm::Expected<Exit> check(const Arguments& arguments) {
  if (is_about_transformation(arguments)) return check_transformation(arguments);
  HEDGE_TRY(const Loader loader, make_loader(arguments, {.keeps_outline = true}));
  HEDGE_TRY(const Schema schema, loader.read(arguments.operands()));
  if (schema.outline != nullptr) advise_on_rules(schema);
  Console(arguments).report(schema.warnings());
  Console(arguments).tell(llvm::join(arguments.operands(), ", ") + ": the schema is correct");
  return Exit::success;
}

}  // namespace

Command check_command() {
  return {"check",
          "SCHEMA... | T --from OLD --to NEW",
          "Check that a schema is itself correct, or prove a migration",
          "Several XSD files form one schema. The exit status is 0 if it is correct, 3 if\n"
          "it is not. For a stylesheet or a transducer T, it is 0 if every output for every\n"
          "document of OLD is valid for NEW, 1 if not, and 4 if that cannot be told.\n\n"
          "Examples:\n"
          "  hedgec check order.xsd\n"
          "  hedgec check order.xsd order.sch     (warns of rules that can never fire)\n"
          "  hedgec check --no-id-checks book.rnc\n"
          "  hedgec check upgrade.xsl --from order-1.xsd --to order-2.xsd\n",
          {migration_option_group(), schema_option_group(), rule_option_group()},
          check};
}

}  // namespace hedge::compiler
