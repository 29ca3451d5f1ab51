// Sets up compiler/load as the command line and the environment say.
#pragma once

#include <llvm/Support/Error.h>

#include <cstdint>
#include <span>
#include <string>

#include "compiler/driver/command.h"
#include "compiler/load/loader.h"

namespace hedge::compiler {

// For the commands that read a schema, such as --catalog.
OptionGroup schema_option_group();

// For those that run rules: --phase, --param and --no-rules.
OptionGroup rule_option_group();

std::uint32_t max_nesting_of(const Arguments& arguments);

// The folder that holds this program's `bin`. The build tree and every installed one have the same
// shape.
std::string installation_folder();

// The command line fills in the rest of `options`.
llvm::Expected<Loader> make_loader(const Arguments& arguments, LoadOptions options = {});

// All that most commands need: reads the schema without its rules, and prints its warnings.
llvm::Expected<Schema> load_schema(const Arguments& arguments, std::span<const std::string> paths);

}  // namespace hedge::compiler
