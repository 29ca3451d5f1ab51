// A command of hedgec: its help, its options, and the function that runs it. main.cpp lists them.
#pragma once

#include <llvm/Support/Error.h>

#include <span>
#include <string_view>
#include <vector>

#include "compiler/driver/arguments.h"
#include "compiler/driver/console.h"

namespace hedge::compiler {

struct OptionGroup {
  std::string_view heading;
  std::span<const Option> options;
};

struct Command {
  std::string_view name;
  std::string_view usage;           // what follows the name
  std::string_view summary;         // one line, for the list of commands
  std::string_view details;         // whole lines, with the examples
  std::vector<OptionGroup> groups;  // besides cli::general_options()
  // An error is printed, and gives the exit status: see Failure.
  llvm::Expected<Exit> (*run)(const Arguments& arguments);
};

Command validate_command();
Command check_command();
Command compile_command();
Command inspect_command();
Command diff_command();
Command sample_command();
Command combine_command();
Command transform_command();
Command convert_command();
Command xpath_command();

}  // namespace hedge::compiler
