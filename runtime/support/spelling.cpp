#include "runtime/support/spelling.h"

#include <algorithm>

namespace hedge {
namespace {

bool differ_in_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, [](char x, char y) { return (x | 0x20) == (y | 0x20); });
}

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  constexpr std::size_t longest = 32;
  if (a.size() > longest || b.size() > longest) return SIZE_MAX;
  std::size_t cost[longest + 1][longest + 1];
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

void ClosestSpelling::consider(std::string_view word) {
  const std::size_t allowed = typed_.size() < 2 ? 0 : std::max<std::size_t>(1, typed_.size() / 3);
  std::size_t distance = differ_in_case(typed_, word) ? 0 : edit_distance(typed_, word);
  if (distance > allowed) {
    const bool overlaps = typed_.size() >= 3 && (word.find(typed_) != std::string_view::npos ||
                                                 (word.size() >= 3 && typed_.starts_with(word)));
    if (!overlaps) return;
    distance = allowed + 1;
  }
  if (distance >= best_distance_) return;
  best_ = word;
  best_distance_ = distance;
}

std::string_view closest_spelling(std::string_view typed, std::span<const std::string_view> words) {
  ClosestSpelling closest(typed);
  for (const std::string_view word : words) closest.consider(word);
  return closest.best();
}

}  // namespace hedge
