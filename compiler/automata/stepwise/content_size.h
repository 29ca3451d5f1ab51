// Patterns share their parts and automata cannot, so a few definitions that each use the one before
// twice can stand for billions of states.
#pragma once

#include <cstdint>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

// A limit error if the contents, written out, nest more parts than `max_nesting` allows: a
// thousand for each level. Also if the large ones together need four times as many transitions.
// Its own cost is within that.
llvm::Error check_content_size(const Grammar& grammar, std::uint32_t max_nesting);

}  // namespace hedge::compiler
