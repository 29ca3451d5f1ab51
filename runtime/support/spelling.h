// Finds the known word that a mistyped one was most likely meant to be.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace hedge {

class ClosestSpelling {
 public:
  explicit ClosestSpelling(std::string_view typed) : typed_(typed) {}
  void consider(std::string_view word);
  // Empty if no word was near.
  std::string_view best() const { return best_; }

 private:
  std::string_view typed_;
  std::string_view best_;
  std::size_t best_distance_ = SIZE_MAX;
};

std::string_view closest_spelling(std::string_view typed, std::span<const std::string_view> words);

}  // namespace hedge
