#include "runtime/automaton/element_stack.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "runtime/support/hash.h"

namespace hedge {
namespace {

constexpr std::size_t other_buckets = 4096;
constexpr std::size_t longest_probe = 8;

}  // namespace

ElementStack::~ElementStack() { std::free(siblings_); }

bool ElementStack::reset(const Tables& tables) {
  // Generated code reads the guesses in a frame before it has made any.
  if (frames.capacity() <= native_depth && !frames.resize(native_depth + 1, {})) return false;
  frames.clear();
  details.clear();
  name_count_ = tables.names.size();
  if (const std::size_t size = native_depth * name_count_; size > siblings_size_) {
    // Large zeroed memory comes as untouched pages, and a document uses few of them.
    std::free(siblings_);
    siblings_ = static_cast<std::uint64_t*>(std::calloc(size, sizeof *siblings_));
    siblings_size_ = siblings_ == nullptr ? 0 : size;
  }
  return siblings_ != nullptr && details.reserve(native_depth + 1) &&
         registers.reserve((native_depth + 1) * std::size_t{tables.header[0].most_registers} + 1);
}

std::uint64_t ElementStack::next_stamp(std::uint64_t offset) {
  shift_ += 2;
  return stamp_of(offset);
}

std::uint64_t ElementStack::count_child(NameId name, bool is_wildcard, std::string_view written) {
  const std::size_t level = frames.size();
  std::uint64_t* count = level < native_depth && !is_wildcard
                             ? siblings(level) + index_of(name)
                             : find_other(hash_bytes(written, level) | 1);
  if (count == nullptr) return 0;
  const std::uint64_t stamp = details.back().stamp;
  *count = std::max(*count, stamp) + 1;
  return *count - stamp;
}

// The count is copied to where counted_place() looks.
void ElementStack::count_unknown(std::size_t level, NameId name, std::string_view written,
                                 std::uint64_t stamp) {
  std::uint64_t* count = find_other(hash_bytes(written, level) | 1);
  if (count != nullptr) *count = std::max(*count, stamp) + 1;
  siblings(level)[index_of(name)] = count == nullptr ? stamp : *count;
}

std::uint64_t ElementStack::counted_place(std::size_t level) const {
  const std::uint64_t stamp =
      level <= details.size() ? details[level - 1].stamp : stamp_of(frames[level - 1].offset);
  const std::uint64_t count = siblings_[level * name_count_ + index_of(frames[level].name)];
  return count > stamp ? count - stamp : 0;
}

bool ElementStack::flag_counted_names(std::span<std::uint8_t> flags) const {
  bool has_new = false;
  for (std::size_t level = 0; level < native_depth; ++level) {
    bool is_reached = level == 0;
    for (std::size_t name = 0; name < name_count_; ++name) {
      if (siblings_[level * name_count_ + name] == 0) continue;
      is_reached = true;
      has_new |= std::exchange(flags[name], 1) == 0;
    }
    if (!is_reached) break;
  }
  return has_new;
}

std::uint64_t* ElementStack::find_other(std::uint64_t key) {
  if (others_.empty() && !others_.resize(other_buckets, {})) return nullptr;
  OtherSiblings* stale = nullptr;
  for (std::size_t probe = 0; probe < longest_probe; ++probe) {
    OtherSiblings& entry = others_[((key >> 1) + probe) % other_buckets];
    if (entry.key == key) return &entry.count;
    if (stale == nullptr && entry.count <= details[0].stamp) stale = &entry;
  }
  if (stale == nullptr) return nullptr;
  stale->key = key;
  return &stale->count;
}

}  // namespace hedge
