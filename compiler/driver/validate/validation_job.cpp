#include "compiler/driver/validate/validation_job.h"

#include <algorithm>
#include <utility>

#include "compiler/driver/console.h"
#include "compiler/load/language.h"

namespace hedge::compiler {

ValidationJob::ValidationJob(Validation& validation, Validator& validator)
    : validation_(validation),
      validator_(validator),
      named_schemas_(validation.loader, validation.named, validator.reader(), *this) {
  validator.set_resolver(this);
  prepare_validator();
}

void ValidationJob::prepare_validator() {
  prepared_turn_ = turn_;
  validator_.set_finder(is_named_turn() ? &named_schemas_ : nullptr);
  if (turn_ < validation_.given.size() && validation_.given[turn_].schema) {
    found(validation_.given[turn_], {});
  }
}

void ValidationJob::begin(const cli::Document& document) {
  path_ = document.path;
  turn_ = 0;
  if (validation_.documents_name_schemas) named_schemas_.begin(document.path);
  start_turn();
}

void ValidationJob::start_turn() {
  failure_ = nullptr;
  schema_position_ = {};
  if (turn_ != prepared_turn_) {
    // A DTD as the schema changes how the document is read, so the reader starts afresh.
    prepare_validator();
    validator_.reset();
    if (!validator_.reader().set_base(path_)) {
      validator_.report({Severity::limit, "out-of-memory", {}, "out of memory"});
    }
  }
  if (is_named_turn()) {
    is_schema_in_use_ = false;
  } else if (turn_ < validation_.given.size() && validation_.given[turn_].failure) {
    fail(validation_.given[turn_].failure);
  }
}

bool ValidationJob::may_read_again() const {
  return validation_.documents_name_schemas || validation_.given.size() > 1;
}

bool ValidationJob::reads_again() {
  if (is_named_turn()) return named_schemas_.prepare_another_reading(validator_.verdict());
  const std::size_t turns = validation_.given.size() + (validation_.documents_name_schemas ? 1 : 0);
  if (validator_.verdict() != HEDGE_VALID || turn_ + 1 >= turns) return false;
  ++turn_;
  return true;
}

void ValidationJob::warn(Position position, const std::string& message) {
  validator_.report({Severity::warning, "unused-schema", position, with_flags(message)});
}

void ValidationJob::found(const SchemaOrFailure& outcome, Position position) {
  schema_position_ = position;
  if (outcome.failure) return fail(outcome.failure);
  llvm::Error error = validation_.settings.engine == cli::Engine::native
                          ? outcome.schema->generate_code()
                          : llvm::Error::success();
  if (!error && !validator_.set_schema(outcome.schema->tables())) {
    error = load_error(LoadError::Cause::limit, "out of memory");
  }
  if (error) return fail(SchemaOrFailure::of(std::move(error)).failure);
  schema_ = outcome.schema;
  is_schema_in_use_ = true;
  validator_.set_native(schema_->code());
}

// The validator only has to stop, and have the verdict: amend() supplies the messages.
void ValidationJob::fail(std::shared_ptr<const LoadError> failure) {
  failure_ = std::move(failure);
  const Severity severity =
      failure_->cause == LoadError::Cause::limit ? Severity::limit : Severity::bad_schema;
  validator_.report({severity, "schema-error", {}, ""});
}

// Only this part of the time is the engines': waiting for input and unpacking it would stay.
// Reading the processor's clock is a system call, so one small chunk stands for those before it.
void ValidationJob::commit(Reader& reader, std::size_t size, const cli::Progress& progress) {
  constexpr std::size_t bytes_between_samples = 100'000;
  untimed_bytes_ += size;
  if (validation_.settings.engine != cli::Engine::automatic ||
      untimed_bytes_ < bytes_between_samples) {
    return reader.commit(size);
  }
  const double chunks =
      static_cast<double>(std::exchange(untimed_bytes_, 0)) / static_cast<double>(size);
  const CompiledSchema* known = schema_.get();
  const Statistics before = validator_.statistics();
  const Stopwatch stopwatch;
  reader.commit(size);
  // A schema that the chunk named was compiled in that time.
  if (!is_schema_in_use_ || schema_.get() != known) return;
  const TimedChunk chunk{before, validator_.statistics(), stopwatch.milliseconds() * 1e-3 * chunks};
  // The run's count does not have this chunk yet.
  const std::uint64_t bytes_read = progress.bytes() + chunk.after.bytes - before.bytes;
  validation_.engine_choice.consider(*schema_, validator_, chunk, bytes_read);
  validator_.set_native(schema_->code());
}

void ValidationJob::amend(cli::Result& result) {
  const bool has_warnings = is_named_turn() && is_schema_in_use_ && !schema_->warnings().empty();
  if (!failure_ && !has_warnings) return;
  errors_.clear();
  std::ranges::copy_if(result.errors, std::back_inserter(errors_), [](const hedge_error& error) {
    return std::string_view(error.code) != "schema-error";
  });
  warnings_.assign(result.warnings.begin(), result.warnings.end());
  add_notices(failure_ ? failure_->notices : schema_->warnings());
  result.errors = errors_;
  result.warnings = warnings_;
}

// A schema's faults stand at the place in the document that names it.
void ValidationJob::add_notices(std::span<const Notice> notices) {
  messages_.clear();
  for (const Notice& notice : notices) {
    if (notice.tone == Tone::note) continue;
    hedge_error error = blank_error;
    error.line = error.end_line = schema_position_.line;
    error.column = error.end_column = schema_position_.column;
    error.code = notice.tone == Tone::error ? "schema-error" : "schema-warning";
    // A document can name any file at all, and the message may quote it.
    const bool is_withheld = is_named_turn() && notice.line != 0 && !has_schema_suffix(notice.file);
    error.message = is_withheld ? "the file that is named as a schema has a fault, and no schema's "
                                  "suffix; `hedgec check FILE` shows the fault"
                                : messages_
                                      .emplace_back((notice.file.empty() ? "" : "in the schema: ") +
                                                    with_flags(notice.message))
                                      .c_str();
    error.schema_file = notice.file.c_str();
    error.schema_line = notice.line;
    error.schema_column = notice.column;
    (notice.tone == Tone::error ? errors_ : warnings_).push_back(error);
  }
}

bool ValidationJob::resolve(std::string_view public_id, std::string_view system_id,
                            std::string_view base, Buffer<char>& path) {
  const std::optional<std::string> mapped =
      validation_.loader.source_options().map({public_id, system_id, base});
  return mapped && path.append(*mapped);
}

}  // namespace hedge::compiler
