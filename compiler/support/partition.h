// Partition refinement: which states of an automaton, or nodes of any graph, behave alike.
//
// The caller describes each member by a *signature*: a list of numbers, some of which are the
// blocks of other members. The result is the coarsest partition in which all the members of a block
// have the same signature. For a word automaton whose states describe themselves as "final or not,
// and the block of the target for each letter", that is the minimal automaton.
//
// Cost: a member is described again only when one that it mentions has moved to a new block, and
// the largest part of a block that splits stays, so each member moves at most log n times.
// Tests: test/unit/properties/minimal_test.cpp.
#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace hedge::compiler {

class Signature {
 public:
  // Appends numbers, enumerators or ids of up to 32 bits.
  template <class... Words>
  void add(Words... words) {
    (words_.push_back(static_cast<std::uint32_t>(words)), ...);
  }

  // The block that a member is in so far. The caller must add it to the signature, as it is or as
  // part of a sorted list.
  template <class Id>
  std::uint32_t block_of(Id member) {
    const auto index = static_cast<std::uint32_t>(member);
    if (mentioned_ != nullptr) mentioned_->push_back(index);
    return blocks_[index];
  }

 private:
  friend class PartitionRefiner;
  explicit Signature(const std::vector<std::uint32_t>& blocks) : blocks_(blocks) {}

  const std::vector<std::uint32_t>& blocks_;
  std::vector<std::uint32_t> words_;
  std::vector<std::uint32_t>* mentioned_ = nullptr;
};

// The blocks are numbered in the order of their first members, so member 0 is in block 0.
struct Partition {
  std::vector<std::uint32_t> blocks;         // by member
  std::vector<std::uint32_t> first_members;  // by block

  template <class Id>
  Id block_of(Id member) const {
    return static_cast<Id>(blocks[static_cast<std::size_t>(member)]);
  }
};

// Partitions the members 0 to size - 1. `describe` fills in the signature of one member, and must
// ask for the blocks of the same members each time that it is called for it.
Partition coarsest_partition(std::size_t size,
                             llvm::function_ref<void(std::uint32_t member, Signature&)> describe);

}  // namespace hedge::compiler
