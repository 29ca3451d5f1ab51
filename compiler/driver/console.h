// What hedgec says about anything but documents, and how a command fails.
#pragma once

#include <llvm/Support/Error.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/driver/arguments.h"
#include "compiler/load/notice.h"
#include "runtime/cli/report.h"

namespace hedge::compiler {

using cli::Exit;

Exit exit_status_for(const LoadError& error);

class Failure : public llvm::ErrorInfo<Failure> {
 public:
  static char ID;
  Failure(Exit exit, std::vector<Notice> what) : status(exit), notices(std::move(what)) {}
  // Consumes an error. One of another class is first made a LoadError.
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
