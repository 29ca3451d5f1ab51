// A set of texts, numbered from 0 in the order of their arrival.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/reader/text/name_index.h"
#include "runtime/support/buffer.h"

namespace hedge {

class TextSet {
 public:
  static constexpr std::uint32_t absent = NameIndex::absent;

  std::uint32_t size() const { return static_cast<std::uint32_t>(ends_.size()); }
  // It lasts until the next add().
  std::string_view operator[](std::uint32_t number) const {
    const std::size_t start = number == 0 ? 0 : ends_[number - 1];
    return {bytes_.data() + start, ends_[number] - start};
  }
  std::uint32_t find(std::string_view text) const {
    return index_.find(index_.hash(text), [&](std::uint32_t i) { return (*this)[i] == text; });
  }
  // Returns the text's number, whether it is new or not, or `absent` if memory runs out.
  std::uint32_t add(std::string_view text) {
    if (const std::uint32_t number = find(text); number != absent) return number;
    const bool is_added = bytes_.reserve(bytes_.size() + text.size()) &&
                          ends_.reserve(ends_.size() + 1) && index_.add(index_.hash(text)) &&
                          bytes_.append(text) && ends_.push(bytes_.size());
    return is_added ? size() - 1 : absent;
  }
  void clear() {
    bytes_.clear();
    ends_.clear();
    index_.clear();
  }

 private:
  Buffer<char> bytes_;
  Buffer<std::size_t> ends_;
  NameIndex index_;
};

}  // namespace hedge
