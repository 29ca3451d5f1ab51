#include "compiler/support/partition.h"

#include <llvm/ADT/StringMap.h>
#include <llvm/Support/Allocator.h>

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>

namespace hedge::compiler {

// The members of a block are neighbours in `order_`, so a part is split off by swapping its members
// to the front of the block.
class PartitionRefiner {
 public:
  using Describe = llvm::function_ref<void(std::uint32_t, Signature&)>;

  PartitionRefiner(std::uint32_t size, Describe describe)
      : describe_(describe), blocks_(size), order_(size), ranges_{{0, size}}, is_waiting_(size) {
    std::iota(order_.begin(), order_.end(), 0);
    positions_ = order_;
  }

  Partition run() {
    split_blocks(describe_all());
    while (!waiting_.empty()) split_blocks(describe_waiting());
    return renumbered();
  }

 private:
  struct Range {
    std::uint32_t first;
    std::uint32_t end;
    std::uint32_t size() const { return end - first; }
  };

  // A member with the number of its signature. These sort by block, and then by signature.
  struct Described {
    std::uint32_t block;
    std::uint32_t signature;
    std::uint32_t member;
    auto operator<=>(const Described&) const = default;
  };

  using SignatureNumbers = llvm::StringMap<std::uint32_t, llvm::BumpPtrAllocator>;

  Described describe(std::uint32_t member, SignatureNumbers& numbers) {
    std::vector<std::uint32_t>& words = signature_.words_;
    words.assign(1, blocks_[member]);
    describe_(member, signature_);
    const llvm::StringRef bytes(reinterpret_cast<const char*>(words.data()),
                                words.size() * sizeof words[0]);
    return {blocks_[member], numbers.try_emplace(bytes, numbers.size()).first->second, member};
  }

  // The first round also learns who mentions whom.
  std::vector<Described> describe_all() {
    SignatureNumbers numbers;
    std::vector<Described> described;
    std::vector<std::uint32_t> mentioned;
    std::vector<std::uint32_t> mentioning;
    signature_.mentioned_ = &mentioned;
    for (std::uint32_t member = 0; member < blocks_.size(); ++member) {
      described.push_back(describe(member, numbers));
      mentioning.resize(mentioned.size(), member);
    }
    signature_.mentioned_ = nullptr;
    first_user_.resize(blocks_.size() + 1);
    for (const std::uint32_t member : mentioned) ++first_user_[member];
    std::partial_sum(first_user_.begin(), first_user_.end(), first_user_.begin());
    users_.resize(mentioned.size());
    for (std::size_t i = 0; i < mentioned.size(); ++i) {
      users_[--first_user_[mentioned[i]]] = mentioning[i];
    }
    return described;
  }

  std::vector<Described> describe_waiting() {
    SignatureNumbers numbers;
    std::vector<Described> described;
    for (const std::uint32_t member : std::exchange(waiting_, {})) {
      is_waiting_[member] = false;
      if (ranges_[blocks_[member]].size() > 1) described.push_back(describe(member, numbers));
    }
    return described;
  }

  void split_blocks(std::vector<Described> described) {
    std::sort(described.begin(), described.end());
    for (std::size_t first = 0, end = 0; first < described.size(); first = end) {
      while (end < described.size() && described[end].block == described[first].block) ++end;
      split_block(std::span(described).subspan(first, end - first));
    }
  }

  // The members that were not described again form one more part: each of the others mentions a
  // block that is new, and they mention none.
  void split_block(std::span<const Described> described) {
    const std::uint32_t block = described[0].block;
    const Range whole = ranges_[block];
    std::vector<Range> parts;
    std::uint32_t position = whole.first;
    for (std::size_t i = 0; i < described.size(); ++i) {
      if (i == 0 || described[i].signature != described[i - 1].signature) {
        parts.push_back({position, position});
      }
      move_to(described[i].member, position);
      parts.back().end = ++position;
    }
    if (position != whole.end) parts.push_back({position, whole.end});
    const Range largest = *std::ranges::max_element(parts, {}, &Range::size);
    ranges_[block] = largest;
    for (const Range part : parts) {
      if (part.first != largest.first) add_block(part);
    }
  }

  void move_to(std::uint32_t member, std::uint32_t position) {
    const std::uint32_t displaced = order_[position];
    std::swap(order_[position], order_[positions_[member]]);
    std::swap(positions_[member], positions_[displaced]);
  }

  void add_block(Range part) {
    for (std::uint32_t position = part.first; position < part.end; ++position) {
      const std::uint32_t member = order_[position];
      blocks_[member] = static_cast<std::uint32_t>(ranges_.size());
      for (std::size_t i = first_user_[member]; i < first_user_[member + 1]; ++i) {
        if (is_waiting_[users_[i]]) continue;
        is_waiting_[users_[i]] = true;
        waiting_.push_back(users_[i]);
      }
    }
    ranges_.push_back(part);
  }

  Partition renumbered() const {
    Partition partition;
    std::vector<std::uint32_t> numbers(ranges_.size(), UINT32_MAX);
    for (std::uint32_t member = 0; member < blocks_.size(); ++member) {
      std::uint32_t& number = numbers[blocks_[member]];
      if (number == UINT32_MAX) {
        number = static_cast<std::uint32_t>(partition.first_members.size());
        partition.first_members.push_back(member);
      }
      partition.blocks.push_back(number);
    }
    return partition;
  }

  Describe describe_;
  std::vector<std::uint32_t> blocks_;  // by member
  Signature signature_{blocks_};
  std::vector<std::uint32_t> order_;
  std::vector<std::uint32_t> positions_;  // of each member in `order_`
  std::vector<Range> ranges_;             // of each block in `order_`
  // The members that mention member m are users_[first_user_[m]] to users_[first_user_[m + 1] - 1].
  std::vector<std::size_t> first_user_;
  std::vector<std::uint32_t> users_;
  std::vector<std::uint32_t> waiting_;  // to be described again
  std::vector<bool> is_waiting_;
};

Partition coarsest_partition(std::size_t size,
                             llvm::function_ref<void(std::uint32_t, Signature&)> describe) {
  return PartitionRefiner(static_cast<std::uint32_t>(size), describe).run();
}

}  // namespace hedge::compiler
