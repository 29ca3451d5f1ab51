#include "compiler/driver/console.h"

#include <llvm/ADT/StringRef.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <map>

#include "compiler/support/setting.h"
#include "runtime/support/message.h"
#include "runtime/support/utf8.h"

namespace hedge::compiler {
namespace {

// Finds the source lines of diagnostics, decoding and splitting each file once.
class Excerpts {
 public:
  explicit Excerpts(const Sources& sources) : sources_(sources) {}

  Notice notice(Tone tone, Location location, const std::string& message) {
    Notice notice{tone, message};
    if (location.file == none<FileId>) return notice;
    notice.file = sources_[location.file].path;
    notice.line = location.line;
    notice.column = location.column;
    const std::vector<std::string_view>& lines = lines_of(location.file);
    if (location.line != 0 && location.line <= lines.size() && location.column != 0) {
      cut_excerpt(lines[location.line - 1], notice);
    }
    return notice;
  }

 private:
  struct File {
    std::string text;
    std::vector<std::string_view> lines;
  };

  const std::vector<std::string_view>& lines_of(FileId id) {
    const auto [entry, is_new] = files_.try_emplace(id);
    File& file = entry->second;
    if (!is_new) return file.lines;
    file.text = llvm::expectedToOptional(read_text(sources_, id)).value_or("");
    for (llvm::StringRef rest = file.text; !rest.empty();) {
      const auto [line, after] = rest.split('\n');
      file.lines.push_back(line);
      rest = after;
    }
    return file.lines;
  }

  // More than cli::write_remark will show.
  static void cut_excerpt(std::string_view line, Notice& notice) {
    constexpr std::uint64_t reach = 100;
    Message shown;
    for (std::uint64_t column = 1; !line.empty() && column < notice.column + reach; ++column) {
      const std::string_view character = line.substr(0, std::max(decode_utf8(line).size, 1U));
      line.remove_prefix(character.size());
      if (column == notice.column) notice.excerpt_column = count_characters(shown.view()) + 1;
      if (column + reach > notice.column) shown.append_escaped(character == "\t" ? " " : character);
    }
    if (notice.excerpt_column == 0) notice.excerpt_column = count_characters(shown.view()) + 1;
    notice.excerpt = shown.view();
  }

  const Sources& sources_;
  std::map<FileId, File> files_;
};

}  // namespace

std::vector<Notice> notices_of(const Sources& sources, std::span<const Diagnostic> diagnostics,
                               Tone tone) {
  Excerpts excerpts(sources);
  std::vector<Notice> notices;
  for (const Diagnostic& diagnostic : diagnostics) {
    notices.push_back(excerpts.notice(tone, diagnostic.location, diagnostic.message));
    for (const Note& note : diagnostic.notes) {
      notices.push_back(excerpts.notice(Tone::note, note.location, note.message));
    }
  }
  return notices;
}

char Failure::ID = 0;

Failure Failure::of(llvm::Error error) {
  Failure all(Exit::success, {});
  llvm::Error others = llvm::handleErrors(std::move(error), [&](const Failure& one) {
    all.status = std::max(all.status, one.status);
    all.notices.insert(all.notices.end(), one.notices.begin(), one.notices.end());
    all.is_about_usage |= one.is_about_usage;
  });
  for (const Diagnostic& other : diagnostics_of(std::move(others))) {
    all.status = std::max(all.status, other.is_limit ? Exit::limit : Exit::trouble);
    all.notices.push_back({Tone::error, other.message});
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

llvm::Error schema_failure(const Sources& sources, llvm::Error error) {
  if (error.isA<Failure>()) return error;
  const std::vector<Diagnostic> errors = diagnostics_of(std::move(error));
  std::vector<Notice> notices = notices_of(sources, sources.warnings(), Tone::warning);
  for (Notice& notice : notices_of(sources, errors, Tone::error)) {
    notices.push_back(std::move(notice));
  }
  const bool is_limit = std::ranges::any_of(errors, &Diagnostic::is_limit);
  return llvm::make_error<Failure>(is_limit ? Exit::limit : Exit::bad_schema, std::move(notices));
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
    cli::write_remark(text,
                      {notice.tone, with_flags(notice.message), file.empty() ? "hedgec" : file,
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
