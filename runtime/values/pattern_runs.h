// Reads text with a pattern's automaton: its DFA, or its threads where it has none.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/format/value_tables.h"
#include "runtime/support/utf8.h"
#include "runtime/values/regex_threads.h"

namespace hedge::values {

// For a character beyond ASCII. The search has no branch that depends on it.
inline const ClassRange* range_of(std::span<const ClassRange> ranges, char32_t code) {
  const ClassRange* range = ranges.data();
  for (std::size_t count = ranges.size(); count > 1; count -= count / 2) {
    range += range[count / 2].first <= code ? count / 2 : 0;
  }
  return range;
}

inline std::uint32_t class_of(const ValueTables& tables, const Pattern& pattern, char32_t code) {
  if (code < 0x80) return tables.bytes[pattern.ascii.first + code];
  return range_of(tables.class_ranges[pattern.ranges], code)->letter;
}

// Takes the first character off a text that is not empty. A stray byte counts as U+0000.
inline char32_t take_character(std::string_view& text) {
  const Decoded next = decode_utf8(text);
  text.remove_prefix(std::max(next.size, 1U));
  return next.code;
}

class CharacterClass final : public Letter {
 public:
  CharacterClass(const View<std::uint32_t>& words, std::uint32_t letter)
      : words_(words), letter_(letter) {}

  bool is_one_of(Slice letters) const override {
    const std::span<const std::uint32_t> sorted = words_[letters];
    return std::binary_search(sorted.begin(), sorted.end(), letter_);
  }

 private:
  View<std::uint32_t> words_;
  std::uint32_t letter_;
};

inline bool has_dfa(const Pattern& pattern) { return pattern.rows.count != 0; }

inline std::uint32_t run_dfa(const ValueTables& tables, const Pattern& pattern, std::uint32_t state,
                             std::string_view text) {
  const std::uint16_t* const rows = tables.transitions.data() + pattern.rows.first;
  const std::uint8_t* const ascii = tables.bytes.data() + pattern.ascii.first;
  const std::span<const ClassRange> ranges = tables.class_ranges[pattern.ranges];
  // A text keeps to one script, so the last range is likely to be the next.
  const ClassRange* range = ranges.data();
  while (!text.empty() && state != 0) {
    const auto byte = static_cast<unsigned char>(text[0]);
    if (byte < 0x80) [[likely]] {
      const std::uint16_t* const column = rows + ascii[byte];
      state = column[state];
      text.remove_prefix(1);
      continue;
    }
    const char32_t code = take_character(text);
    if (code < range->first || range == &ranges.back() || code >= range[1].first) {
      range = range_of(ranges, code);
    }
    state = rows[state + range->letter];
  }
  return state;
}

inline bool dfa_accepts(const ValueTables& tables, const Pattern& pattern, std::uint32_t state) {
  return tables.transitions[pattern.rows.first + state + pattern.class_count] != 0;
}

inline void run_threads(const ValueTables& tables, const Pattern& pattern, RegexThreads& threads,
                        std::string_view text) {
  while (!text.empty() && !threads.is_dead()) {
    threads.step(CharacterClass(tables.words, class_of(tables, pattern, take_character(text))));
  }
}

}  // namespace hedge::values
