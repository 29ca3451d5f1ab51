// Random choices that are the same on every platform, and the seeds that a test runs.
#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <initializer_list>
#include <iterator>
#include <random>

namespace hedge::properties {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  std::size_t below(std::size_t count) { return engine_() % count; }
  std::size_t between(std::size_t least, std::size_t most) {
    return least + below(most - least + 1);
  }
  bool percent(std::size_t chance) { return below(100) < chance; }

  template <class Range>
  auto& pick(Range& items) {
    return *std::next(std::begin(items), below(std::size(items)));
  }
  template <class T>
  T one_of(std::initializer_list<T> items) {
    return pick(items);
  }
  template <class Range>
  void shuffle(Range& items) {
    for (std::size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
  }

 private:
  std::mt19937_64 engine_;
};

struct Seeds {
  unsigned first = 0;
  unsigned end = 0;
};

// The first `count`, unless the environment says otherwise: HEDGE_SEEDS=5000-9000.
inline Seeds seeds(unsigned count) {
  const char* range = std::getenv("HEDGE_SEEDS");
  Seeds chosen;
  if (range == nullptr || std::sscanf(range, "%u-%u", &chosen.first, &chosen.end) != 2) {
    return {0, count};
  }
  return {chosen.first, chosen.end + 1};
}

}  // namespace hedge::properties
