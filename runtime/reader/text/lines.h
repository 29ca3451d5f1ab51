// Lines and columns are not kept while reading. They are counted in bulk when one is needed.
#pragma once

#include <string_view>

#include "runtime/support/fault.h"

namespace hedge {

// The position after `text`, which starts at `from` and follows the byte `before`.
Position advance(Position from, std::string_view text, char before = 0);

// What follows the last line end in `text`, or all of it.
std::string_view last_line(std::string_view text);

}  // namespace hedge
