// The errors for a schema that passes SourceOptions::max_nesting.
#pragma once

#include <cstddef>

#include "compiler/source/sources.h"
#include "compiler/support/setting.h"

namespace hedge::compiler {

inline llvm::Error check_nesting(const Sources& sources, std::size_t depth, Location location) {
  const std::size_t limit = sources.options().max_nesting;
  if (depth <= limit) return llvm::Error::success();
  return make_error({.location = location,
                     .message = format("patterns, references or files nest more than {0} deep; "
                                       "{1} raises the limit",
                                       limit, setting("max_nesting")),
                     .is_limit = true});
}

// For parts that are copied at each use, and so can double with each level of nesting.
inline llvm::Error check_copies(const Sources& sources, std::size_t copies, Location location) {
  constexpr std::size_t copies_per_level = 250;
  const std::size_t limit = sources.options().max_nesting * copies_per_level;
  if (copies <= limit) return llvm::Error::success();
  return make_error({.location = location,
                     .message = format("nested references expand to more than {0} patterns; "
                                       "{1} raises the limit",
                                       limit, setting("max_nesting")),
                     .is_limit = true});
}

}  // namespace hedge::compiler
