// What the threads of `hedgec validate` share.
#pragma once

#include "compiler/driver/cache.h"
#include "compiler/driver/engine_choice.h"
#include "compiler/driver/schema.h"
#include "compiler/driver/schema_shelf.h"
#include "runtime/cli/options.h"

namespace hedge::compiler {

struct Validation {
  const cli::Settings& settings;
  SchemaOptions options;
  Cache cache;
  EngineChoice engine_choice;
  SchemaOrFailure given = {};  // by --schema; neither if there is none
  SchemaShelf named = {};
};

}  // namespace hedge::compiler
