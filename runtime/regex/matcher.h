// Finds the matches of an expression in a text, from left to right, with their groups.
//
// It backtracks, but notes each branch and position that it has tried, and never tries one twice:
// what follows does not depend on how it got there. The notes hold from one match to the next.
// Cost: for all the matches together, at most instructions * bytes steps and branches * bytes bits.
// With back-references the notes would be wrong, so the steps draw on a budget instead.
// Tests: test/unit/rules/text_test.cpp.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>

#include "runtime/regex/program.h"

namespace hedge::regex {

inline constexpr std::size_t most_matcher_bytes = std::size_t{256} << 20;
inline constexpr std::uint64_t most_steps_with_back_references = 20'000'000;

enum class Search : std::uint8_t { found, not_found, limit };

class Matcher {
 public:
  // Both must last as long as they are searched.
  void start(const Program& program, std::string_view text);
  // Looks from the end of the last match on, or from one character later if that was empty.
  Search find_next();

  // The branches tried and the bytes passed over since the last call.
  std::uint64_t take_work() { return std::exchange(work_, 0); }

  // Group 0 is the whole match.
  bool has_group(std::uint32_t group) const;
  std::size_t group_start(std::uint32_t group) const { return slots_[std::size_t{2} * group]; }
  std::size_t group_end(std::uint32_t group) const { return slots_[std::size_t{2} * group + 1]; }
  // Empty for a group that took no part.
  std::string_view group(std::uint32_t group) const;

 private:
  // Another way to try, or with `restores_slot` a slot's former value.
  struct Alternative {
    std::uint32_t instruction;
    std::uint32_t position;
  };
  static constexpr std::uint32_t restores_slot = 1U << 31;
  static constexpr std::uint32_t unset = UINT32_MAX;

  Search match_at(std::uint32_t start);
  bool follow(std::uint32_t instruction, std::uint32_t position);
  bool read_set(const CompiledSet& set, std::uint32_t& position) const;
  bool read_again(std::string_view earlier, std::uint32_t& position);
  bool holds(Instruction::Op anchor, std::uint32_t position) const;
  bool is_first_try(std::uint32_t branch, std::uint32_t position);
  void forget_tries(std::uint32_t position);
  bool postpone(Alternative alternative);

  const Program* program_ = nullptr;
  std::string_view text_;
  std::size_t next_start_ = 0;
  Buffer<std::uint32_t> slots_;
  Buffer<Alternative> alternatives_;
  Buffer<std::uint64_t> tried_;  // by position, then by branch
  std::uint64_t steps_ = 0;
  std::uint64_t work_ = 0;
  bool at_limit_ = false;
};

}  // namespace hedge::regex
