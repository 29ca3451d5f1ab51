// Opens files, and finds the documents in them.
#include "runtime/cli/batch/worker.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "runtime/cli/batch/cores.h"
#include "runtime/cli/records/record_splitter.h"

namespace hedge::cli {
namespace {

// To set a record aside, each of its errors must be known, though not each is shown.
hedge_options options_for_validator(const Batch& batch) {
  hedge_options options = batch.options;
  if (batch.splitter != nullptr) options.max_errors = UINT64_MAX;
  return options;
}

// Returns -1, and sets `failure`, if it cannot be opened.
int open_document(const Document& document, InputFailure& failure) {
  if (document.failure == Document::nothing_inside) {
    return failure.unreadable(
        "this folder holds no documents; --include=GLOB says which files to take");
  }
  if (document.failure != 0) return failure.from_errno(document.failure);
  if (document.origin == Document::Origin::standard_input) return STDIN_FILENO;
  const int descriptor = ::open(document.path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
  if (descriptor >= 0) return descriptor;
  failure.from_errno(errno);
  if (std::strstr(document.path, "://") != nullptr) {
    failure.message << "; give a path, not a URL";
  } else if (std::strstr(document.path, "!/") != nullptr) {
    failure.message << "; for a member, name the archive and add --include=MEMBER";
  }
  return -1;
}

}  // namespace

Worker::Worker(Batch& batch)
    : batch_(batch),
      settings_(batch.settings),
      validator_(options_for_validator(batch)),
      filter_(settings_.includes.span(), settings_.excludes.span()),
      unpacker_(filter_, settings_.max_archive_expansion) {}

void Worker::run(Job& job) {
  job_ = &job;
  if (batch_.splitter != nullptr) batch_.splitter->attach(validator_);
  for (Scheduler::Task task; batch_.scheduler.take(task); batch_.scheduler.finish(task)) {
    index_ = task.index;
    if (task.archive != nullptr) {
      help_with(*task.archive);
      continue;
    }
    steps_ = 0;
    validate_file(batch_.documents[index_]);
    hand_over(true);
    advance_to(Progress::steps_per_document);
    if (batch_.printer.has_failed()) batch_.scheduler.give_up();
  }
  batch_.printer.add_findings(findings_);
}

void Worker::validate_file(const Document& document) {
  InputFailure failure;
  const int descriptor = open_document(document, failure);
  if (descriptor < 0) {
    MemorySource nothing({}, failure);
    return validate(document, nothing, nullptr);
  }
  const bool is_standard_input = document.origin == Document::Origin::standard_input;
  // Asking what kind of file it is would cost a good part of validating a small one.
  may_be_slow_ = is_standard_input || !has_document_suffix(document.path);
  has_opened_archive_ = false;
  FileSource file(descriptor, *this);
  unpacker_.open(file, document.path);
  if (unpacker_.is_archive()) {
    validate_archive(document, file);
  } else {
    validate(document, *unpacker_.next(), &file);
  }
  if (!is_standard_input) ::close(descriptor);
}

void Worker::start_all_threads() {
  if (batch_.splitter != nullptr || batch_.has_all_threads.exchange(true)) return;
  batch_.scheduler.start_threads(settings_.jobs == 0 ? count_cores() : settings_.jobs);
}

void Worker::validate_archive(const Document& document, FileSource& file) {
  // A smaller archive is done before a thread would have started.
  constexpr std::int64_t least_size_for_threads = 128 << 10;
  has_opened_archive_ = true;
  batch_.has_met_archive.store(true, std::memory_order_relaxed);
  const bool can_be_reopened = document.origin != Document::Origin::standard_input;
  SharedArchive archive(index_, unpacker_, file,
                        can_be_reopened ? unpacker_.entries_per_range() : 0);
  batch_.scheduler.share(archive);
  if (file.size() >= least_size_for_threads) start_all_threads();
  validate_members(archive);
  batch_.scheduler.withdraw(archive);
  InputFailure failure;
  if (archive.has_lost_range()) {
    failure.unreadable("some members could not be read; did the archive change meanwhile?");
  } else if (!archive.has_documents && document.origin != Document::Origin::folder) {
    failure.unreadable(
        "this archive holds no documents; --include=GLOB says which members to take");
  }
  if (!failure.is_set()) return;
  MemorySource nothing({}, failure);
  validate(document, nothing, nullptr);
}

// If a zip cannot be opened once more, the thread that opened it first does all the work.
void Worker::help_with(SharedArchive& archive) {
  if (!archive.has_ranges()) return validate_members(archive);
  const char* const path = batch_.documents[index_].path;
  int descriptor = -1;
  if (open_regular_file(path, descriptor).status != FileResult::Status::read) return;
  has_opened_archive_ = true;
  steps_ = Progress::steps_per_document;
  if (FileSource file(descriptor, *this); file.is_same_file(archive.file())) {
    unpacker_.open(file, path);
    if (unpacker_.entries_per_range() != 0) validate_members(archive);
  }
  ::close(descriptor);
}

void Worker::validate_members(SharedArchive& archive) {
  archive_ = &archive;
  while (!batch_.printer.has_failed() &&
         (archive.has_ranges() ? archive.take_range(unpacker_, bundle_) : archive.take(bundle_))) {
    if (bundle_.number == 1) start_all_threads();
    if (archive.has_ranges()) {
      validate_range();
    } else {
      validate_bundle();
    }
    hand_over(false);
    archive.finish(bundle_);
    batch_.printer.tick();
  }
  archive_ = nullptr;
}

void Worker::validate_range() {
  constexpr std::size_t largest_held_report = 256 << 10;
  while (Source* const source = unpacker_.next()) {
    archive_->has_documents.store(true, std::memory_order_relaxed);
    validate({unpacker_.name().data(), 0, Document::Origin::member}, *source, nullptr);
    // One entry may be an archive of any size.
    if (report_.size() > largest_held_report) hand_over(false);
  }
}

void Worker::validate_bundle() {
  archive_->has_documents.store(true, std::memory_order_relaxed);
  InputFailure no_failure;
  for (const Bundle::Member& member : bundle_.members) {
    const bool is_last = &member == &bundle_.members.back();
    MemorySource source({bundle_.bytes.data() + member.start, member.size},
                        is_last ? bundle_.failure : no_failure, is_last ? bundle_.rest : nullptr);
    validate({&bundle_.names[member.name], 0, Document::Origin::member}, source, nullptr);
  }
  if (!bundle_.members.empty()) return;
  MemorySource nothing({}, bundle_.failure);
  validate(batch_.documents[index_], nothing, nullptr);
}

void Worker::hand_over(bool ends_file) {
  if (archive_ != nullptr) archive_->wait_for_turn(bundle_);
  batch_.printer.print(index_, report_, tally_, ends_file);
  tally_ = {};
}

bool Worker::has_unshown_output() {
  if (may_be_slow_ && batch_.printer.has_unwritten_output()) return true;
  return !has_opened_archive_ && document_ != nullptr && settings_.format == Format::text &&
         !(validator_.errors().empty() && validator_.warnings().empty());
}

void Worker::show_output() {
  if (!has_opened_archive_ && document_ != nullptr && settings_.format == Format::text &&
      may_report_in_parts()) {
    report_part();
  }
  batch_.printer.write_out();
}

void Worker::has_read(double fraction) {
  advance_to(static_cast<std::uint64_t>(fraction * Progress::steps_per_document));
}

void Worker::advance_to(std::uint64_t steps) {
  steps = std::max(steps, steps_);
  batch_.progress.advance(steps - steps_, 0);
  steps_ = steps;
  batch_.printer.tick();
}

}  // namespace hedge::cli
