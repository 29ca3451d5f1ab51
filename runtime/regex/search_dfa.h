// The DFA that tells whether a literal expression has a match in a text. The compiler builds it as
// it does for a pattern of XSD, and packs it into one block of bytes.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/values/pattern_runs.h"

namespace hedge::regex {

// The block is the pattern's record, and then its class ranges, transitions and ASCII classes.
class SearchDfa {
 public:
  explicit SearchDfa(std::string_view block)
      : pattern_(*reinterpret_cast<const values::Pattern*>(block.data())) {
    const auto* const ranges = reinterpret_cast<const values::ClassRange*>(&pattern_ + 1);
    const auto* const rows = reinterpret_cast<const std::uint16_t*>(ranges + pattern_.ranges.count);
    tables_.class_ranges = {ranges, pattern_.ranges.count};
    tables_.transitions = {rows, pattern_.rows.count};
    tables_.bytes = {reinterpret_cast<const std::uint8_t*>(rows + pattern_.rows.count), 128};
  }

  bool finds(std::string_view text) const {
    return values::dfa_accepts(tables_, pattern_,
                               values::run_dfa(tables_, pattern_, pattern_.start, text));
  }

 private:
  const values::Pattern& pattern_;
  ValueTables tables_;
};

}  // namespace hedge::regex
