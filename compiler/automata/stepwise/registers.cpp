#include "compiler/automata/stepwise/registers.h"

#include <algorithm>
#include <tuple>

namespace hedge::compiler {

RegisterCode::RegisterCode() {
  guards.intern({});
  actions.intern({});
}

std::optional<Guard> conjoin(Guard tests) {
  const auto subject = [](const tables::RegisterTest& test) {
    return std::tuple(test.reg, test.only_if_reg, test.only_if_value);
  };
  std::ranges::sort(tests, {}, subject);
  Guard guard;
  for (const tables::RegisterTest& test : tests) {
    if (guard.empty() || subject(guard.back()) != subject(test)) {
      guard.push_back(test);
      continue;
    }
    tables::RegisterTest& both = guard.back();
    both.low = std::max(both.low, test.low);
    both.high = std::min(both.high, test.high);
    if (both.low > both.high && both.only_if_reg == no_index) return std::nullopt;
  }
  std::ranges::sort(guard);
  return guard;
}

bool holds(const Guard& guard, const std::vector<std::uint64_t>& registers) {
  return std::ranges::all_of(guard, [&](const tables::RegisterTest& test) {
    return (test.only_if_reg != no_index && registers[test.only_if_reg] != test.only_if_value) ||
           (test.low <= registers[test.reg] && registers[test.reg] <= test.high);
  });
}

void run(const Action& action, std::vector<std::uint64_t>& registers) {
  for (const auto& [reg, kind, value] : action) {
    registers[reg] = kind == tables::UpdateKind::set ? value : std::min(registers[reg] + 1, value);
  }
}

}  // namespace hedge::compiler
