// Deals out the work of a run, and starts its threads. A thread takes the next file if it can,
// since separate files need no turns, and otherwise helps with an archive that another has opened.
#pragma once

#include <pthread.h>

#include <cstddef>

#include "runtime/cli/batch/lock.h"
#include "runtime/cli/batch/shared_archive.h"

namespace hedge::cli {

class Scheduler {
 public:
  static constexpr std::size_t most_threads = 256;

  struct Task {
    std::size_t index;       // among the documents of the command line
    SharedArchive* archive;  // null if that file is still to be opened
  };

  // Each thread that it starts runs work(context).
  Scheduler(std::size_t files, void* (*work)(void*), void* context, std::size_t stack_size)
      : files_(files), work_(work), context_(context), stack_size_(stack_size) {}

  // Up to this many, the first one included. If the system grants fewer, those do all the work.
  void start_threads(std::size_t count);
  void join_threads();

  // False when all work is done. Otherwise finish() must follow.
  bool take(Task& task);
  void finish(const Task& task);
  // No further file is to be opened.
  void give_up();

  void share(SharedArchive& archive);
  // For an archive that has no members left. Returns when the other threads have left it.
  void withdraw(SharedArchive& archive);

 private:
  void unlist(SharedArchive& archive);

  std::size_t files_;
  void* (*const work_)(void*);
  void* const context_;
  const std::size_t stack_size_;

  Monitor monitor_;
  std::size_t next_file_ = 0;
  std::size_t open_files_ = 0;
  SharedArchive* shared_ = nullptr;  // a list, in the order of the command line
  pthread_t threads_[most_threads];
  std::size_t started_ = 0;
};

}  // namespace hedge::cli
