// A hash index over the records of an array that grows and shrinks at its end. Its seed is random,
// so no document can aim its names at one bucket. Clearing takes constant time.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/support/buffer.h"
#include "runtime/support/hash.h"

namespace hedge {

class NameIndex {
 public:
  static constexpr std::uint32_t absent = UINT32_MAX;

  // Names with different salts are different names.
  std::uint32_t hash(std::string_view name, std::uint64_t salt = 0) const {
    return static_cast<std::uint32_t>(hash_bytes(name, seed_ + salt));
  }

  // The latest record with this hash for which `matches` holds.
  template <class Matches>
  std::uint32_t find(std::uint32_t hash, Matches matches) const {
    if (heads_.empty()) return absent;
    std::uint32_t record = heads_[hash & (heads_.size() - 1)];
    while (record != absent && !(links_[record].hash == hash && matches(record))) {
      record = links_[record].next;
    }
    return record;
  }

  // Records are numbered from 0 in the order in which they are added.
  [[nodiscard]] bool add(std::uint32_t hash) {
    if (links_.size() >= heads_.size() / 2 && !grow()) return false;
    if (!links_.push({hash, absent})) return false;
    link(static_cast<std::uint32_t>(links_.size() - 1));
    return true;
  }
  void pop() {
    head(links_.back().hash) = links_.back().next;
    links_.pop();
  }
  void clear() {
    links_.clear();
    heads_.clear();
  }

 private:
  struct Link {
    std::uint32_t hash;
    std::uint32_t next;
  };

  std::uint32_t& head(std::uint32_t hash) { return heads_[hash & (heads_.size() - 1)]; }
  void link(std::uint32_t record) {
    links_[record].next = head(links_[record].hash);
    head(links_[record].hash) = record;
  }
  [[gnu::noinline]] bool grow() {
    const std::size_t size = heads_.empty() ? 32 : heads_.size() * 4;
    if (size > absent || !heads_.resize(size)) return false;
    for (std::uint32_t& first : heads_) first = absent;
    for (std::uint32_t record = 0; record < links_.size(); ++record) link(record);
    return true;
  }

  std::uint64_t seed_ = random_seed();
  Buffer<Link> links_;
  Buffer<std::uint32_t> heads_;
};

}  // namespace hedge
