#include "compiler/driver/console.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "compiler/support/setting.h"

namespace hedge::compiler {
namespace {

cli::Tone tone_for_terminal(Tone tone) {
  if (tone == Tone::error) return cli::Tone::error;
  return tone == Tone::warning ? cli::Tone::warning : cli::Tone::note;
}

Failure failure_for(LoadError error) {
  Failure failed(exit_status_for(error), std::move(error.notices));
  failed.is_about_usage = error.cause == LoadError::Cause::wrong_request;
  return failed;
}

}  // namespace

Exit exit_status_for(const LoadError& error) {
  if (error.cause == LoadError::Cause::limit) return Exit::limit;
  return error.cause == LoadError::Cause::bad_schema ? Exit::bad_schema : Exit::trouble;
}

char Failure::ID = 0;

Failure Failure::of(llvm::Error error) {
  Failure all(Exit::success, {});
  const auto add = [&](const Failure& one) {
    all.status = std::max(all.status, one.status);
    all.notices.insert(all.notices.end(), one.notices.begin(), one.notices.end());
    all.is_about_usage |= one.is_about_usage;
  };
  if (llvm::Error others = llvm::handleErrors(std::move(error), add)) {
    add(failure_for(LoadError::of(std::move(others))));
  }
  return all;
}

void Failure::log(llvm::raw_ostream& out) const {
  for (const Notice& notice : notices) out << notice.message << "\n";
}

std::error_code Failure::convertToErrorCode() const { return llvm::inconvertibleErrorCode(); }

llvm::Error usage_error(std::string message) {
  Failure wrong(Exit::trouble, {{Tone::error, std::move(message)}});
  wrong.is_about_usage = true;
  return llvm::make_error<Failure>(std::move(wrong));
}

std::string with_flags(std::string_view message) {
  return spell_settings(message, [](std::string_view name) {
    std::string flag = "--" + std::string(name);
    std::ranges::replace(flag, '_', '-');
    return flag;
  });
}

Console::Console(const Arguments& arguments)
    : quiet_(arguments.has("quiet")),
      colour_(cli::wants_colour(arguments.value("color", "auto"))) {}

llvm::Error Console::print(std::string_view output) const {
  if (quiet_) return llvm::Error::success();
  cli::Text text;
  const int problem = (text << output).flush(STDOUT_FILENO);
  if (problem == 0) return llvm::Error::success();
  // The reader of a closed pipe has seen all that it wanted.
  if (problem == EPIPE) return llvm::make_error<Failure>(Exit::trouble, std::vector<Notice>{});
  return failure(Exit::trouble, "cannot write the output: {0}", std::strerror(problem));
}

void Console::report(std::span<const Notice> notices) const {
  if (quiet_) return;
  cli::Text text;
  for (const Notice& notice : notices) {
    const std::string_view file = notice.file;
    cli::write_remark(
        text,
        {tone_for_terminal(notice.tone), with_flags(notice.message), file.empty() ? "hedgec" : file,
         notice.line, notice.column, notice.excerpt, notice.excerpt_column},
        colour_);
  }
  static_cast<void>(text.flush(STDERR_FILENO));
}

void Console::tell(std::string_view line) const {
  if (quiet_ || !cli::is_terminal(STDERR_FILENO)) return;
  cli::Text text;
  static_cast<void>((text << cli::ForTerminal{line} << "\n").flush(STDERR_FILENO));
}

void Console::show_status(std::string_view text) const {
  if (quiet_ || !cli::is_terminal(STDERR_FILENO)) return;
  cli::Text line;
  static_cast<void>((line << cli::erase_line << text).flush(STDERR_FILENO));
}

}  // namespace hedge::compiler
