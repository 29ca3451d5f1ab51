// hedgec check: is the schema itself correct?
#include <llvm/ADT/StringExtras.h>

#include "compiler/driver/command.h"
#include "compiler/driver/schema.h"

namespace hedge::compiler {
namespace {

llvm::Expected<Exit> check(const Arguments& arguments) {
  HEDGE_CHECK(load_schema(arguments, arguments.operands()).takeError());
  Console(arguments).tell(llvm::join(arguments.operands(), ", ") + ": the schema is correct");
  return Exit::success;
}

}  // namespace

Command check_command() {
  return {"check",
          "SCHEMA...",
          "Check that a schema is itself correct",
          "Several XSD files form one schema. The exit status is 0 if it is correct, 3 if\n"
          "it is not.\n\n"
          "Examples:\n"
          "  hedgec check order.xsd\n"
          "  hedgec check --no-id-checks book.rnc\n",
          {schema_option_group()},
          check};
}

}  // namespace hedge::compiler
