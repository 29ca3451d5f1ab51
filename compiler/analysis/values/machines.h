// Deterministic automata over characters, built lazily, that combine by and, or and not.
//
// A verdict has three values, so that a machine can stand for a type that is not regular, or not
// conveniently so: it says `yes` and `no` only where it is sure.
#pragma once

#include <llvm/ADT/DenseMap.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "compiler/support/index_vector.h"
#include "runtime/format/value_tables.h"
#include "runtime/values/numbers.h"

namespace hedge::compiler {

enum class Verdict : std::uint8_t { no, maybe, yes };

class Machine {
 public:
  enum class State : std::uint32_t {};
  // From these two, every text is refused, or accepted.
  static constexpr State dead{UINT32_MAX};
  static constexpr State full{UINT32_MAX - 1};

  virtual ~Machine() = default;
  virtual State start() = 0;
  State next(State state, char32_t c);
  Verdict verdict(State state);

 protected:
  using Memory = std::vector<std::uint64_t>;
  State state_of(Memory memory) { return states_.intern(std::move(memory)); }

 private:
  virtual State step(Memory memory, char32_t c) = 0;
  virtual Verdict verdict_of(const Memory& memory) = 0;

  Interner<State, Memory> states_;
  llvm::DenseMap<std::uint64_t, State> transitions_;
};

using MachinePtr = std::shared_ptr<Machine>;

MachinePtr all_of(std::vector<MachinePtr> parts);
MachinePtr any_of(std::vector<MachinePtr> parts);
MachinePtr negation(MachinePtr part);
MachinePtr undecided();

// `inner` reads the normalized text.
MachinePtr normalizing(values::WhiteSpace rule, MachinePtr inner);
MachinePtr length_machine(std::uint64_t least, std::uint64_t most);
MachinePtr word_machine(std::string_view word);
MachinePtr pattern_machine(const ValueTables& tables, const values::Pattern& pattern);

// These two take for granted that the text is a decimal.
MachinePtr comparing(std::string_view decimal, std::vector<values::Order> accepted);
MachinePtr digits_machine(std::uint32_t total, std::uint32_t fraction);

MachinePtr list_machine(MachinePtr item, std::uint64_t least, std::uint64_t most);
// `members` has a machine for each member of the type.
MachinePtr tokens_machine(const ValueTables& tables, const values::Type& type,
                          std::vector<MachinePtr> members);

}  // namespace hedge::compiler
