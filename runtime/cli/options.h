// The options of validation, which hedgec and compiled validators share. Each program splits its
// command line in its own way; what the options are and what they mean is said only here.
#pragma once

#include <hedge/hedge.h>

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/cli/text.h"
#include "runtime/support/buffer.h"
#include "runtime/support/spelling.h"
#include "runtime/xinclude/fix_ups.h"

namespace hedge::cli {

enum class Exit : std::uint8_t {
  success = 0,
  invalid = 1,
  trouble = 2,  // a wrong command line, or a file that cannot be read or written
  bad_schema = 3,
  limit = 4,
};

Exit exit_for(hedge_verdict verdict);

struct Option {
  std::string_view name;
  // What the help calls its value, or empty if it takes none. "a|b" allows just those words, and
  // "N" a number.
  std::string_view value;
  std::string_view help;
  char letter = 0;
};

// The enumerators are in the order of their option's words.
enum class Format : std::uint8_t { text, json, sarif, junit, json_errors, summary, svrl };
enum class Engine : std::uint8_t { automatic, native, tables };

// Its texts point into the command line.
struct Settings {
  hedge_options validator = HEDGE_OPTIONS_INIT;
  Format format = Format::text;
  Engine engine = Engine::automatic;
  std::uint64_t jobs = 0;  // 0: one for each core
  bool well_formed = false;
  bool quiet = false;
  bool stats = false;
  bool colour = false;
  bool warnings = true;
  const char* stdin_name = nullptr;
  std::uint64_t max_archive_expansion = 500;
  bool xinclude = false;
  xinclude::FixUps fix_ups;
  const char* record = nullptr;
  const char* good = nullptr;
  const char* bad = nullptr;
  Buffer<char> roots;  // what validator.root points to
  Buffer<const char*> includes;
  Buffer<const char*> excludes;
  Buffer<const char*> lists;
};

// --quiet, --color, --help and --version
std::span<const Option> general_options();
std::span<const Option> validation_options();
std::span<const Option> limit_options();

// False, with the reason in `problem`, if `value` does not have the form that `option` asks for.
bool check_value(const Option& option, std::string_view value, Text& problem);
// For a value that check_value has passed. An option that is not about validation is left alone.
bool apply_option(const Option& option, const char* value, Settings& settings, Text& problem);
// After the last option.
bool check_combination(const Settings& settings, Text& problem);

// Digits, and perhaps K, M or G for a power of 1024.
bool parse_number(std::string_view text, std::uint64_t& number);
// For standard error, given the value of --color.
bool wants_colour(std::string_view when);

class Suggester : public ClosestSpelling {
 public:
  using ClosestSpelling::ClosestSpelling;
  // Writes "; did you mean '<prefix><word>'?", if any word was near.
  void write(Text& out, std::string_view prefix) const;
};

void write_options(Text& out, std::string_view heading, std::span<const Option> options);
void write_exit_statuses(Text& out);
std::string_view version();

}  // namespace hedge::cli
