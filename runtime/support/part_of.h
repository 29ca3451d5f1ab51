// string_view::substr for the runtime, which cannot link the function that it throws with.
#pragma once

#include <cstddef>
#include <string_view>

namespace hedge {

// A part that would pass the end of the text stops there.
constexpr std::string_view part_of(std::string_view text, std::size_t first,
                                   std::size_t size = std::string_view::npos) {
  text.remove_prefix(first < text.size() ? first : text.size());
  return {text.data(), size < text.size() ? size : text.size()};
}

}  // namespace hedge
