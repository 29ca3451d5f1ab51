// One thread's share of a run. Its validator and buffers last from one document to the next, so
// that nothing is allocated once they have grown.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "runtime/api/validator.h"
#include "runtime/cli/batch/excerpt_finder.h"
#include "runtime/cli/batch/job.h"
#include "runtime/cli/batch/printer.h"
#include "runtime/cli/batch/progress.h"
#include "runtime/cli/batch/scheduler.h"
#include "runtime/cli/batch/shared_archive.h"
#include "runtime/cli/documents.h"
#include "runtime/cli/input/unpacker.h"
#include "runtime/cli/options.h"
#include "runtime/cli/report.h"
#include "runtime/support/owned.h"
#include "runtime/xinclude/includer.h"

namespace hedge::cli {

class RecordSplitter;

// What the workers share.
struct Batch {
  const Settings& settings;
  const Documents& documents;
  const hedge_options options;
  Progress& progress;
  Printer& printer;
  Scheduler& scheduler;
  RecordSplitter* splitter;  // if there is one, there is only one worker
  std::atomic<bool> has_met_archive = false;
  std::atomic<bool> has_all_threads = false;
};

class Worker final : ReadListener, xinclude::ChunkListener {
 public:
  explicit Worker(Batch& batch);

  Validator& validator() { return validator_; }
  // Takes documents until none is left.
  void run(Job& job);

 private:
  // Files and archives, in worker.cpp.
  void validate_file(const Document& document);
  void validate_archive(const Document& document, FileSource& file);
  void help_with(SharedArchive& archive);
  void validate_members(SharedArchive& archive);
  void validate_range();
  void validate_bundle();
  void start_all_threads();
  bool has_unshown_output() override;
  void show_output() override;
  void has_read(double fraction) override;
  void advance_to(std::uint64_t steps);
  // Gives the printer the reports so far.
  void hand_over(bool ends_file);

  // One document, in worker_document.cpp. `file` is null unless it holds just this document.
  void validate(const Document& document, Source& source, FileSource* file);
  void start_reading(bool is_again);
  void read(Source& source, xinclude::DocumentKind kind);
  void read_chunks(Source& source, Reader& reader);
  void after_included_chunk() override { take_errors(); }
  void take_errors();
  bool may_report_in_parts() const;
  void report_part();
  void report_end(bool is_plain_file);
  void write_report(Result result);

  Batch& batch_;
  const Settings& settings_;
  Job* job_ = nullptr;
  Validator validator_;
  Owned<xinclude::Includer> includer_;
  FileFilter filter_;
  Unpacker unpacker_;
  ExcerptFinder excerpt_finder_;
  Text report_;
  Tally tally_;  // of the documents in report_
  Findings findings_;

  // Of the current file. Once it is known to be an archive, only the thread that is unpacking it
  // comes to the functions of ReadListener.
  std::size_t index_ = 0;
  std::uint64_t steps_ = 0;  // those that Progress knows of
  bool may_be_slow_ = false;
  bool has_opened_archive_ = false;
  SharedArchive* archive_ = nullptr;  // that bundle_ comes from
  Bundle bundle_;

  // Of the current document.
  const Document* document_ = nullptr;
  const Reader* input_ = nullptr;  // the reader of its own bytes
  InputFailure failure_;
  Buffer<char> replayed_;
  bool has_reported_part_ = false;
  std::uint64_t errors_reported_ = 0;
  std::uint64_t errors_dropped_ = 0;
};

}  // namespace hedge::cli
