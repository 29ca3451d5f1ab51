// What hedgec says about anything but documents, and how a command fails.
#pragma once

#include <llvm/Support/Error.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/driver/arguments.h"
#include "compiler/source/sources.h"
#include "runtime/cli/report.h"

namespace hedge::compiler {

using cli::Exit;
using cli::Tone;

// A diagnostic, or one of its notes, that no longer depends on its Sources.
struct Notice {
  Tone tone;
  std::string message;
  std::string file = {};  // empty if it is about the program
  std::uint64_t line = 0;
  std::uint64_t column = 0;
  std::string excerpt = {};
  std::uint64_t excerpt_column = 0;
};

std::vector<Notice> notices_of(const Sources& sources, std::span<const Diagnostic> diagnostics,
                               Tone tone);

class Failure : public llvm::ErrorInfo<Failure> {
 public:
  static char ID;
  Failure(Exit exit, std::vector<Notice> what) : status(exit), notices(std::move(what)) {}
  // Consumes an error. One that is not a Failure has the status Exit::trouble, or Exit::limit.
  static Failure of(llvm::Error error);

  void log(llvm::raw_ostream& out) const override;
  std::error_code convertToErrorCode() const override;

  Exit status;
  std::vector<Notice> notices;
  bool is_about_usage = false;
};

template <class... Args>
llvm::Error failure(Exit status, const char* text, Args&&... args) {
  return llvm::make_error<Failure>(
      status, std::vector<Notice>{{Tone::error, compiler::format(text, args...)}});
}

// The command line is wrong. It is reported even under --quiet.
llvm::Error usage_error(std::string message);

// For an error from a front end: the warnings so far and the error, with their source lines.
llvm::Error schema_failure(const Sources& sources, llvm::Error error);

// The message with a flag for each setting that it names: max_nesting is --max-nesting.
std::string with_flags(std::string_view message);

// Standard output and standard error, under --quiet and --color.
class Console {
 public:
  Console() = default;
  explicit Console(const Arguments& arguments);

  llvm::Error print(std::string_view output) const;
  void report(std::span<const Notice> notices) const;
  // A word of reassurance, for a person at a terminal only.
  void tell(std::string_view line) const;
  // Likewise, for work that may take seconds. The next call wipes it, as does an empty text.
  void show_status(std::string_view text) const;

 private:
  bool quiet_ = false;
  bool colour_ = cli::wants_colour("auto");
};

}  // namespace hedge::compiler
