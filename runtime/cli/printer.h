// Prints the reports of many threads in the order of their documents.
//
// A report whose turn has not come is set aside, so that one long document does not hold up the
// others. A thread waits only when too much is set aside, and the thread whose turn it is never
// does.
#pragma once

#include <pthread.h>

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "runtime/api/validator.h"
#include "runtime/cli/options.h"
#include "runtime/cli/progress.h"
#include "runtime/cli/report.h"

namespace hedge::cli {

class Printer {
 public:
  Printer(const char* program, const Settings& settings, const Progress& progress);
  Printer(const Printer&) = delete;
  Printer& operator=(const Printer&) = delete;

  // Takes the report on the document at `index`, and clears it.
  void print(std::size_t index, Text& report, hedge_verdict verdict, Statistics statistics);
  // Takes a part of one, after waiting for its turn.
  void print_part(std::size_t index, Text& report);
  // Now and then, writes what has gathered and redraws the progress bar.
  void tick();
  // Output cannot be written, so there is no point in going on.
  bool has_failed() const { return failure_.load(std::memory_order_relaxed) != 0; }

  // After the last document. `only_file` is its name, if it was the only one.
  Exit finish(const char* only_file);

 private:
  struct WaitingReport {
    Text report;
    bool is_ready = false;
  };

  static constexpr std::size_t most_waiting_reports = 1024;
  static constexpr std::size_t most_waiting_bytes = 1 << 20;

  void append(Text& report);
  void flush();
  void erase_bar();
  void write_count(Text& out, const char* only_file) const;
  void write_statistics(Text& out) const;

  const char* program_;
  const Settings& settings_;
  const Progress& progress_;
  const bool has_terminal_;

  pthread_mutex_t mutex_ = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t turn_changed_ = PTHREAD_COND_INITIALIZER;
  std::size_t turn_ = 0;
  WaitingReport waiting_[most_waiting_reports];
  std::size_t waiting_bytes_ = 0;
  Text output_;
  Text bar_;
  bool has_printed_ = false;
  bool is_bar_shown_ = false;
  VerdictCounts verdicts_;
  Statistics statistics_;
  std::atomic<double> next_tick_ = 0;
  std::atomic<int> failure_ = 0;
};

// For a failure of Text::flush. A closed pipe gets no message: its reader has seen enough.
Exit report_write_failure(const char* program, int failure);

}  // namespace hedge::cli
