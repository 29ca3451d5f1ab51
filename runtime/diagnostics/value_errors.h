// Why a text is none of the values that could stand in its place.
#pragma once

#include <span>
#include <string_view>

#include "runtime/automaton/held_text.h"
#include "runtime/diagnostics/expected.h"

namespace hedge {

class ValueErrors {
 public:
  ValueErrors(ValueChecker& values, Expected& expected) : values_(values), expected_(expected) {}

  // Writes what follows the quoted text, and leaves the values that would do as the expected ones.
  // Where several types would do, their enumerations are joined. `held` is an element's text.
  void write(Message& message, std::span<const ValueTypeId> types, std::string_view text,
             HeldText* held);

 private:
  ValueChecker& values_;
  Expected& expected_;
  ValueProblem problem_;
};

}  // namespace hedge
