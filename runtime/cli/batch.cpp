#include "runtime/cli/batch.h"

#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

namespace hedge::cli {

struct Batch {
  const Program& program;
  const Settings& settings;
  const Documents& documents;
  hedge_options options = settings.validator;
  Progress progress{documents.size()};
  Printer printer{program.name, settings, progress};
  std::atomic<std::size_t> next = 0;
};

namespace {

constexpr std::size_t most_threads = 256;
constexpr std::size_t most_errors_held = 2000;

void* work(void* shared) {
  Batch& batch = *static_cast<Batch*>(shared);
  Worker worker(batch);
  batch.program.work(worker, batch.program.context);
  return nullptr;
}

// The share of a file that has been read, in steps; none if its size is not known.
std::uint64_t steps_through(int descriptor) {
  struct stat status;
  if (::fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
    return 0;
  const off_t offset = std::clamp<off_t>(::lseek(descriptor, 0, SEEK_CUR), 0, status.st_size);
  return static_cast<std::uint64_t>(static_cast<double>(offset) /
                                    static_cast<double>(status.st_size) *
                                    Progress::steps_per_document);
}

Message describe_failure(int failure) {
  if (failure == Document::nothing_inside) {
    return Message("this folder holds no documents; --include=GLOB says which files to take");
  }
  if (failure == EISDIR) return Message("this is a folder; add '/' to its name to look inside");
  return Message("cannot read the file: ", std::strerror(failure));
}

std::ptrdiff_t read_or_explain(int descriptor, std::span<char> space, Message& problem) {
  const std::ptrdiff_t size = read_some(descriptor, space);
  if (size < 0) problem = describe_failure(errno);
  return size;
}

}  // namespace

bool is_gzip(std::span<const char> first_bytes) {
  return std::string_view(first_bytes.data(), first_bytes.size()).starts_with("\x1f\x8b");
}

std::size_t count_cores() {
  cpu_set_t cores;
  const long count = ::sched_getaffinity(0, sizeof cores, &cores) == 0
                         ? CPU_COUNT(&cores)
                         : ::sysconf(_SC_NPROCESSORS_ONLN);
  return static_cast<std::size_t>(std::max(count, 1L));
}

std::size_t count_threads(const Settings& settings, const Documents& documents) {
  if (documents.size() < 2) return 1;
  const std::size_t wanted = settings.jobs == 0 ? count_cores() : settings.jobs;
  return std::min({wanted, documents.size(), most_threads});
}

std::ptrdiff_t Job::read_first(int descriptor, std::span<char> space, Message& problem) {
  const std::ptrdiff_t size = read_or_explain(descriptor, space, problem);
  if (size != 1 || space[0] != '\x1f') return size;
  const std::ptrdiff_t more = read_or_explain(descriptor, space.subspan(1), problem);
  return more < 0 ? more : 1 + more;
}

std::ptrdiff_t Job::read(int descriptor, std::span<char> space, bool is_first, Message& problem) {
  if (!is_first) return read_or_explain(descriptor, space, problem);
  const std::ptrdiff_t size = read_first(descriptor, space, problem);
  if (size > 0 && is_gzip(space.first(static_cast<std::size_t>(size)))) {
    problem << "the file is compressed; pipe it through zcat, or use 'hedgec validate'";
    return -1;
  }
  return size;
}

Worker::Worker(Batch& batch) : batch_(batch), validator_(batch.options) {}

void Worker::run(Job& job) {
  while (!batch_.printer.has_failed()) {
    index_ = batch_.next.fetch_add(1, std::memory_order_relaxed);
    if (index_ >= batch_.documents.size()) return;
    const Document document = batch_.documents[index_];
    steps_ = 0;
    has_printed_part_ = false;
    validate(document, job);
    Result result = {document.path,         validator_.verdict(),        validator_.errors(),
                     validator_.warnings(), validator_.errors_omitted(), !has_printed_part_};
    if (result.verdict == HEDGE_INVALID && shows_lines() && !document.is_standard_input()) {
      result.errors =
          excerpt_finder_.add_excerpts(result.errors, document.path, validator_.statistics().bytes);
    }
    job.amend(result);
    write_report(result);
    batch_.printer.print(index_, report_, result.verdict, validator_.statistics());
    advance(Progress::steps_per_document, 0);
  }
}

void Worker::validate(const Document& document, Job& job) {
  validator_.reset();
  job.begin(document);
  if (validator_.reader().stopped()) return;
  if (document.failure != 0) return report_unreadable(describe_failure(document.failure).view());
  if (document.is_standard_input()) return read(STDIN_FILENO, job);
  if (!validator_.reader().set_base(document.path)) return report_unreadable("out of memory");
  const int descriptor = ::open(document.path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
  if (descriptor < 0) {
    Message problem = describe_failure(errno);
    if (std::strstr(document.path, "://") != nullptr) problem << "; give a path, not a URL";
    return report_unreadable(problem.view());
  }
  read(descriptor, job);
  ::close(descriptor);
}

void Worker::read(int descriptor, Job& job) {
  // Small documents are spared the system calls that tell how far reading has come.
  constexpr std::uint64_t bytes_between_updates = 200'000;
  Reader& reader = validator_.reader();
  Message problem;
  std::uint64_t new_bytes = 0;
  for (bool is_first = true; !batch_.printer.has_failed(); is_first = false) {
    const std::span<char> space = reader.space();
    const std::ptrdiff_t size = space.empty() ? 0 : job.read(descriptor, space, is_first, problem);
    if (size < 0) report_unreadable(problem.view());
    if (size == 0) validator_.finish();
    if (size <= 0) break;
    job.commit(reader, static_cast<std::size_t>(size), batch_.progress);
    if (validator_.errors().size() > most_errors_held) print_errors_so_far();
    new_bytes += static_cast<std::uint64_t>(size);
    if (new_bytes >= bytes_between_updates) {
      advance(steps_through(descriptor), new_bytes);
      new_bytes = 0;
    }
  }
  batch_.progress.advance(0, new_bytes);
}

void Worker::advance(std::uint64_t steps, std::uint64_t bytes) {
  steps = std::max(steps, steps_);
  batch_.progress.advance(steps - steps_, bytes);
  steps_ = steps;
  batch_.printer.tick();
}

void Worker::report_unreadable(std::string_view message) {
  validator_.report({Severity::unreadable, "unreadable", {}, message});
}

// Keeps memory bounded when all errors are to be shown.
void Worker::print_errors_so_far() {
  if (batch_.settings.format == Format::junit || validator_.verdict() != HEDGE_INVALID) return;
  write_report({.file = batch_.documents[index_].path,
                .errors = validator_.errors(),
                .is_first_part = !has_printed_part_,
                .is_last_part = false});
  batch_.printer.print_part(index_, report_);
  validator_.forget_errors();
  has_printed_part_ = true;
}

bool Worker::shows_lines() const {
  return batch_.settings.format == Format::text && !batch_.settings.quiet;
}

void Worker::write_report(const Result& result) {
  if (batch_.settings.quiet) return;
  switch (batch_.settings.format) {
    case Format::text: return write_text(report_, result, batch_.settings.colour);
    case Format::json: return write_json(report_, result);
    case Format::sarif: return write_sarif(report_, result);
    case Format::junit: return write_junit(report_, result);
  }
}

Exit validate_all(const Program& program, const Settings& settings, const Documents& documents) {
  Batch batch{program, settings, documents};
  if (settings.quiet) batch.options.max_errors = 1;

  pthread_attr_t attributes;
  ::pthread_attr_init(&attributes);
  ::pthread_attr_setstacksize(&attributes, program.stack_size);
  pthread_t threads[most_threads];
  const std::size_t wanted = count_threads(settings, documents) - 1;
  // If the system grants fewer threads, those that there are do all the work.
  std::size_t started = 0;
  while (started < wanted && ::pthread_create(&threads[started], &attributes, work, &batch) == 0) {
    ++started;
  }
  ::pthread_attr_destroy(&attributes);
  work(&batch);
  for (std::size_t i = 0; i < started; ++i) ::pthread_join(threads[i], nullptr);
  return batch.printer.finish(documents.size() == 1 ? documents[0].path : nullptr);
}

}  // namespace hedge::cli
