// Writes the terms of a module as the bytes of a program.
#pragma once

#include <string>

#include "compiler/xpath/terms/module.h"

namespace hedge::compiler::xpath {

std::string emit_program(Module& module);

}  // namespace hedge::compiler::xpath
