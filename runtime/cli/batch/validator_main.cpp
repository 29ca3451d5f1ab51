#include "runtime/cli/batch/validator_main.h"

#include <unistd.h>

#include <cstring>

#include "runtime/cli/batch/batch.h"

namespace hedge::cli {
namespace {

struct CommandLine {
  Settings settings;
  Buffer<const char*> documents;
  bool wants_help = false;
  bool wants_version = false;
};

// `word` is "--name" or "-x".
const Option* find_option(std::string_view word, Text& problem) {
  const bool is_long = word.starts_with("--");
  std::string_view name = word;
  name.remove_prefix(is_long ? 2 : 1);
  Suggester suggester(name);
  for (const auto options : {validation_options(), limit_options(), general_options()}) {
    for (const Option& option : options) {
      if (is_long ? name == option.name : name[0] == option.letter) return &option;
      suggester.consider(option.name);
    }
  }
  problem << "unknown option " << Message(Quoted{word}).view();
  if (name == "schema" || name == "s" || name == "catalog" || name == "no-id-checks" ||
      name == "phase" || name == "param" || name == "no-rules" || name == "xsd-version") {
    problem << ": the schema is compiled into this program";
  } else {
    suggester.write(problem, "--");
  }
  return nullptr;
}

// Reads the option at the head of `words`, and removes it with its value.
bool take_option(std::span<char*>& words, CommandLine& line, Text& problem) {
  const char* word = words.front();
  words = words.subspan(1);
  const bool is_long = word[1] == '-';
  const char* name_end = is_long ? ::strchrnul(word, '=') : word + 2;
  const Option* option = find_option({word, name_end}, problem);
  if (option == nullptr) return false;

  const char* value = is_long && *name_end == '=' ? name_end + 1 : name_end;
  if (option->value.empty() && *name_end != '\0') {
    problem << "--" << option->name << " takes no value";
    return false;
  }
  if (!option->value.empty() && *name_end == '\0' && !words.empty()) {
    value = words.front();
    words = words.subspan(1);
  }
  if (option->name == "help") line.wants_help = true;
  if (option->name == "version") line.wants_version = true;
  return check_value(*option, value, problem) &&
         apply_option(*option, value, line.settings, problem);
}

bool parse(std::span<char*> words, CommandLine& line, Text& problem) {
  line.settings.colour = wants_colour("auto");
  for (bool options_have_ended = false; !words.empty();) {
    const std::string_view word = words.front();
    if (!options_have_ended && word == "--") {
      options_have_ended = true;
    } else if (!options_have_ended && word.size() > 1 && word[0] == '-') {
      if (!take_option(words, line, problem)) return false;
      continue;
    } else if (!line.documents.push(words.front())) {
      problem << "out of memory";
      return false;
    }
    words = words.subspan(1);
  }
  return true;
}

void write_help(Text& out, std::string_view program) {
  out << "Usage: " << program << " [OPTION]... DOCUMENT...\n\n"
      << "Validates XML against the schema that this program was compiled from.\n"
      << "A document is a file, a folder, an archive, or '-' for standard input.\n";
  write_options(out, "Options", validation_options());
  write_options(out, "", general_options());
  write_options(out, "Limits (a number may end in K, M or G)", limit_options());
  out << "\nExamples:\n"
      << "  " << program << " order.xml\n"
      << "  " << program << " --format=json --include='order-*.xml' inbox/\n"
      << "  " << program << " --format=summary inbox.zip\n";
  write_exit_statuses(out);
}

void work(Worker& worker, void* schema) {
  // main has made sure that the schema is of this release.
  if (schema != nullptr && !worker.validator().set_schema(*static_cast<hedge_schema*>(schema))) {
    ::_exit(static_cast<int>(Exit::bad_schema));
  }
  Job job;
  worker.run(job);
}

Exit refuse(const char* program, const Text& problem, bool colour, Exit status) {
  Text text;
  write_remark(text, {Tone::error, problem.view(), program}, colour);
  if (status == Exit::trouble) text << "Try '" << program << " --help'.\n";
  static_cast<void>(text.flush(STDERR_FILENO));
  return status;
}

Exit run(const char* program, std::span<char*> words, hedge_schema schema) {
  CommandLine line;
  Text text;
  if (!parse(words, line, text)) return refuse(program, text, line.settings.colour, Exit::trouble);
  if (line.wants_help || line.wants_version) {
    if (line.wants_help) {
      write_help(text, program);
    } else {
      text << program << ", compiled by hedgec " << version() << "\n";
    }
    const int failure = text.flush(STDOUT_FILENO);
    return failure == 0 ? Exit::success : report_write_failure(program, failure);
  }
  if (Tables tables; !tables.open({schema.tables, schema.tables_size})) {
    text << "the schema was compiled by another release of hedgec than the runtime's";
    return refuse(program, text, line.settings.colour, Exit::bad_schema);
  }
  Documents documents(line.settings);
  if (!documents.gather(line.documents.span(), text)) {
    return refuse(program, text, line.settings.colour, Exit::trouble);
  }
  return validate_all({program, work, line.settings.well_formed ? nullptr : &schema}, line.settings,
                      documents);
}

}  // namespace
}  // namespace hedge::cli

int hedge_main(const hedge_schema* schema, int argc, char** argv) {
  hedge::cli::ignore_write_signals();
  const std::span<char*> words(argv, static_cast<std::size_t>(argc));
  const char* program = words.empty() ? "validator" : ::basename(words.front());
  return static_cast<int>(hedge::cli::run(program, words.subspan(words.empty() ? 0 : 1), *schema));
}

void* hedge_load_no_library(const char* /*name*/, int /*flags*/) { return nullptr; }
