// hedgec: finds the command, parses its options, and runs it.
#include <llvm/Support/ErrorHandling.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <new>

#include "compiler/driver/command.h"
#include "compiler/driver/schema.h"
#include "compiler/driver/xmllint.h"
#include "compiler/load/language.h"
#include "compiler/load/large_stack.h"

namespace hedge::compiler {
namespace {

std::vector<Command> all_commands() {
  return {
      validate_command(), check_command(),  compile_command(), inspect_command(),
      diff_command(),     sample_command(), combine_command(), transform_command(),
      convert_command(),  xpath_command(),
  };
}

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      "Usage: hedgec COMMAND [OPTION]... FILE...\n\n"
      "Validates XML against XSD, RELAX NG and DTDs, and compiles schemas to native\n"
      "validators.\n\nCommands:\n";
  for (const Command& command : commands) {
    text += format("  {0,-11}{1}\n", command.name, command.summary);
  }
  return text +
         "\nExamples:\n"
         "  hedgec validate -s order.xsd order.xml\n"
         "  hedgec compile order.xsd -o check-order && ./check-order inbox/\n"
         "  hedgec --noout --schema order.xsd order.xml      (as with xmllint)\n\n"
         "'hedgec COMMAND --help' has the options of a command.\n";
}

std::string help_for(const Command& command) {
  cli::Text text;
  text << "Usage: hedgec " << command.name << " [OPTION]... " << command.usage << "\n\n"
       << command.summary << ".\n\n"
       << command.details;
  for (const OptionGroup& group : command.groups) {
    cli::write_options(text, group.heading, group.options);
  }
  cli::write_options(text, "General", cli::general_options());
  return std::string(text.view());
}

// Prints a failure, and points to the help of `command` if the command line is at fault.
Exit conclude(llvm::Expected<Exit> outcome, const Console& console, std::string_view command) {
  if (outcome) return *outcome;
  Failure failed = Failure::of(outcome.takeError());
  if (failed.is_about_usage) {
    failed.notices.push_back(
        {Tone::note, format("try 'hedgec {0}{1}--help'", command, command.empty() ? "" : " ")});
  }
  (failed.is_about_usage ? Console() : console).report(failed.notices);
  return failed.status;
}

Exit refuse(llvm::Error error, std::string_view command = {}) {
  return conclude(std::move(error), Console(), command);
}

Exit show(std::string_view text) {
  llvm::Error error = Console().print(text);
  return error ? refuse(std::move(error)) : Exit::success;
}

Exit show_version() { return show(format("hedgec {0}\n", cli::version())); }

std::vector<Option> options_of(const Command& command) {
  std::vector<Option> options(cli::general_options().begin(), cli::general_options().end());
  for (const OptionGroup& group : command.groups) {
    options.insert(options.end(), group.options.begin(), group.options.end());
  }
  return options;
}

bool raise_stack_limit(std::size_t stack_size) {
  // Linux leaves 128 MB free below the main stack, whatever its limit was at the start.
  constexpr std::size_t surely_free = 120 << 20;
  rlimit limit;
  if (stack_size > surely_free || ::getrlimit(RLIMIT_STACK, &limit) != 0) return false;
  limit.rlim_cur = std::max<rlim_t>(limit.rlim_cur, stack_size);
  return ::setrlimit(RLIMIT_STACK, &limit) == 0;
}

// The main thread stays the only one if its own stack can grow so far: malloc is then faster, and
// uses the heap that main() has prepared.
llvm::Error run_on_large_stack(std::size_t stack_size, std::function<void()> work) {
  if (!raise_stack_limit(stack_size)) return LargeStackThread().start(stack_size, std::move(work));
  work();
  return llvm::Error::success();
}

Exit run(const Command& command, std::vector<std::string> words) {
  std::string problem;
  const std::optional<Arguments> arguments =
      Arguments::parse(std::move(words), options_of(command), problem);
  if (!arguments) return refuse(usage_error(problem), command.name);
  if (arguments->has("help")) return show(help_for(command));
  if (arguments->has("version")) return show_version();

  Exit status = Exit::success;
  llvm::Error error = run_on_large_stack(stack_size_for(max_nesting_of(*arguments)), [&] {
    status = conclude(command.run(*arguments), Console(*arguments), command.name);
  });
  return error ? refuse(std::move(error)) : status;
}

bool is_option(const std::string& word) { return word.size() > 1 && word.starts_with('-'); }

// Where the first word stands that is neither an option of `command` nor the value of one.
std::size_t find_operand(const std::vector<std::string>& words, const Command& command) {
  const std::vector<Option> options = options_of(command);
  std::size_t place = 0;
  while (place < words.size() && is_option(words[place])) {
    const std::string& word = words[place++];
    place += std::ranges::any_of(options, [&](const Option& option) {
      return !option.value.empty() &&
             (word == "--" + std::string(option.name) || word == std::string{'-', option.letter});
    });
  }
  return place;
}

Exit refuse_command(const std::vector<std::string>& words, const std::vector<Command>& commands) {
  const std::string& word = words.front();
  cli::Suggester suggester(word);
  for (const Command& command : commands) suggester.consider(command.name);
  cli::Text text;
  text << "unknown command '" << word << "'";
  if (has_schema_suffix(word)) {
    text << "; did you mean 'hedgec " << (words.size() == 1 ? "check " : "validate -s ") << word
         << (words.size() == 1 ? "'?" : " ...'?");
  } else if (::access(word.c_str(), F_OK) == 0) {
    text << "; did you mean 'hedgec validate " << word << "'?";
  } else {
    suggester.write(text, "");
  }
  return refuse(usage_error(std::string(text.view())));
}

Exit dispatch(std::vector<std::string> words) {
  const std::vector<Command> commands = all_commands();
  if (words.empty()) {
    cli::Text text;
    static_cast<void>((text << overview(commands)).flush(STDERR_FILENO));
    return Exit::trouble;
  }
  const std::string first = words.front();
  if (first == "--version" || first == "-V") return show_version();
  if (first == "help" || first == "--help" || first == "-h") {
    return words.size() == 1 || is_option(words[1]) ? show(overview(commands))
                                                    : dispatch({words[1], "--help"});
  }

  for (const Command& command : commands) {
    const std::size_t place = find_operand(words, command);
    if (place >= words.size() || words[place] != command.name) continue;
    words.erase(words.begin() + static_cast<std::ptrdiff_t>(place));
    return run(command, std::move(words));
  }
  const bool is_like_xmllint = is_option(first) || (::access(first.c_str(), F_OK) == 0 &&
                                                    std::ranges::any_of(words, is_option));
  if (!is_like_xmllint) return refuse_command(words, commands);
  llvm::Expected<std::vector<std::string>> translated = translate_xmllint(words);
  if (!translated) return refuse(translated.takeError());
  return run(validate_command(), std::move(*translated));
}

// Touching fresh pages one by one takes much of a short run. So the heap keeps what is freed, and
// its start, of which only what is used costs anything, is asked for in huge pages.
void prepare_heap() {
#ifdef __GLIBC__
  constexpr int block_size = 28 << 20;
  constexpr std::size_t huge_page = 2 << 20;
  ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 4 * block_size);
  void* blocks[3];
  for (void*& block : blocks) {
    block = std::aligned_alloc(huge_page, block_size);
    if (block != nullptr) ::madvise(block, block_size, MADV_HUGEPAGE);
  }
  for (void* block : blocks) std::free(block);
#endif
}

[[noreturn]] void run_out_of_memory() {
  constexpr std::string_view message = "hedgec: error: out of memory\n";
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, message.data(), message.size());
  std::_Exit(static_cast<int>(Exit::limit));
}

}  // namespace
}  // namespace hedge::compiler

int main(int argc, char** argv) {
  using namespace hedge::compiler;
  prepare_heap();
  hedge::cli::ignore_write_signals();
  std::set_new_handler(run_out_of_memory);
  llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { run_out_of_memory(); });
  const Exit status = dispatch({argv + std::min(argc, 1), argv + argc});
  // No output is buffered, and code may still be being generated on another thread.
  std::_Exit(static_cast<int>(status));
}
