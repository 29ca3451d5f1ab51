// What the threads of `hedgec validate` share.
#pragma once

#include <vector>

#include "compiler/load/engine_choice.h"
#include "compiler/load/loader.h"
#include "compiler/load/named/schema_store.h"
#include "runtime/cli/options.h"

namespace hedge::compiler {

struct Validation {
  const cli::Settings& settings;
  Loader loader;
  EngineChoice engine_choice;
  std::vector<SchemaOrFailure> given = {};  // by --schema, and then by each --also-schema
  bool documents_name_schemas = false;
  SchemaStore named = {};
};

}  // namespace hedge::compiler
