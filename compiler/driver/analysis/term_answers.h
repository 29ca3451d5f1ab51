// What inspect, sample and diff say of transducers, context-free grammars and pushdown automata.
#pragma once

#include <string>
#include <vector>

#include "compiler/analysis/inclusion/diff.h"
#include "compiler/driver/schema.h"

namespace hedge::compiler {

// By all of a schema. DocumentValidator knows only its regular grammar.
hedge_verdict verdict_of(const CompiledSchema& schema, std::string_view document);

llvm::Expected<std::string> inspect_transducer(const Arguments& arguments);

// These take a schema that has `terms`.
llvm::Expected<std::string> inspect_term_schema(const Arguments& arguments, const Schema& schema);
llvm::Expected<std::vector<std::string>> sample_term_schema(const Arguments& arguments,
                                                            const Schema& schema);
// Inclusion in the other direction is not decidable.
Diff diff_term_schema(const Arguments& arguments, const Schema& before, const Schema& now);

}  // namespace hedge::compiler
