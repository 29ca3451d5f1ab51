#include "compiler/automata/registers.h"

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

}  // namespace hedge::compiler
