// The names and signatures of the standard functions.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "compiler/xpath/syntax/syntax.h"
#include "runtime/xpath/format/library.h"

namespace hedge::compiler::xpath {

// Only the compiler's own expressions can name a function in it.
inline constexpr std::string_view hidden_namespace = "{hidden}";

struct StandardFunction {
  Name name;
  std::optional<LibraryId> id;  // none for those that are operations of their own
  unsigned traits = 0;
  std::vector<SequenceType> parameters = {};
  SequenceType result = {};
  std::size_t least_arity = 0;
  bool repeats_last = false;

  bool has_arity(std::size_t arity) const {
    return arity >= least_arity && (repeats_last || arity <= parameters.size());
  }
  const SequenceType& parameter(std::size_t index) const {
    return parameters[std::min(index, parameters.size() - 1)];
  }
};

// With the constructors of the built-in types.
std::span<const StandardFunction> standard_functions();
const StandardFunction* find_standard_function(const Name& name);

}  // namespace hedge::compiler::xpath
