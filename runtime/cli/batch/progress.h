// How far a run has come. Threads add to it without a lock.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "runtime/cli/text.h"

namespace hedge::cli {

class Progress {
 public:
  // Sizes are not known in advance, so each document counts as this many steps.
  static constexpr std::uint64_t steps_per_document = 1 << 20;

  explicit Progress(std::size_t documents);

  void advance(std::uint64_t steps, std::uint64_t bytes);
  double seconds() const;
  // From 0 to 1. It stands still during a document of unknown size, such as one from a pipe.
  double fraction() const;
  std::uint64_t bytes() const { return bytes_.load(std::memory_order_relaxed); }

  void write_bar(Text& out) const;

 private:
  std::size_t documents_;
  double start_;
  std::atomic<std::uint64_t> steps_ = 0;
  std::atomic<std::uint64_t> bytes_ = 0;
};

}  // namespace hedge::cli
