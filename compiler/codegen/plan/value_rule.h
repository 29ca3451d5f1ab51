// What the plan asks of a value, whether it is an attribute's or an element's.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "runtime/support/ids.h"

namespace hedge::compiler {

enum class TextPlace : std::uint8_t { content, attribute };

// The questions to ask of one text. A test holds if any of its types accepts the text.
struct ValueRule {
  std::vector<std::vector<ValueTypeId>> tests;
  auto operator<=>(const ValueRule&) const = default;

  static constexpr std::size_t most_tests = 31;
  std::uint32_t all_failed() const { return (1U << tests.size()) - 1; }
};

}  // namespace hedge::compiler
