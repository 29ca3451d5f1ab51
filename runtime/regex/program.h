// An expression of XPath as instructions for the matcher. Counted repeats are written out, up to
// `most_instructions`.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/regex/syntax.h"

namespace hedge::regex {

inline constexpr std::size_t most_instructions = 200'000;

struct Instruction {
  enum class Op : std::uint8_t {
    set,             // reads a character of sets[operand]
    branch,          // goes on with the next instruction, and else at `target`
    reluctant,       // goes on at `target`, and else with the next instruction
    jump,            // to `target`
    save,            // notes the position in the slot `operand`
    progress,        // fails if the position is still that in the slot `operand`
    back_reference,  // reads what the group `operand` read
    text_start,
    text_end,
    line_start,
    line_end,
    accept
  };

  Op op;
  std::uint32_t operand = 0;  // of a branch: its number among the branches
  std::uint32_t target = 0;
};

class ByteSet {
 public:
  bool contains(unsigned char byte) const { return (words_[byte / 64] >> (byte % 64) & 1) != 0; }
  void add(unsigned char byte) { words_[byte / 64] |= std::uint64_t{1} << (byte % 64); }
  void add(const ByteSet& other) {
    for (int i = 0; i < 4; ++i) words_[i] |= other.words_[i];
  }

 private:
  std::uint64_t words_[4] = {};
};

struct CompiledSet {
  ByteSet first_bytes;  // exact for ASCII
  Slice ranges;
};

struct Program {
  std::uint32_t group_count() const { return std::uint32_t(syntax.group_parents.size()); }

  Syntax syntax;
  Flags flags;
  Buffer<Instruction> instructions;
  Buffer<CompiledSet> sets;      // by term
  std::uint32_t slot_count = 0;  // two for each group, and one for each check of progress
  std::uint32_t branch_count = 0;
  bool may_be_empty = false;
  ByteSet first_bytes;  // of a match that is not empty
};

[[nodiscard]] bool compile(std::string_view pattern, Flags flags, Program& program,
                           SyntaxError& error);

}  // namespace hedge::regex
