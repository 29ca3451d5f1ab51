// Guards and actions: what a move asks of the registers, and what it does to them.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "compiler/support/index_vector.h"
#include "runtime/format/tables.h"

namespace hedge::compiler {

using Guard = std::vector<tables::RegisterTest>;     // sorted; all must hold
using Action = std::vector<tables::RegisterUpdate>;  // sorted; one for a register at most

struct RegisterCode {
  RegisterCode();  // makes `always` and `no_action`
  Interner<GuardId, Guard> guards;
  Interner<ActionId, Action> actions;
};

// The guard that holds where all of these tests do, or nothing if they plainly never do.
std::optional<Guard> conjoin(Guard tests);

bool holds(const Guard& guard, const std::vector<std::uint64_t>& registers);
void run(const Action& action, std::vector<std::uint64_t>& registers);

}  // namespace hedge::compiler
