#include "runtime/cli/batch/printer.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <utility>

namespace hedge::cli {
namespace {

constexpr std::size_t flush_size = 64 << 10;
constexpr std::size_t largest_kept_report = 1024;
constexpr double tick_seconds = 0.1;
constexpr double seconds_before_bar = 0.5;

// For what only accompanies the results, so that its loss is not a failure.
void write_to_stderr(Text& text) { static_cast<void>(text.flush(STDERR_FILENO)); }

}  // namespace

void Tally::add(hedge_verdict verdict, Statistics more) {
  ++verdicts.counts[verdict];
  statistics.bytes += more.bytes;
  statistics.native_bytes += more.native_bytes;
}

void Tally::add(const Tally& other) {
  for (int verdict = HEDGE_VALID; verdict <= HEDGE_LIMIT; ++verdict) {
    verdicts.counts[verdict] += other.verdicts.counts[verdict];
  }
  statistics.bytes += other.statistics.bytes;
  statistics.native_bytes += other.statistics.native_bytes;
}

Printer::Printer(const char* program, const Settings& settings, const Progress& progress)
    : program_(program),
      settings_(settings),
      progress_(progress),
      has_terminal_(!settings.quiet && is_terminal(STDERR_FILENO)) {
  if (settings.format == Format::sarif && !settings.quiet) write_sarif_head(output_);
}

void Printer::print(std::size_t index, Text& report, const Tally& tally, bool is_last_part) {
  const Lock lock(monitor_);
  tally_.add(tally);
  while (index != turn_ && (index - turn_ >= most_waiting_reports ||
                            waiting_bytes_ + report.size() > most_waiting_bytes)) {
    lock.wait();
  }
  if (index != turn_) {
    WaitingReport& place = waiting_[index % most_waiting_reports];
    waiting_bytes_ += report.size();
    place.report << report;
    place.is_ready = is_last_part;
    report.clear();
    return;
  }
  append(report);
  if (!is_last_part) return;
  for (bool is_whole = true; is_whole;) {
    WaitingReport& place = waiting_[++turn_ % most_waiting_reports];
    const std::size_t size = place.report.size();
    waiting_bytes_ -= size;
    is_whole = std::exchange(place.is_ready, false);
    append(place.report);
    if (size > largest_kept_report) place.report.release();
  }
  lock.wake_all();
}

void Printer::add_findings(const Findings& findings) {
  const Lock lock(monitor_);
  findings_.summary.add(findings.summary);
  for (std::uint32_t i = 0; i < findings.rules.size(); ++i) {
    if (findings_.rules.add(findings.rules[i]) == TextSet::absent) output_.note_lack_of_memory();
  }
}

// The other formats are of use only when they are whole, and do not end their last line.
bool Printer::is_written_in_lines() const {
  return settings_.format == Format::text || settings_.format == Format::json ||
         settings_.format == Format::json_errors || settings_.format == Format::svrl;
}

void Printer::write_out() {
  const Lock lock(monitor_);
  if (is_written_in_lines()) flush();
}

void Printer::append(Text& report) {
  if (report.empty()) return;
  if (settings_.format == Format::sarif && !has_printed_ && report.size() != 0) {
    output_ << std::string_view(report.view().data() + 1, report.size() - 1);
  } else {
    output_ << report;
  }
  has_printed_ = true;
  has_unwritten_output_.store(is_written_in_lines(), std::memory_order_relaxed);
  report.clear();
  if (output_.size() >= flush_size && settings_.format != Format::junit) flush();
}

void Printer::flush() {
  if (output_.empty()) return;
  has_unwritten_output_.store(false, std::memory_order_relaxed);
  erase_bar();
  if (has_failed()) return output_.clear();
  failure_ = output_.flush(settings_.format == Format::text ? STDERR_FILENO : STDOUT_FILENO);
}

void Printer::erase_bar() {
  if (is_bar_shown_) write_to_stderr(bar_ << erase_line);
  is_bar_shown_ = false;
}

void Printer::tick() {
  const double seconds = progress_.seconds();
  if (seconds < next_tick_.load(std::memory_order_relaxed)) return;
  const Lock lock(monitor_);
  next_tick_.store(seconds + tick_seconds, std::memory_order_relaxed);
  if (is_written_in_lines()) flush();
  if (!has_terminal_ || seconds < seconds_before_bar) return;
  progress_.write_bar(bar_ << erase_line);
  write_to_stderr(bar_);
  is_bar_shown_ = true;
}

Exit Printer::finish(const char* only_file) {
  erase_bar();
  if (settings_.format == Format::sarif && !settings_.quiet) {
    write_sarif_tail(output_, findings_.rules);
  }
  if (settings_.format == Format::summary && !settings_.quiet) {
    findings_.summary.write(output_, tally_.verdicts);
  }
  if (settings_.format == Format::junit && !settings_.quiet) {
    Text head;
    write_junit_head(head, tally_.verdicts, progress_.seconds());
    failure_ = head.flush(STDOUT_FILENO);
    write_junit_tail(output_);
  }
  flush();

  Exit status = has_failed() ? report_write_failure(program_, failure_) : Exit::success;
  for (int verdict = HEDGE_VALID; verdict <= HEDGE_LIMIT; ++verdict) {
    if (tally_.verdicts.counts[verdict] == 0) continue;
    status = std::max(status, exit_for(static_cast<hedge_verdict>(verdict)));
  }
  if (has_failed()) return status;

  const bool prints_text = settings_.format == Format::text && !settings_.quiet;
  if (has_terminal_ || (prints_text && only_file == nullptr)) write_count(output_, only_file);
  if (settings_.stats) write_statistics(output_);
  write_to_stderr(output_);
  return status;
}

void Printer::write_count(Text& out, const char* only_file) const {
  const std::string_view valid = settings_.well_formed ? "well-formed" : "valid";
  const std::span counts = tally_.verdicts.counts;
  if (only_file == nullptr) {
    write_verdict_counts(out << Counted{tally_.verdicts.total(), "document"}, tally_.verdicts,
                         valid);
  } else {
    const auto verdict =
        static_cast<hedge_verdict>(std::ranges::max_element(counts) - counts.begin());
    out << ForTerminal{only_file} << ": "
        << (verdict == HEDGE_VALID ? valid : hedge_verdict_name(verdict));
  }
  out << "\n";
}

void Printer::write_statistics(Text& out) const {
  const double seconds = progress_.seconds();
  const auto bytes = static_cast<double>(tally_.statistics.bytes);
  const double share = bytes == 0 ? 0 : static_cast<double>(tally_.statistics.native_bytes) / bytes;
  out << Counted{tally_.statistics.bytes, "byte"} << " in " << Decimal{seconds, 3} << " s, "
      << Decimal{bytes / 1e6 / std::max(seconds, 1e-9), 1} << " MB/s, " << Decimal{share * 100, 1}
      << "% in generated code\n";
}

Exit report_write_failure(const char* program, int failure) {
  if (failure == EPIPE) return Exit::trouble;
  const Message message("cannot write the output: ", std::strerror(failure));
  Text text;
  write_remark(text, {Tone::error, message.view(), program}, false);
  write_to_stderr(text);
  return Exit::trouble;
}

}  // namespace hedge::cli
