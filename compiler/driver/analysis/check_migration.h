// hedgec check T --from OLD --to NEW
#pragma once

#include "compiler/driver/command.h"

namespace hedge::compiler {

OptionGroup migration_option_group();

// Whether the arguments are about a transformation, and not about a schema.
bool is_about_transformation(const Arguments& arguments);
// Without --from and --to, it only reads the transformation.
llvm::Expected<Exit> check_transformation(const Arguments& arguments);

}  // namespace hedge::compiler
