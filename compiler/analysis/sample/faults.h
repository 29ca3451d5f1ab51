// The mistakes that people make in documents, one at a time.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "compiler/analysis/documents/generator.h"

namespace hedge::compiler {

inline constexpr std::size_t fault_kind_count = 12;

// Makes one edit of a kind and describes it, fit for a comment; nothing if there is no place for
// it. The schema may well allow the result.
std::optional<std::string> make_fault(Node& root, std::size_t kind, const Grammar& grammar,
                                      RandomSource& random);

}  // namespace hedge::compiler
