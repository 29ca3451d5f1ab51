#include "runtime/cli/batch/scheduler.h"

#include <algorithm>

namespace hedge::cli {

void Scheduler::start_threads(std::size_t count) {
  const Lock lock(monitor_);
  pthread_attr_t attributes;
  ::pthread_attr_init(&attributes);
  ::pthread_attr_setstacksize(&attributes, stack_size_);
  while (started_ + 1 < std::min(count, most_threads) &&
         ::pthread_create(&threads_[started_], &attributes, work_, context_) == 0) {
    ++started_;
  }
  ::pthread_attr_destroy(&attributes);
}

// Only a thread with a task starts others, and by now none has one.
void Scheduler::join_threads() {
  for (std::size_t i = 0; i < started_; ++i) ::pthread_join(threads_[i], nullptr);
}

bool Scheduler::take(Task& task) {
  // The reports on later files wait for the archive's, and there is room for only so many.
  constexpr std::size_t farthest_ahead = 256;
  for (const Lock lock(monitor_);; lock.wait()) {
    const bool has_file = next_file_ < files_;
    if (shared_ != nullptr && (!has_file || next_file_ - shared_->index() > farthest_ahead)) {
      ++shared_->visitors;
      task = {shared_->index(), shared_};
      return true;
    }
    if (has_file) {
      ++open_files_;
      task = {next_file_++, nullptr};
      return true;
    }
    if (open_files_ == 0) return false;
  }
}

void Scheduler::finish(const Task& task) {
  const Lock lock(monitor_);
  if (task.archive != nullptr) {
    unlist(*task.archive);
    --task.archive->visitors;
  } else if (--open_files_ != 0) {
    return;
  }
  lock.wake_all();
}

void Scheduler::give_up() {
  const Lock lock(monitor_);
  files_ = next_file_;
}

void Scheduler::share(SharedArchive& archive) {
  const Lock lock(monitor_);
  SharedArchive** link = &shared_;
  while (*link != nullptr && (*link)->index() < archive.index()) link = &(*link)->next_shared;
  archive.next_shared = *link;
  *link = &archive;
  lock.wake_all();
}

void Scheduler::unlist(SharedArchive& archive) {
  SharedArchive** link = &shared_;
  while (*link != nullptr && *link != &archive) link = &(*link)->next_shared;
  if (*link != nullptr) *link = archive.next_shared;
}

void Scheduler::withdraw(SharedArchive& archive) {
  const Lock lock(monitor_);
  unlist(archive);
  while (archive.visitors != 0) lock.wait();
}

}  // namespace hedge::cli
