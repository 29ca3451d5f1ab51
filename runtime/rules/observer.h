// The extension that runs a schema's rules. It builds the document's tree in the pass that checks
// the grammar, and runs the rules when the document ends.
#pragma once

#include <hedge/hedge.h>

#include <string_view>

#include "runtime/format/extensions.h"

// A hedge::MakeExtension, for the bytes that format.h describes.
extern "C" hedge::Extension* hedgert_make_rules(std::string_view program,
                                                const hedge_options& options);
