#include "runtime/support/spelling.h"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace hedge {
namespace {

bool differ_in_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, [](char x, char y) { return (x | 0x20) == (y | 0x20); });
}

// Insertions, deletions, replacements and swaps of neighbours. Any number above `limit` may stand
// for a distance above it, which is soon known for most pairs.
std::size_t edit_distance(std::string_view a, std::string_view b, std::size_t limit) {
  constexpr std::size_t longest = 32;
  for (; !a.empty() && !b.empty() && a.front() == b.front(); b.remove_prefix(1)) a.remove_prefix(1);
  for (; !a.empty() && !b.empty() && a.back() == b.back(); b.remove_suffix(1)) a.remove_suffix(1);
  if (a.size() < b.size()) std::swap(a, b);
  if (a.size() > longest || a.size() - b.size() > limit) return SIZE_MAX;

  std::uint8_t rows[3][longest + 1];
  for (std::size_t j = 0; j <= b.size(); ++j) rows[0][j] = j;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    std::uint8_t* const row = rows[i % 3];
    const std::uint8_t* const above = rows[(i - 1) % 3];
    std::uint8_t least = row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      int cost = std::min(std::min(above[j], row[j - 1]) + 1,
                          above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost = std::min(cost, rows[(i - 2) % 3][j - 2] + 1);
      }
      row[j] = cost;
      least = std::min(least, row[j]);
    }
    if (least > limit) return SIZE_MAX;
  }
  return rows[a.size() % 3][b.size()];
}

}  // namespace

void ClosestSpelling::consider(std::string_view word) {
  // A long name has more in common with its neighbours, but no more mistakes.
  constexpr std::size_t most_mistakes = 10;
  const std::size_t allowed =
      typed_.size() < 2 ? 0 : std::clamp<std::size_t>(typed_.size() / 3, 1, most_mistakes);
  std::size_t distance = differ_in_case(typed_, word)
                             ? 0
                             : edit_distance(typed_, word, std::min(allowed, best_distance_));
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
