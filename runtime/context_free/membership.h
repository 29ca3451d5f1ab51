// Checks that a document is a tree of a context-free grammar.
#pragma once

#include "runtime/format/extensions.h"

// `program` is the block of runtime/context_free/program.h.
extern "C" hedge::Extension* hedgert_make_context_free(std::string_view program,
                                                       const hedge_options& options);
