// hedgec inspect: a schema at each stage of its compilation.
#include <llvm/ADT/StringSwitch.h>

#include "compiler/automata/pipeline.h"
#include "compiler/driver/command.h"
#include "compiler/driver/schema.h"
#include "compiler/trees/write_rtg.h"

namespace hedge::compiler {
namespace {

constexpr Option options[] = {
    {"stage", "grammar|hedge|stepwise|deterministic|minimal", "the stage to print"},
};

llvm::Expected<Exit> inspect(const Arguments& arguments) {
  HEDGE_TRY(Schema schema, load_schema(arguments, arguments.operands()));
  if (arguments.value("stage") == "grammar") {
    HEDGE_CHECK(Console(arguments).print(write_rtg(reduce(std::move(schema.grammar)))));
    return Exit::success;
  }
  const Stage stage = llvm::StringSwitch<Stage>(arguments.value("stage"))
                          .Case("hedge", Stage::hedge)
                          .Case("stepwise", Stage::stepwise)
                          .Case("deterministic", Stage::deterministic)
                          .Default(Stage::minimal);
  const Automata automata = build_automata(std::move(schema.grammar));
  HEDGE_CHECK(Console(arguments).print(print_stage(automata, stage)));
  return Exit::success;
}

}  // namespace

Command inspect_command() {
  return {"inspect",
          "SCHEMA...",
          "Show a schema's grammar and automata",
          "Examples:\n"
          "  hedgec inspect --stage=grammar order.xsd\n",
          {{"Options", options}, schema_option_group()},
          inspect};
}

}  // namespace hedge::compiler
