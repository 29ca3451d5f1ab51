// From the names of files to a grammar: finds out their language, and calls its front end.
#pragma once

#include <llvm/Support/Error.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "compiler/driver/catalogs.h"
#include "compiler/driver/command.h"
#include "compiler/grammar/grammar.h"
#include "compiler/source/sources.h"

namespace hedge::compiler {

// For the commands that read a schema: --catalog, --no-id-checks and --max-nesting.
OptionGroup schema_option_group();

struct SchemaOptions {
  static llvm::Expected<SchemaOptions> from(const Arguments& arguments);
  SourceOptions for_sources() const;

  std::shared_ptr<Catalogs> catalogs;
  bool id_checks = true;
  std::uint32_t max_nesting = 0;
};

std::uint32_t max_nesting_of(const Arguments& arguments);

// Several files must all be XSD. The error is a Failure, which holds the warnings too.
llvm::Expected<Grammar> read_schema(Sources& sources, std::span<const std::string> paths,
                                    const SchemaOptions& options);

struct Schema {
  std::unique_ptr<Sources> sources;
  Grammar grammar;
};

// All that a command needs: applies the options, reads the schema, and prints its warnings.
llvm::Expected<Schema> load_schema(const Arguments& arguments, std::span<const std::string> paths);

}  // namespace hedge::compiler
