// Reads one document, and reports on it. Many errors are reported in parts, so that memory stays
// bounded.
#include <algorithm>

#include "runtime/cli/batch/worker.h"
#include "runtime/cli/records/record_splitter.h"

namespace hedge::cli {
namespace {

constexpr std::size_t most_errors_held = 2000;
// Errors are taken only between chunks, and each is larger than the text that it is about.
constexpr std::size_t largest_chunk_with_errors = 32 << 10;

}  // namespace

void Worker::validate(const Document& document, Source& source, FileSource* file) {
  using Kind = xinclude::DocumentKind;
  document_ = &document;
  has_reported_part_ = false;
  errors_reported_ = 0;
  const bool is_plain_file = file != nullptr && !unpacker_.is_packed() &&
                             document.origin != Document::Origin::standard_input;
  const Kind kind = document.origin == Document::Origin::member ? Kind::member
                    : is_plain_file                             ? Kind::plain_file
                                                                : Kind::stream;
  start_reading(false);
  const bool replays =
      job_->may_read_again() && (file == nullptr || (may_be_slow_ && !file->is_regular()));
  ReplayedSource replayed(source, replayed_);
  Source* current = replays ? &replayed : &source;
  read(*current, kind);
  while (job_->reads_again()) {
    start_reading(true);
    if (batch_.splitter != nullptr)
      batch_.splitter->fail("--record needs the schema of this feed as --schema");
    if (replays ? !replayed.rewind() : file == nullptr || !file->rewind()) {
      validator_.report(
          {Severity::unreadable,
           "unreadable",
           {},
           "this document must be read twice, for the schemas that it names; save it to a file"});
      break;
    }
    if (!replays) unpacker_.open(*file, document.path);
    if (!replays && (current = unpacker_.next()) == nullptr) current = &source;
    read(*current, kind);
  }
  // Damage is found by a checksum at the end, and until then looks like bad XML.
  const bool is_packed = kind == Kind::member || (file != nullptr && unpacker_.is_packed());
  if (is_packed && validator_.verdict() == HEDGE_MALFORMED && !read_to_end(*current, failure_)) {
    start_reading(false);
    validator_.report(failure_.fault());
  }
  report_end(is_plain_file);
  document_ = nullptr;
}

void Worker::start_reading(bool is_again) {
  errors_dropped_ = 0;
  input_ = &validator_.reader();
  validator_.reset();
  const bool has_name =
      document_->origin != Document::Origin::standard_input || settings_.stdin_name != nullptr;
  bool has_memory = !has_name || validator_.reader().set_base(document_->path);
  if (settings_.xinclude) {
    ChunkListener& listener = *this;
    has_memory = has_memory && includer_.make(validator_, settings_.fix_ups, listener) != nullptr;
  }
  if (!has_memory) validator_.report({Severity::limit, "out-of-memory", {}, "out of memory"});
  if (is_again) {
    job_->begin_again();
  } else {
    job_->begin(*document_);
  }
}

void Worker::read(Source& source, xinclude::DocumentKind kind) {
  if (validator_.reader().stopped()) return;
  Reader* const reader = settings_.xinclude ? includer_->start(kind) : &validator_.reader();
  if (reader == nullptr) return;
  input_ = reader;
  read_chunks(source, *reader);
}

void Worker::read_chunks(Source& source, Reader& reader) {
  while (!batch_.printer.has_failed()) {
    std::span<char> space = reader.space();
    if (validator_.verdict() != HEDGE_VALID)
      space = space.first(std::min(space.size(), largest_chunk_with_errors));
    const std::ptrdiff_t result = space.empty() ? 0 : source.read(space, failure_);
    if (result < 0) return validator_.report(failure_.fault());
    if (result == 0) {
      if (settings_.xinclude) includer_->finish();
      validator_.finish();
      return;
    }
    const auto size = static_cast<std::size_t>(result);
    if (batch_.splitter != nullptr && !batch_.splitter->spool({space.data(), size})) {
      return validator_.report({Severity::unreadable,
                                "unreadable",
                                {},
                                "the records cannot be written, so reading stops here"});
    }
    job_->commit(reader, size, batch_.progress);
    if (settings_.xinclude) includer_->flush();
    batch_.progress.advance(0, size);
    take_errors();
  }
}

bool Worker::may_report_in_parts() const {
  return settings_.format != Format::junit && settings_.format != Format::svrl &&
         validator_.verdict() <= HEDGE_INVALID && !job_->is_provisional();
}

void Worker::take_errors() {
  if (batch_.splitter != nullptr) {
    batch_.splitter->blame_errors();
    const std::size_t held = validator_.errors().size();
    const std::uint64_t room = batch_.options.max_errors - errors_reported_;
    if (held > room && validator_.verdict() == HEDGE_INVALID) {
      errors_dropped_ += held - room;
      validator_.forget_errors(room);
      batch_.splitter->errors_were_dropped();
    }
  }
  const std::size_t held = validator_.errors().size() +
                           (settings_.format == Format::json ? 0 : validator_.warnings().size());
  const bool is_at_once =
      settings_.format == Format::json_errors || settings_.format == Format::summary;
  if (held > (is_at_once ? 0 : most_errors_held) && may_report_in_parts()) report_part();
}

void Worker::report_part() {
  // In a JSON line, the warnings follow all the errors.
  const bool has_warnings = settings_.format != Format::json;
  write_report({.file = document_->path,
                .errors = validator_.errors(),
                .warnings = has_warnings ? validator_.warnings() : std::span<const hedge_error>(),
                .is_first_part = !has_reported_part_,
                .is_last_part = false});
  has_reported_part_ = true;
  errors_reported_ += validator_.errors().size();
  validator_.forget_errors();
  if (has_warnings) validator_.forget_warnings();
  if (batch_.splitter != nullptr) batch_.splitter->errors_were_dropped();
  if (!report_.empty()) hand_over(false);
}

void Worker::report_end(bool is_plain_file) {
  if (batch_.splitter != nullptr) {
    take_errors();
    batch_.splitter->end_feed(validator_.verdict());
  }
  Result result = {document_->path,
                   validator_.verdict(),
                   validator_.errors(),
                   validator_.warnings(),
                   validator_.errors_omitted() + errors_dropped_,
                   !has_reported_part_};
  const bool shows_lines = settings_.format == Format::text && !settings_.quiet;
  if (result.verdict == HEDGE_INVALID && shows_lines && is_plain_file && !input_->converts()) {
    result.errors =
        excerpt_finder_.add_excerpts(result.errors, document_->path, input_->skipped_size());
  }
  job_->amend(result);
  write_report(result);
  tally_.add(result.verdict, validator_.statistics());
}

void Worker::write_report(Result result) {
  if (settings_.quiet) return;
  if (!settings_.warnings) result.warnings = {};
  switch (settings_.format) {
    case Format::text: return write_text(report_, result, settings_.colour);
    case Format::json: return write_json(report_, result);
    case Format::sarif: return write_sarif(report_, result, findings_.rules);
    case Format::junit: return write_junit(report_, result);
    case Format::json_errors: return write_json_lines(report_, result);
    case Format::svrl: return write_svrl(report_, result);
    case Format::summary:
      return findings_.summary.add(result, {index_, archive_ == nullptr ? 0 : bundle_.number});
  }
}

}  // namespace hedge::cli
