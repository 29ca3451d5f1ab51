// Prints the reports of many threads in the order of their documents.
//
// A report whose turn has not come is set aside, so that one long document does not hold up the
// others. A thread waits only when too much is set aside, and the thread whose turn it is never
// does.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "runtime/api/validator.h"
#include "runtime/cli/batch/lock.h"
#include "runtime/cli/batch/progress.h"
#include "runtime/cli/options.h"
#include "runtime/cli/report.h"
#include "runtime/cli/summary.h"

namespace hedge::cli {

// What is counted of some documents.
struct Tally {
  VerdictCounts verdicts;
  Statistics statistics;

  void add(hedge_verdict verdict, Statistics more);
  void add(const Tally& other);
};

// What a thread gathers for the formats that say something of the whole run.
struct Findings {
  Summary summary;
  TextSet rules;  // for SARIF
};

class Printer {
 public:
  Printer(const char* program, const Settings& settings, const Progress& progress);
  Printer(const Printer&) = delete;
  Printer& operator=(const Printer&) = delete;

  // Takes a part of the report on the file at `index`, and clears it. The parts come in order.
  void print(std::size_t index, Text& report, const Tally& tally, bool is_last_part);
  void add_findings(const Findings& findings);
  // Writes what has gathered, as when input is about to be waited for.
  void write_out();
  bool has_unwritten_output() const {
    return has_unwritten_output_.load(std::memory_order_relaxed);
  }
  // Now and then, writes what has gathered and redraws the progress bar.
  void tick();
  // Output cannot be written, so there is no point in going on.
  bool has_failed() const { return failure_.load(std::memory_order_relaxed) != 0; }

  // After the last document. `only_file` is its name, if it was the only one.
  Exit finish(const char* only_file);
  std::uint64_t documents() const { return tally_.verdicts.total(); }

 private:
  struct WaitingReport {
    Text report;
    bool is_ready = false;
  };

  static constexpr std::size_t most_waiting_reports = 1024;
  static constexpr std::size_t most_waiting_bytes = 1 << 20;

  void append(Text& report);
  bool is_written_in_lines() const;
  void flush();
  void erase_bar();
  void write_count(Text& out, const char* only_file) const;
  void write_statistics(Text& out) const;

  const char* program_;
  const Settings& settings_;
  const Progress& progress_;
  const bool has_terminal_;

  Monitor monitor_;
  std::size_t turn_ = 0;
  WaitingReport waiting_[most_waiting_reports];
  std::size_t waiting_bytes_ = 0;
  Text output_;
  Text bar_;
  bool has_printed_ = false;
  bool is_bar_shown_ = false;
  Tally tally_;
  Findings findings_;
  std::atomic<bool> has_unwritten_output_ = false;
  std::atomic<double> next_tick_ = 0;
  std::atomic<int> failure_ = 0;
};

// For a failure of Text::flush. A closed pipe gets no message: its reader has seen enough.
Exit report_write_failure(const char* program, int failure);

}  // namespace hedge::cli
