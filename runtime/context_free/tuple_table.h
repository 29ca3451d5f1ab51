// Gives equal sequences of numbers one id, counted from zero in the order of their first use.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "runtime/support/buffer.h"
#include "runtime/support/hash.h"

namespace hedge::context_free {

using Tuple = std::span<const std::uint32_t>;

inline constexpr std::uint32_t absent = UINT32_MAX;

class TupleTable {
 public:
  std::uint32_t size() const { return static_cast<std::uint32_t>(ends_.size()); }

  // It lasts until the next tuple is added.
  Tuple operator[](std::uint32_t id) const {
    const std::size_t first = id == 0 ? 0 : ends_[id - 1];
    return {words_.data() + first, ends_[id] - first};
  }

  std::uint32_t find(Tuple tuple) const {
    return buckets_.empty() ? absent : buckets_[bucket_of(tuple)];
  }

  // Returns `absent` if memory ran out. `tuple` must not point into this table.
  std::uint32_t intern(Tuple tuple) {
    if (2 * ends_.size() >= buckets_.size() && !grow()) return absent;
    std::uint32_t& bucket = buckets_[bucket_of(tuple)];
    if (bucket != absent) return bucket;
    if (!words_.append(tuple.data(), tuple.size()) || !ends_.push(words_.size())) return absent;
    return bucket = size() - 1;
  }

  void clear() {
    words_.clear();
    ends_.clear();
    buckets_.clear();
  }

 private:
  std::size_t bucket_of(Tuple tuple) const {
    const std::size_t mask = buckets_.size() - 1;
    std::size_t at =
        hash_bytes({reinterpret_cast<const char*>(tuple.data()), tuple.size_bytes()}, seed_) & mask;
    while (buckets_[at] != absent && !std::ranges::equal((*this)[buckets_[at]], tuple)) {
      at = (at + 1) & mask;
    }
    return at;
  }

  bool grow() {
    const std::size_t count = std::max<std::size_t>(64, 2 * buckets_.size());
    if (!buckets_.resize(count)) return false;
    std::ranges::fill(buckets_, absent);
    for (std::uint32_t id = 0; id < size(); ++id) buckets_[bucket_of((*this)[id])] = id;
    return true;
  }

  Buffer<std::uint32_t> words_;
  Buffer<std::size_t> ends_;
  Buffer<std::uint32_t> buckets_;
  std::uint64_t seed_ = random_seed();
};

}  // namespace hedge::context_free
