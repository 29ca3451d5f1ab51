// Sets of characters, kept one after another as ranges. The operations work on the last set, which
// is given by the place where it starts. A finished set is sorted, with gaps between its ranges.
#pragma once

#include <compare>
#include <cstddef>
#include <span>
#include <string_view>

#include "runtime/support/arrays.h"
#include "runtime/support/buffer.h"

namespace hedge::regex {

inline constexpr char32_t last_character = 0x10ffff;

struct CharacterRange {
  char32_t first;
  char32_t last;
  auto operator<=>(const CharacterRange&) const = default;
};

class RangeStack {
 public:
  std::size_t size() const { return ranges_.size(); }
  std::span<const CharacterRange> operator[](Slice set) const {
    return {ranges_.data() + set.first, set.count};
  }
  bool out_of_memory() const { return out_of_memory_; }
  void clear();

  void add(char32_t first, char32_t last) { out_of_memory_ |= !ranges_.push({first, last}); }
  void add_case_variants(char32_t first, char32_t last);
  // What stands in the braces of \p{Lu} or \p{IsGreek}. False if there is no such thing.
  bool add_property(std::string_view name);
  // The letter of \d, \S and the like. False if it is none of those.
  bool add_escape(char32_t letter);

  void finish(std::size_t set);
  void complement(std::size_t set);
  // Takes the last set out of the one before it.
  void subtract(std::size_t set, std::size_t removed);

 private:
  bool add_categories(std::string_view prefix);
  bool add_block(std::string_view name);
  void add_name_characters(bool (*contains)(char32_t));

  Buffer<CharacterRange> ranges_;
  bool out_of_memory_ = false;
};

}  // namespace hedge::regex
