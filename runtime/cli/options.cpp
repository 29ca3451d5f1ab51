#include "runtime/cli/options.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "runtime/support/message.h"

namespace hedge::cli {
namespace {

constexpr Option general[] = {
    {"quiet", "", "print nothing: the exit status says it all", 'q'},
    {"color", "auto|always|never",
     "colour messages; auto does on a terminal, unless NO_COLOR is set"},
    {"help", "", "show this help", 'h'},
    {"version", "", "show the version", 'V'},
};

constexpr Option validation[] = {
    {"format", "text|json|sarif|junit|json-errors|summary|svrl",
     "text goes to standard error, the others to standard output"},
    {"engine", "auto|native|tables",
     "run generated code, or the table engine; auto picks what finishes sooner"},
    {"root", "NAME",
     "the root element must be this one: local or {uri}local; repeat it for a choice"},
    {"well-formed", "", "check only that the documents are well-formed XML"},
    {"external-entities", "",
     "read external entities, and what a document names to its rules, from local files"},
    {"jobs", "N", "threads (default: one for each core); output keeps its order", 'j'},
    {"max-errors", "N", "errors shown for each document (default: 1000); 0 shows all"},
    {"stats", "", "show the speed, and the share of bytes in generated code"},
    {"include", "GLOB",
     "in folders and archives, take these files (default: *.xml, compressed or not)"},
    {"exclude", "GLOB", "in folders and archives, leave out these files and folders"},
    {"files-from", "FILE", "read the names of documents, one a line or ended by NULs"},
    {"stdin-name", "NAME", "the file that standard input stands for, in messages and references"},
    {"no-warnings", "", "show only errors"},
    {"fail-on", "error|warning", "with 'warning', every finding of a Schematron rule is an error"},
    {"xinclude", "", "replace each xi:include by what it names, from local files"},
    {"nofixup-base-uris", "", "with --xinclude: add no xml:base to included elements"},
    {"nofixup-language", "", "with --xinclude: add no xml:lang to included elements"},
    {"record", "NAME", "split one document at the elements of this name: local or {uri}local"},
    {"good", "FILE", "with --record: write the document with only its valid records"},
    {"bad", "FILE", "with --record: write the document with only the other records"},
};

constexpr Option limits[] = {
    {"max-depth", "N", "elements open at once"},
    {"max-attributes", "N", "attributes in one tag"},
    {"max-token-size", "N", "bytes of a tag, a declaration, or a value held whole"},
    {"max-expansion", "N", "bytes from entities, for each byte of the document"},
    {"max-alternatives", "N", "ways of reading one element's children that are open at once"},
    {"max-rule-steps", "N", "steps that rules and assertions take on one document"},
    {"max-rule-memory", "N", "bytes of their tree, and again of the values that they compute"},
    {"max-archive-expansion", "N", "bytes unpacked, for each byte of an archive"},
};

constexpr std::uint64_t hedge_options::* limit_fields[] = {
    &hedge_options::max_depth,        &hedge_options::max_attributes,
    &hedge_options::max_token_size,   &hedge_options::max_expansion,
    &hedge_options::max_alternatives, &hedge_options::max_rule_steps,
    &hedge_options::max_rule_memory,
};
// The last limit is not the validator's.
static_assert(std::size(limits) == std::size(limit_fields) + 1);

// Removes and returns what stands before the first `separator`.
std::string_view take_word(std::string_view& text, char separator) {
  const std::string_view word(text.data(), std::min(text.find(separator), text.size()));
  text.remove_prefix(std::min(word.size() + 1, text.size()));
  return word;
}

// The place of `value` among the words "a|b|c", or -1.
int find_choice(std::string_view words, std::string_view value) {
  for (int place = 0; !words.empty(); ++place) {
    if (take_word(words, '|') == value) return place;
  }
  return -1;
}

bool is_root_name(std::string_view name) {
  if (name.starts_with('{')) {
    const std::size_t close = name.rfind('}');
    if (close == std::string_view::npos) return false;
    name.remove_prefix(close + 1);
  }
  return !name.empty() && name.find_first_of("{}<>/ \t\n") == std::string_view::npos;
}

// The validator takes several names with spaces between them.
bool add_root(std::string_view name, Settings& settings) {
  if (!settings.roots.empty()) settings.roots.back() = ' ';
  const bool is_added = settings.roots.append(name) && settings.roots.push('\0');
  settings.validator.root = settings.roots.data();
  return is_added;
}

bool apply_number(std::string_view name, std::uint64_t number, Settings& settings, Text& problem) {
  if (name == "jobs") settings.jobs = number;
  if (name == "max-errors") settings.validator.max_errors = number == 0 ? UINT64_MAX : number;
  for (std::size_t i = 0; i < std::size(limits); ++i) {
    if (name != limits[i].name) continue;
    if (number == 0) {
      problem << "--" << name << " must be at least 1";
      return false;
    }
    (i < std::size(limit_fields) ? settings.validator.*limit_fields[i]
                                 : settings.max_archive_expansion) = number;
  }
  return true;
}

}  // namespace

Exit exit_for(hedge_verdict verdict) {
  switch (verdict) {
    case HEDGE_VALID: return Exit::success;
    case HEDGE_INVALID:
    case HEDGE_MALFORMED: return Exit::invalid;
    case HEDGE_UNREADABLE: return Exit::trouble;
    case HEDGE_BAD_SCHEMA: return Exit::bad_schema;
    case HEDGE_LIMIT: return Exit::limit;
  }
  return Exit::trouble;
}

std::span<const Option> general_options() { return general; }
std::span<const Option> validation_options() { return validation; }
std::span<const Option> limit_options() { return limits; }

bool parse_number(std::string_view text, std::uint64_t& number) {
  const std::size_t power = text.empty() ? 0 : std::string_view("KMG").find(text.back()) + 1;
  if (power != 0) text.remove_suffix(1);
  number = 0;
  for (const char digit : text) {
    if (digit < '0' || digit > '9' || __builtin_mul_overflow(number, 10, &number) ||
        __builtin_add_overflow(number, digit - '0', &number)) {
      return false;
    }
  }
  return !text.empty() && !__builtin_mul_overflow(number, 1 << (10 * power), &number);
}

bool check_value(const Option& option, std::string_view value, Text& problem) {
  const bool has_choices = option.value.find('|') != std::string_view::npos;
  std::uint64_t number = 0;
  if (!option.value.empty() && value.empty()) {
    problem << "--" << option.name << " needs a value: " << option.value;
  } else if (option.value == "N" && !parse_number(value, number)) {
    problem << "--" << option.name << " takes a whole number, not "
            << Message(Quoted{value}).view();
  } else if (has_choices && find_choice(option.value, value) < 0) {
    problem << "--" << option.name << " takes one of " << option.value << ", not "
            << Message(Quoted{value}).view();
    Suggester suggester(value);
    for (std::string_view words = option.value; !words.empty();) {
      suggester.consider(take_word(words, '|'));
    }
    suggester.write(problem, "");
  } else {
    return true;
  }
  return false;
}

bool apply_option(const Option& option, const char* value, Settings& settings, Text& problem) {
  const std::string_view name = option.name;
  if (std::uint64_t number = 0; option.value == "N" && parse_number(value, number)) {
    return apply_number(name, number, settings, problem);
  }
  if (name == "quiet") settings.quiet = true;
  if (name == "stats") settings.stats = true;
  if (name == "well-formed") settings.well_formed = true;
  if (name == "external-entities") settings.validator.external_entities = 1;
  if (name == "no-warnings") settings.warnings = false;
  if (name == "fail-on") settings.validator.fail_on_warning = find_choice(option.value, value);
  if (name == "stdin-name") settings.stdin_name = value;
  if (name == "xinclude") settings.xinclude = true;
  if (name == "nofixup-base-uris") settings.fix_ups.base = false;
  if (name == "nofixup-language") settings.fix_ups.language = false;
  if (name == "record") settings.record = value;
  if (name == "good") settings.good = value;
  if (name == "bad") settings.bad = value;
  if (name == "color") settings.colour = wants_colour(value);
  if (name == "format") settings.format = static_cast<Format>(find_choice(option.value, value));
  if (name == "engine") {
    settings.engine = static_cast<Engine>(find_choice(option.value, value));
    settings.validator.tables_only = settings.engine == Engine::tables ? 1 : 0;
  }
  if (name == "root" && !is_root_name(value)) {
    problem << "--root takes local or {uri}local, not " << Message(Quoted{value}).view();
    return false;
  }
  if ((name == "root" && !add_root(value, settings)) ||
      (name == "include" && !settings.includes.push(value)) ||
      (name == "exclude" && !settings.excludes.push(value)) ||
      (name == "files-from" && !settings.lists.push(value))) {
    problem << "out of memory";
    return false;
  }
  return true;
}

bool check_combination(const Settings& settings, Text& problem) {
  const auto is_dash = [](const char* path) {
    return path != nullptr && std::string_view(path) == "-";
  };
  const bool has_output = settings.good != nullptr || settings.bad != nullptr;
  if (!settings.xinclude && !(settings.fix_ups.base && settings.fix_ups.language)) {
    problem << "--nofixup-base-uris and --nofixup-language need --xinclude";
  } else if (settings.record == nullptr) {
    if (has_output) problem << "--good and --bad need --record=NAME";
  } else if (!is_root_name(settings.record)) {
    problem << "--record takes local or {uri}local, not "
            << Message(Quoted{settings.record}).view();
  } else if (!has_output) {
    problem << "--record needs --good=FILE, --bad=FILE or both";
  } else if (settings.xinclude) {
    problem << "--record copies a document's own bytes, so it does not go with --xinclude";
  } else if (is_dash(settings.good) + is_dash(settings.bad) +
                 (settings.format != Format::text && !settings.quiet) >
             1) {
    problem << "only one of --good, --bad and --format can have standard output";
  }
  return problem.empty();
}

bool wants_colour(std::string_view when) {
  if (when != "auto") return when == "always";
  const char* refusal = std::getenv("NO_COLOR");
  return (refusal == nullptr || *refusal == '\0') && is_terminal(STDERR_FILENO);
}

void Suggester::write(Text& out, std::string_view prefix) const {
  if (!best().empty()) out << "; did you mean '" << prefix << best() << "'?";
}

void write_options(Text& out, std::string_view heading, std::span<const Option> options) {
  constexpr std::size_t help_column = 28;
  constexpr std::size_t width = 80;
  if (!heading.empty() && !options.empty()) out << "\n" << heading << ":\n";
  for (const Option& option : options) {
    std::size_t line = out.size();
    if (option.letter != 0) {
      out << "  -" << std::string_view(&option.letter, 1) << ", ";
    } else {
      out << "      ";
    }
    out << "--" << option.name << (option.value.empty() ? "" : "=") << option.value;
    bool is_first = true;
    for (std::string_view help = option.help; !help.empty(); is_first = false) {
      const std::string_view word = take_word(help, ' ');
      const std::size_t column = out.size() - line;
      if (is_first ? column + 2 > help_column : column + 1 + word.size() > width) {
        line = (out << "\n").size();
      }
      out.repeat(' ', std::max(line + help_column, out.size() + 1) - out.size());
      out << word;
    }
    out << "\n";
  }
}

void write_exit_statuses(Text& out) {
  out << "\nExit status (the highest wins):\n"
         "  0  valid\n"
         "  1  invalid, or not well-formed\n"
         "  2  a file cannot be read or written, or the command line is wrong\n"
         "  3  the schema is wrong, missing, or uses something unsupported\n"
         "  4  a limit was reached\n";
}

std::string_view version() { return HEDGE_VERSION; }

}  // namespace hedge::cli
