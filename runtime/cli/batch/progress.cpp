#include "runtime/cli/batch/progress.h"

#include <ctime>

namespace hedge::cli {
namespace {

double now() {
  timespec time;
  ::clock_gettime(CLOCK_MONOTONIC, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) * 1e-9;
}

}  // namespace

Progress::Progress(std::size_t documents) : documents_(documents), start_(now()) {}

void Progress::advance(std::uint64_t steps, std::uint64_t bytes) {
  steps_.fetch_add(steps, std::memory_order_relaxed);
  bytes_.fetch_add(bytes, std::memory_order_relaxed);
}

double Progress::seconds() const { return now() - start_; }

double Progress::fraction() const {
  return static_cast<double>(steps_.load(std::memory_order_relaxed)) /
         static_cast<double>(steps_per_document * documents_);
}

void Progress::write_bar(Text& out) const {
  constexpr std::size_t width = 24;
  const double done = fraction();
  if (done > 0) {
    const auto filled = static_cast<std::size_t>(done * width);
    out << "[";
    out.repeat('#', filled);
    out.repeat('-', width - filled);
    out << "] " << static_cast<std::uint64_t>(done * 100) << "%  ";
  }
  if (documents_ > 1) {
    out << steps_.load(std::memory_order_relaxed) / steps_per_document << " of " << documents_
        << "  ";
  }
  out << Decimal{static_cast<double>(bytes()) / 1e6, 0} << " MB";
}

}  // namespace hedge::cli
