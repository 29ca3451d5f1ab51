// Type checking of transducers on terms. The inputs that have an output which a schema rejects form
// a regular language, and the search is for a term in both that language and the old schema.
// Tests: test/terms.
#pragma once

#include <cstdint>

#include "compiler/grammar/grammar.h"
#include "compiler/terms/devices.h"

namespace hedge::compiler::terms {

// A term of `from`, in `trees`, with an output that `to` rejects, or none. Keys play no part. It is
// a limit error if that cannot be told.
llvm::Expected<TermId> find_failing_input(const Transducer& transducer, const Grammar& from,
                                          const Grammar& to, Terms& trees, std::uint64_t budget);

}  // namespace hedge::compiler::terms
