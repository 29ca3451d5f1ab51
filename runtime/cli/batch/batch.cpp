#include "runtime/cli/batch/batch.h"

#include <unistd.h>

#include <algorithm>

#include "runtime/cli/records/record_splitter.h"

namespace hedge::cli {
namespace {

struct Run {
  const Program& program;
  Batch* batch;
};

void* work_on_thread(void* shared) {
  const Run& run = *static_cast<Run*>(shared);
  Worker worker(*run.batch);
  run.program.work(worker, run.program.context);
  return nullptr;
}

hedge_options choose_options(const Settings& settings) {
  hedge_options options = settings.validator;
  const bool shows_all = settings.format == Format::summary ||
                         (settings.format == Format::json_errors && options.max_errors == 0);
  if (shows_all) options.max_errors = UINT64_MAX;
  if (settings.quiet) options.max_errors = 1;
  return complete_options(&options);
}

void say(const Program& program, const Settings& settings, Tone tone, std::string_view message) {
  if (settings.quiet || (tone == Tone::warning && !settings.warnings)) return;
  Text text;
  write_remark(text, {tone, message, program.name}, settings.colour);
  static_cast<void>(text.flush(STDERR_FILENO));
}

// `status` is that of validating the feed.
Exit finish_records(const Program& program, const Settings& settings, RecordSplitter& splitter,
                    Exit status) {
  if (!splitter.problem().empty() ||
      (splitter.has_whole_feed() && status <= Exit::invalid && !splitter.write_outputs())) {
    say(program, settings, Tone::error, splitter.problem());
    return std::max(status, Exit::trouble);
  }
  if (!splitter.has_whole_feed() || status > Exit::invalid) {
    say(program, settings, Tone::note,
        "no records are written, since the feed could not be judged to its end");
    return status;
  }
  const RecordCounts& counts = splitter.counts();
  Text text;
  if (counts.good + counts.bad == 0) {
    text << "no element below the root is named " << Message(Quoted{settings.record}).view();
    say(program, settings, Tone::warning, text.view());
  } else if (settings.format == Format::text) {
    text << Counted{counts.good + counts.bad, "record"} << ": " << counts.good << " good, "
         << counts.bad << " bad";
    say(program, settings, Tone::note, text.view());
  }
  if (counts.errors_outside != 0) {
    text.clear();
    text << "both outputs have the envelope, with its " << Counted{counts.errors_outside, "error"};
    say(program, settings, Tone::warning, text.view());
  }
  return status;
}

}  // namespace

std::size_t count_threads(const Settings& settings, const Documents& documents) {
  if (documents.size() < 2) return 1;
  const std::size_t wanted = settings.jobs == 0 ? count_cores() : settings.jobs;
  return std::min({wanted, documents.size(), Scheduler::most_threads});
}

Exit validate_all(const Program& program, const Settings& settings, const Documents& documents) {
  Owned<RecordSplitter> splitter;
  if (settings.record != nullptr &&
      (splitter.make(settings.record, settings.good, settings.bad) == nullptr ||
       !splitter->open())) {
    say(program, settings, Tone::error,
        splitter.get() == nullptr ? "out of memory" : splitter->problem());
    return Exit::trouble;
  }
  Run run{program, nullptr};
  Progress progress(documents.size());
  Printer printer(program.name, settings, progress);
  Scheduler scheduler(documents.size(), work_on_thread, &run, program.stack_size);
  Batch batch{settings,  documents,     choose_options(settings), progress, printer,
              scheduler, splitter.get()};
  run.batch = &batch;

  scheduler.start_threads(count_threads(settings, documents));
  work_on_thread(&run);
  scheduler.join_threads();
  const bool is_one_document = documents.size() == 1 && !batch.has_met_archive;
  Exit status = printer.finish(is_one_document ? documents[0].path : nullptr);
  if (documents.size() != 0 && printer.documents() == 0) {
    say(program, settings, Tone::error,
        "the archives hold no documents; --include=GLOB says which members to take");
    status = Exit::trouble;
  }
  return splitter.get() == nullptr ? status
                                   : finish_records(program, settings, *splitter.get(), status);
}

}  // namespace hedge::cli
