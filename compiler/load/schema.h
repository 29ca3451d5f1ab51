// The road from files to tables, in two steps. Loader takes it, and nothing else calls a front end.
#pragma once

#include <llvm/Support/Error.h>

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "compiler/grammar/grammar.h"
#include "compiler/load/notice.h"
#include "compiler/load/options.h"
#include "compiler/source/sources.h"

namespace hedge {
class Dtd;
}

namespace hedge::compiler {

namespace schematron {
struct Outline;
}

namespace terms {
struct TermSchema;
}

// All that a schema's files say, before it is compiled.
struct Schema {
  std::unique_ptr<Sources> sources;
  Grammar grammar = {};
  std::shared_ptr<const terms::TermSchema> terms = {};  // from a .cftg, .cfg or .pdta file
  bool has_grammar = true;                              // false if it is rule sets alone
  std::string rules = {};                               // compiled, or empty
  std::shared_ptr<schematron::Outline> outline = {};    // of the rules, if LoadOptions asks for it

  // If so, `grammar` accepts all the terms over its symbols, and only `terms` says which are valid.
  bool is_context_free() const;
  std::vector<Notice> warnings() const;
};

// Any number of the files may be rule sets. If several are not, they must all be XSD.
// An error holds the warnings too.
llvm::Expected<Schema> read_schema(std::unique_ptr<Sources> sources,
                                   std::span<const std::string> paths, const LoadOptions& options);
// A document's own DTD, as the reader has parsed it, and the rule sets that it names.
llvm::Expected<Schema> read_schema(std::unique_ptr<Sources> sources, const Dtd& dtd,
                                   std::span<const std::string> rule_paths,
                                   const LoadOptions& options);

// Uses up all of the schema but its sources.
std::string compile_tables(Schema& schema);

}  // namespace hedge::compiler
