// Runs a regular expression with counted repeats, without unrolling it and without backtracking.
//
// A thread is the leaf that read the last letter and, for each counting repeat above that leaf, the
// interval of how many more rounds may follow. Threads that differ in one interval only, where the
// two meet, are joined; so (a{1,1000}){1,1000} never has more than a few.
// Cost: for each letter, one walk of the tree, and inside counting repeats one for each thread. The
// compiler builds its DFAs by the same steps. Tests: test/unit/values/patterns_test.cpp.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "runtime/format/value_tables.h"
#include "runtime/support/buffer.h"

namespace hedge::values {

// The next letter of the input: a character or a token.
class Letter {
 public:
  virtual bool is_one_of(Slice letters) const = 0;

 protected:
  ~Letter() = default;
};

class RegexThreads {
 public:
  void start(std::span<const Node> nodes);
  void step(const Letter& letter);
  bool accepts() const;
  bool is_dead() const { return threads_.empty(); }
  bool out_of_memory() const { return out_of_memory_; }

  // The threads, in a fixed order.
  std::span<const std::uint64_t> state() const { return threads_.span(); }
  // Goes back to a state of the expression that was last started.
  void restore(std::span<const std::uint64_t> state);
  // The nodes that steps have visited so far.
  std::uint64_t work() const { return work_; }

 private:
  void advance(const std::uint64_t* thread, const Letter& letter);
  void enter(std::uint32_t index, const Letter& letter);
  void enter_round(const Node& repeat, std::uint64_t fewest, std::uint64_t most,
                   const Letter& letter);
  bool may_end(const std::uint64_t* thread) const;
  void join_along(std::size_t column);

  std::span<const Node> nodes_;
  std::size_t width_ = 1;  // words in a thread: the leaf, and two for each counter
  Buffer<std::uint64_t> threads_;
  Buffer<std::uint64_t> next_;
  Buffer<std::uint64_t> thread_;  // the one being made
  Buffer<const std::uint64_t*> order_;
  Buffer<std::uint64_t> entered_;  // by node: the last step that entered it
  std::uint64_t step_ = 0;
  std::uint64_t work_ = 0;
  bool out_of_memory_ = false;
};

}  // namespace hedge::values
