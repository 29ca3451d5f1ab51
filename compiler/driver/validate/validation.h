// What the threads of `hedgec validate` share.
#pragma once

#include "compiler/load/engine_choice.h"
#include "compiler/load/loader.h"
#include "compiler/load/named/schema_store.h"
#include "runtime/cli/options.h"

namespace hedge::compiler {

struct Validation {
  const cli::Settings& settings;
  Loader loader;
  EngineChoice engine_choice;
  SchemaOrFailure given = {};  // by --schema; neither if there is none
  SchemaStore named = {};
};

}  // namespace hedge::compiler
